using Plugbuck.Scenarios.Model;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Safety;

/// <summary>What a tracking unit takes from a panel, against the data sheet's 55 V × 5.5 A.</summary>
[TestClass]
public class TrackingTests
{
    private const double PeakWatts = 302.5;
    private const string Keys = $"source = {{ C_F = 1e-3, {Sources.Panel} }}\ncontrol = {{ track_power = true }}";

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    [DataRow(Sources.NativeHertz)]
    public void SteadySun_Yields98PerCent(int rateHertz)
    {
        ClosedLoop loop = new(Sources.Charger(Keys).At(rateHertz));
        foreach (double sun in (double[])[1, 0.5, 0.2])
        {
            _ = loop.Run(1.5, loop.Now with { Sun = sun });
            AssertYields(0.98, loop, 5, PeakWatts);
        }
    }

    [TestMethod]
    [DataRow(1000, 0)]
    [DataRow(420, 0)]
    [DataRow(Sources.NativeHertz, 0)]
    [DataRow(1000, 1)]
    [DataRow(420, 1)]
    public void PassingCloud_Yields95PerCentOfTheEnergy(int rateHertz, double edgeSeconds)
    {
        ClosedLoop loop = new(Sources.Charger(Keys).At(rateHertz));
        _ = loop.Run(2);
        loop.Model.Schedule(new(2, 0) { Sun = 0.2, RampSeconds = edgeSeconds });
        loop.Model.Schedule(new(4, 0) { Sun = 1, RampSeconds = edgeSeconds });
        AssertYields(0.95, loop, 4, PeakWatts);
    }

    [TestMethod]
    [DataRow(1000, 56)]
    [DataRow(420, 56)]
    [DataRow(Sources.NativeHertz, 56)]
    [DataRow(420, 74)]
    public void PanelThatIsHotterOrColderThanStated_IsFound(int rateHertz, double openVolts)
    {
        ClosedLoop loop = new(Sources.Charger(Keys).At(rateHertz));
        _ = loop.Run(6, loop.Now with { InputVolts = openVolts, Sun = 0.4 });
        AssertYields(0.98, loop, 3, PeakWatts * openVolts / 68);
    }

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    public void PanelWithEnough_LeavesTheUnitAVoltageSource(int rateHertz)
    {
        ClosedLoop loop = new(Sources.Lone(Keys + "\nload = { R_ohm = 12 }").WithRate(rateHertz));
        foreach (double share in (double[])[0.9, 0.2, 0.6])
        {
            _ = loop.RunAndRegulate(1, loop.Now with { Load = new ZipLoad(share * PeakWatts / (24 * 24), 0, 0) });
            Assert.IsFalse(loop.Chip.Probe.IsSourceLimited);
        }
    }

    private static void AssertYields(double leastShare, ClosedLoop loop, double seconds, double peakWatts)
    {
        (double takenWatts, double offeredWatts) = (0, 0);
        loop.Model.RunUntil(loop.Model.Seconds + seconds, () =>
        {
            takenWatts += loop.Chip.Stage.InputVolts * loop.Chip.Stage.Rail.Amperes;
            offeredWatts += peakWatts * loop.Chip.Stage.Rail.SunAt(loop.Model.Seconds);
        });
        Console.WriteLine($"Took {takenWatts / offeredWatts:0.0%}");
        Assert.IsInRange(leastShare, 1.001, takenWatts / offeredWatts);
        loop.AssertAllRunning();
    }
}
