using MathNet.Numerics.Statistics;
using Plugbuck.Bench.Emulation;
using Plugbuck.Bench.Sharing;
using Plugbuck.Design;
using Plugbuck.Design.Sharing;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Models;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Bench;

/// <summary>Sharing with a unit whose panel gives 302.5 W in full sun: 12.4 A at 24 V, after the coil's loss.</summary>
[TestClass]
public class SourceSharingTests
{
    [TestMethod]
    public void HeldUnit_KeepsItsTrim_AndDoesNotPullTheOthersDown() =>
        CollectionAssert.AreEqual(new double[] { 0, 0, 0 }, TrimsAfterARound(24, (2, true), (9, false), (9, false)));

    [TestMethod]
    public void PausedUnit_IsNotTakenForOneThatWouldSink() =>
        CollectionAssert.AreEqual(new double[] { 0, 0 }, TrimsAfterARound(24, (0, true), (9, false)));

    [TestMethod]
    public void AllUnitsHeld_TheStrongestIsNotCutBack() =>
        CollectionAssert.AreEqual(new double[] { 0, 0 }, TrimsAfterARound(23.95, (2, true), (12, true)));

    [TestMethod]
    public void HeldUnitOverItsShare_IsStillTrimmedDown() => Assert.IsLessThan(0, TrimsAfterARound(24, (9, true), (2, false))[0]);

    [TestMethod]
    public void InSim_TheOtherTakesTheRest_UntilTheSunIsBack()
    {
        ClosedLoop loop = Shared(Sources.PairText(loadAmperes: 16, seconds: 16) + Sources.SunText(4, 0.3) + Sources.SunText(12, 1));
        _ = loop.Run(5);
        double trimVolts = loop.Model.TrimVolts[0];
        _ = loop.Run(6);
        Observed[] cloudy = loop.Run(1);
        Assert.AreEqual(0.3 * 302.5 / 24.1, cloudy[0].Amperes.Mean, 0.2);
        Assert.AreEqual(24, cloudy.Average(unit => unit.Volts.Mean), 0.03);
        Assert.AreEqual(trimVolts, loop.Model.TrimVolts[0], 0.02);

        _ = loop.Run(3);
        Assert.AreEqual(8, loop.Run(1)[0].Amperes.Mean, 0.3);
        loop.AssertAllRunning();
    }

    // Half the sun is 6.24 A.
    [TestMethod]
    [DataRow(6.15)]
    [DataRow(6.25)]
    [DataRow(6.4)]
    public void ShareAroundWhatTheSourceHas_KeepsTrimsAndCurrentsSteady(double shareAmperes)
    {
        ClosedLoop loop = Shared(Sources.PairText(2 * shareAmperes) + Sources.SunText(0, 0.5, rampSeconds: 1));
        _ = loop.Run(8);
        (RunningStatistics amperes, RunningStatistics trimVolts) = (new(), new());
        for (int second = 0; second < 12; second++)
        {
            amperes.Push(loop.Run(1)[0].Amperes.Mean);
            trimVolts.Push(loop.Model.TrimVolts[0]);
        }

        (double swingAmperes, double swingVolts) = (amperes.Maximum - amperes.Minimum, trimVolts.Maximum - trimVolts.Minimum);
        Console.WriteLine(Text.Of($"{amperes.Mean:0.00} A, moving by {swingAmperes:0.00} A, and its trim by {swingVolts:0.000} V"));
        Assert.IsLessThan(0.02 * 20, swingAmperes);
        Assert.IsLessThan(0.002 * 24, swingVolts);
        Assert.AreEqual(Math.Min(shareAmperes, 6.24), amperes.Mean, 0.2);
        loop.AssertAllRunning();
    }

    [TestMethod]
    public void OverModbus_TheOtherTakesTheRest()
    {
        Scenario scenario = Grids.Parse(Sources.PairText(loadAmperes: 16) + Sources.SunText(0.5, 0.3));
        using SimulatedBusLink link = new(Emulator.Build(scenario, file: null, blank: false));
        SharingSession session = new(link, addresses: null, new(), _ => { });
        session.Run(8, _ => { });
        SharingUnit[] units = [.. session.Members.Select(member => member.Unit!)];
        Assert.AreEqual((true, false), (units[0].Reading!.IsSourceLimited, units[1].Reading!.IsSourceLimited));
        Assert.AreEqual(24, units.Average(unit => unit.Reading!.Volts), 0.05);

        // Its droop at an equal share is 0.29 V, and the bound is 1.44 V.
        Assert.IsLessThan(0.35, units[0].TrimVolts!.Value);
    }

    private static ClosedLoop Shared(string text)
    {
        ClosedLoop loop = new(Grids.Parse(text));
        SimulatedSharing.AttachTo(loop.Model, new());
        return loop;
    }

    /// <summary>Of equal units that may not sink.</summary>
    private static double[] TrimsAfterARound(double volts, params (double Amperes, bool IsHeld)[] readings)
    {
        Unit board = Grids.Row(Grids.Board("fugu-24v"), 1).Units[0];
        int[] settings = FirmwareSettings.For(board, Grids.Designer.Design(board), certified: true);
        SharingUnit[] units =
        [
            .. readings.Select(reading => new SharingUnit("unit", settings, weight: null)
            {
                Reading = new(volts, reading.Amperes, 20, 0) { IsSourceLimited = reading.IsHeld },
            }),
        ];
        new Coordinator(new()).Update(units, 0.2);
        return [.. units.Select(unit => Math.Round(unit.TrimVolts!.Value, 9))];
    }
}
