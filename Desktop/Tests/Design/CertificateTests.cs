using System.Numerics;
using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Models;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Design;

[TestClass]
public class CertificateTests
{
    private static readonly Lazy<CertificateTrial> Trial = new(() => new(designs: 24));

    [TestMethod]
    [DataRow("1", 2160, 1370)]
    [DataRow("0.5", 1480, 960)]
    public void PapersGains_HaveTheKnownSlowestStableRates(string delay, double gridHertz, double loneHertz)
    {
        System.Text.Json.Nodes.JsonNode check = Workspace.Plugbuck("check", "--gains", "given", "--delay", delay, "--json").Expect(1).Json;
        Assert.AreEqual(gridHertz, (double)check["grid"]![2]!["slowest_stable_rate_Hz"]!, 0.02 * gridHertz);
        Assert.AreEqual(loneHertz, (double)check["units"]![0]!["slowest_stable_rate_Hz"]!, 0.02 * loneHertz);
    }

    [TestMethod]
    [DataRow(20_000, -0.033)]
    [DataRow(5000, -0.13)]
    public void PapersGains_HaveTheKnownLeastConductance(double rateHertz, double siemens)
    {
        Unit unit = Grids.PaperUnit with { Timing = new() { RateHertz = rateHertz } };
        UnitCertificate certificate = new(unit, LawGains.GivenFor(unit));
        Assert.AreEqual(
            siemens,
            Enumerable.Range(1, 2000).Min(step => certificate.AdmittanceSiemens(step * rateHertz / 4000).Real),
            -0.04 * siemens);
    }

    [TestMethod]
    public void PapersGainsAt3Kilohertz_AreStableInThePapersGridOnly()
    {
        GridCheck check = GridCheck.Run(Grids.Paper.WithRate(3000), GainSource.Given);
        Assert.AreEqual(Verdict.StableInThisGridOnly, check.Verdict);
        double hertz = check.Units.Max(unit => unit.SlowestCertifiedHertz!.Value);
        Assert.AreEqual(
            Verdict.Certified,
            GridCheck.Run(Grids.Paper.WithRate(1.05 * hertz), GainSource.Given).Verdict,
            "the advised rate must work");
    }

    [TestMethod]
    public void GridsOfCertifiedUnits_AreNeverUnstable() =>
        Assert.IsEmpty(Enumerable.Range(0, 300).AsParallel().Where(seed => !Trial.Value.IsStable(seed)).ToArray());

    [TestMethod]
    public void GridsWithDeclinedUnits_AreSometimesUnstable() =>
        Assert.IsTrue(Enumerable.Range(0, 100).Any(seed => !Trial.Value.IsStable(seed, withDeclined: true)));

    [TestMethod]
    public void GridsOfCertifiedUnitsOnMixedClocks_SettleInTheNonlinearSimulation()
    {
        CertificateTrial slow = new(designs: 12, slowFiltersOnly: true);
        for (int seed = 0; seed < 30; seed++)
        {
            (Scenario grid, LawGains[] gains) = slow.Draw(seed, mostUnits: 12, alwaysMixRates: true);
            FirmwareModel model = new(grid, gains, noise: false, seed);
            model.Schedule(new(0.05, 0) { Load = grid.Units[0].Load with { Amperes = 1 } });
            model.RunUntil(2.5);
            double largestVolts = 0;
            model.RunUntil(3, () =>
                largestVolts = Math.Max(
                    largestVolts,
                    grid.Units.Select(
                            (unit, index) =>
                                Math.Abs(model.Circuit.Volts[index] + (unit.Control.DroopOhms * model.Circuit.Amperes(index)) - 50))
                        .Max()));
            Assert.IsLessThan(0.15, largestVolts, $"seed {seed}");
            Assert.IsEmpty(model.Log.Where(entry => entry.Cause is not null), $"seed {seed}");
        }
    }

    [TestMethod]
    [DataRow(0.0, 0.0, 1.0)]
    [DataRow(0.1, 0.02, 0.6)]
    public void ComputedAdmittance_MatchesSineInjectionIntoTheFirmware(double droopOhms, double esrOhms, double delayPeriods)
    {
        Unit unit = Grids.PaperUnit with
        {
            Load = new(0.1, 0, 0),
            Filter = Grids.PaperUnit.Filter with { EsrOhms = esrOhms },
            Control = Grids.PaperUnit.Control with { DroopOhms = droopOhms },
            Timing = new() { DelayPeriods = delayPeriods },
        };
        UnitCertificate certificate = new(unit, Grids.Designer.Design(unit));
        foreach (double hertz in (double[])[5, 20, 60, 90, 160, 240, 330, 420, 610])
        {
            Complex expected = certificate.AdmittanceSiemens(hertz) + 0.1;
            Complex measured = Inject(unit, certificate.Gains, hertz, amperes: Math.Min(1.5 * expected.Magnitude, 8));
            Console.WriteLine(Text.Of($"{hertz} Hz: computed {expected:0.000}, measured {measured:0.000}"));
            Assert.IsLessThan(0.02 * expected.Magnitude, (measured - expected).Magnitude, $"{hertz} Hz");
            Assert.AreEqual(expected.Real, measured.Real, 0.01 + (0.02 * expected.Real), $"{hertz} Hz");
        }
    }

    [TestMethod]
    [DataRow(40_000)]
    [DataRow(200_000)]
    public void NativeAdmittance_MatchesSineInjectionIntoTheKernel(int pwmHertz)
    {
        Unit unit = StageTrial.Native.UnitOf(new(24, 60, 20, 80e-6, 0.025, 470e-6, 0.03, pwmHertz)).Tuned(Tuning.Stiff);
        UnitCertificate certificate = new(unit, Grids.Designer.Design(unit));
        foreach (double hertz in (double[])[500, 1500, 3000])
        {
            Complex measured = Inject(unit, certificate.Gains, hertz, amperes: 3, periodSeconds: 20e-6) - unit.Load.Siemens;
            Assert.IsLessThan(0.03 * measured.Magnitude, (measured - certificate.AdmittanceSiemens(hertz)).Magnitude, $"{hertz} Hz");
        }
    }

    [TestMethod]
    public void PapersGainsAt1Kilohertz_ShowTheirNegativeConductanceToSineInjection()
    {
        // Two siemens of damping keep the unit stable; a current source supplies most of what they draw.
        Unit unit = Grids.PaperUnit with { Load = new(2, -90, 0), Control = Grids.PaperUnit.Control with { Feedforward = false } };
        UnitCertificate certificate = new(unit, LawGains.GivenFor(unit));
        double measured = Inject(unit, certificate.Gains, 150, amperes: 2).Real - 2;
        Assert.IsLessThan(-0.9, measured);
        Assert.AreEqual(measured, certificate.AdmittanceSiemens(150).Real, 0.01);
    }

    [TestMethod]
    public void CirculatingCurrent_MatchesOhmsLawForTwoUnits()
    {
        // Twice 0.5 % of 50 V, over the line and both droops.
        Scenario pair = Grids.Pair();
        Assert.AreEqual(0.5 / 0.1, GridCheck.Run(pair).States[0].CirculatingAmperes!.Value, 1e-9);
        pair = pair.WithUnits(unit => unit with { Control = unit.Control with { DroopOhms = 0.1 } });
        Assert.AreEqual(0.5 / 0.3, GridCheck.Run(pair).States[0].CirculatingAmperes!.Value, 1e-9);
    }

    private static Complex Inject(Unit unit, LawGains gains, double hertz, double amperes, double periodSeconds = 1e-3)
    {
        double stepSeconds = periodSeconds / 40;
        FirmwareModel model = new(Grids.Lone(unit), [gains], noise: false);
        Complex volts = 0;
        for (int step = 1; step <= 120_000; step++)
        {
            model.RunUntil(step * stepSeconds);
            volts +=
                step > 40_000
                    ? model.Circuit.Volts[0] * Complex.FromPolarCoordinates(1.0 / 40_000, -2 * Math.PI * hertz * model.Seconds)
                    : 0;
            model.Circuit.SetProbeAmperes(0, amperes * Math.Cos(2 * Math.PI * hertz * (model.Seconds + (stepSeconds / 2))));
        }

        return -amperes / volts;
    }
}
