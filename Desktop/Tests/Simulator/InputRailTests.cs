using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;

namespace Plugbuck.Tests.Simulator;

/// <summary>The rail and the panel against closed forms.</summary>
[TestClass]
public class InputRailTests
{
    private static readonly SolarPanel Panel = new(OpenVolts: 68, ShortAmperes: 6, PeakVolts: 55, PeakAmperes: 5.5);

    [TestMethod]
    [DataRow(0.05, 30e-6, 20e-6)]
    [DataRow(0.02, 200e-6, 4.7e-3)]
    public void Lead_RingsAndDecaysAsASeriesCircuit(double ohms, double henries, double farads)
    {
        InputRail rail = new(new(48, ohms, farads, CanSink: true) { InductanceHenries = henries });
        double decayPerSecond = ohms / (2 * henries);
        double cycleSeconds = 2 * Math.PI / Math.Sqrt((1 / (henries * farads)) - (decayPerSecond * decayPerSecond));

        // The longest step that a run may take.
        double stepSeconds = 0.2 * Math.Sqrt(henries * farads);
        double[] swing = [.. Run(rail, drawnAmperes: 5, stepSeconds, 6 * cycleSeconds).Select(volts => volts - (48 - (5 * ohms)))];
        int[] crests = [.. Enumerable.Range(1, swing.Length - 2).Where(at => swing[at] > Math.Max(swing[at - 1], swing[at + 1]))];
        Assert.AreEqual(5 * cycleSeconds, (crests[5] - crests[0]) * stepSeconds, 0.05 * cycleSeconds);
        Assert.AreEqual(decayPerSecond, Math.Log(swing[crests[0]] / swing[crests[5]]) / (5 * cycleSeconds), 0.03 * decayPerSecond);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(30e-6)]
    public void Supply_GivesItsLimitAndTheCapacitorTheRest(double henries)
    {
        InputRail rail = new(new(48, 0.1, 1e-3, CanSink: false) { LimitAmperes = 3, InductanceHenries = henries });
        Assert.AreEqual(48 - (0.1 * 2), Run(rail, drawnAmperes: 2, 1e-5, 0.02)[^1], 1e-3);

        // 2 A too many take 2 V a millisecond from 1 mF.
        double[] falling = Run(rail, drawnAmperes: 5, 1e-5, 0.01);
        Assert.AreEqual(10, falling[^501] - falling[^1], 1e-6);
        Assert.AreEqual(3, rail.Amperes);
        Assert.AreEqual(48 - (0.1 * 2), Run(rail, drawnAmperes: 2, 1e-5, 0.05)[^1], 1e-3);
    }

    [TestMethod]
    [DataRow(true, 48.1)]
    [DataRow(false, 58)]
    public void ReverseCurrent_PumpsOnlyASourceThatCannotSink(bool canSink, double volts) =>
        Assert.AreEqual(volts, Run(new(new(48, 0.1, 1e-3, canSink)), drawnAmperes: -1, 1e-5, 0.01)[^1], 0.02);

    [TestMethod]
    [DataRow(0, 6)]
    [DataRow(55, 5.5)]
    [DataRow(68, 0)]
    public void Panel_PassesThroughItsDataSheetsPoints(double volts, double amperes) =>
        Assert.AreEqual(amperes, Panel.At(volts).Amperes, 1e-9);

    [TestMethod]
    public void AnyPanel_GivesMostAtItsPeak_InProportionToTheSun()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            Random random = new(seed);
            (double openVolts, double shortAmperes, double sun) = (Between(15, 200), Between(0.5, 20), Between(0.05, 1.5));
            SolarPanel panel = new(openVolts, shortAmperes, Between(0.55, 0.99) * openVolts, Between(0.55, 0.99) * shortAmperes);

            // A curve tracer: the panel charges an empty capacitor.
            InputRail rail = new(new(openVolts, 0, 1, CanSink: false) { Panel = panel });
            rail.Advance(drawnAmperes: 1e9, 0, 1);
            rail.SetSun(sun, 0, 0);
            (double mostWatts, double atVolts) = (0, 0);
            while (rail.Volts < 0.999 * openVolts)
            {
                rail.Advance(0, 1, openVolts / (sun * shortAmperes) / 2000);
                double watts = rail.Volts * rail.Amperes;
                (mostWatts, atVolts) = watts > mostWatts ? (watts, rail.Volts) : (mostWatts, atVolts);
            }

            Assert.AreEqual(1, mostWatts / (panel.PeakVolts * panel.PeakAmperes * sun), 1e-3, $"seed {seed}");
            Assert.AreEqual(1, atVolts / panel.PeakVolts, 2e-3, $"seed {seed}");

            double Between(double least, double greatest) => double.Lerp(least, greatest, random.NextDouble());
        }
    }

    [TestMethod]
    public void SunRamp_ThatIsCutShort_GoesOnFromWhereItWas()
    {
        InputRail rail = new(new(68, 0, 1e-3, CanSink: false) { Panel = Panel });
        rail.SetSun(0, fromSeconds: 1, rampSeconds: 2);
        rail.SetSun(1, fromSeconds: 2, rampSeconds: 1);
        Assert.AreEqual((0.5, 0.75, 1), (rail.SunAt(2), rail.SunAt(2.5), rail.SunAt(9)));
    }

    private static double[] Run(InputRail rail, double drawnAmperes, double stepSeconds, double seconds)
    {
        double[] volts = new double[(int)Math.Round(seconds / stepSeconds)];
        for (int step = 0; step < volts.Length; step++)
        {
            rail.Advance(drawnAmperes, step * stepSeconds, stepSeconds);
            volts[step] = rail.Volts;
        }

        return volts;
    }
}
