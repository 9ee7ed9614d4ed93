using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Board;
using Plugbuck.Simulator.Trials;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Design;

/// <summary>Design, certificate and simulator on the stages that people own.</summary>
[TestClass]
public class RealStageTests
{
    private static readonly Stage Twist = new(24, 48, 8, 33e-6, 0.03, 100e-6, 0.01, 200_000);

    [TestMethod]
    public void RandomStagesThatAreCertified_PassAnIndependentTrial()
    {
        (string? Objection, string? Miss)[] results =
            [.. Enumerable.Range(0, 6).AsParallel().Select(seed => StageTrial.At1Kilohertz.Run(Stage.Random(seed), seed))];
        Assert.IsGreaterThan(3, results.Count(result => result.Objection is null));
        Assert.IsEmpty(results.Where(result => result is (null, not null)));
    }

    [TestMethod]
    public void FasterRates_AreAllCertifiedAndDipNoDeeper()
    {
        double lastDipVolts = double.PositiveInfinity;
        foreach (double hertz in (double[])[1000, 5000, 20_000, 40_000, 80_000])
        {
            Unit unit = StageTrial
                .At1Kilohertz.ScenarioOf(Twist)
                .WithUnits(unit => unit with { Sensors = unit.Sensors with { LagSeconds = 8e-6 } })
                .WithRate(hertz)
                .Units[0];
            UnitCertificate certificate = new(unit, Grids.Designer.Design(unit));
            Assert.IsTrue(certificate.IsCertified, Text.Of($"{hertz} Hz"));
            ClosedLoop loop = new(Grids.Lone(unit), noise: false);
            double dipVolts = 24 - loop.Run(0.03, new GridEvent(0.02, 0) { Load = unit.Drawing(0.75) })[0].Volts.Minimum;
            Assert.IsLessThan(lastDipVolts + PwmSteps.StepVolts(unit), dipVolts, Text.Of($"{hertz} Hz"));
            lastDipVolts = Math.Min(lastDipVolts, dipVolts);
        }
    }

    [TestMethod]
    public void StiffTuning_DipsLessAndIsNoisierThanQuiet()
    {
        TuningTrade[] trade = TuningTrade.AllFor(Grids.PaperUnit with { Timing = new() { RateHertz = 20_000 } });
        Assert.IsGreaterThan(1.5 * trade[0].RippleVolts, trade[2].RippleVolts);
        Assert.IsLessThan(0.9 * trade[0].DipVolts, trade[2].DipVolts);
    }

    [TestMethod]
    public void SensorLagOrAnOldCapacitor_BreaksADesignThatIgnoresIt()
    {
        Unit unit = new("power", 24, 48, 10, new(0.01, 100e-6, 470e-6, 0.02))
        {
            Load = new(0, 0, 150),
            Timing = new() { RateHertz = 40_000 },
        };
        unit = unit with { Wiring = unit.Wiring.At(190_000), Control = unit.Control with { Tuning = Tuning.Stiff } };
        LawGains gains = Grids.Designer.Design(unit);
        Assert.IsTrue(new UnitCertificate(unit, gains).WorstPoles.AreStable);
        foreach (Unit real in (Unit[])[unit with { Sensors = unit.Sensors with { LagSeconds = 1e-3 } }, unit with { GreatestEsrOhms = 5 }])
        {
            Assert.IsFalse(new UnitCertificate(real, gains).WorstPoles.AreStable);
        }
    }

    [TestMethod]
    public void Margins_OfAPlainIntegrator_MatchTheClosedForm()
    {
        // Well under its resonance the filter passes all, so the loop is c / s behind a period and the sum's own half.
        Unit unit = new("fast", 24, 48, 5, new(0.1, 1e-6, 1e-6, 0.5));
        (double? decibels, double? degrees) = new UnitCertificate(
            unit with
            {
                Timing = new() { DelayPeriods = 0.5 },
            },
            LawGains.IntegralOnly(100)).Margins;
        Assert.AreEqual(20 * Math.Log10(2 / 0.1), decibels!.Value, 0.1);
        Assert.AreEqual(90 - double.RadiansToDegrees(Math.Asin(0.05)), degrees!.Value, 0.2);
    }

    [TestMethod]
    [DataRow(
        "pwm = { frequency_Hz = 500000 }\ninput_voltage_V = 100",
        "PWM steps",
        @"pwm.frequency_Hz to (\d+)",
        "pwm = { frequency_Hz = $ }\ninput_voltage_V = 100")]
    [DataRow("pwm = { frequency_Hz = 30000 }", "switching ripple", @"trips.over_current_A to ([\d.]+)", null)]
    [DataRow(
        "pwm = { frequency_Hz = 75000 }\ninput_voltage_V = 25",
        "duty headroom",
        @"input_voltage_V to ([\d.]+)",
        "pwm = { frequency_Hz = 75000 }\ninput_voltage_V = $")]
    public void StageThatCannotWork_FailsCheckWithAValueThatDoes(string keys, string finding, string advice, string? mended)
    {
        const string Board = "format = 1\nnominal_voltage_V = 24\ncurrent_limit_A = 5\nsafeguards = { comparator_A = 12 }\n"
            + "filter = { R_ohm = 0.1, L_H = 100e-6, C_F = 470e-6, ESR_ohm = 0.02 }\n";
        using Workspace workspace = new();
        string text = Workspace.Plugbuck("check", workspace.Write("bad.toml", Board + keys)).Expect(1).Out;
        Assert.MatchesRegex($"NO +{finding}", text);
        Assert.MatchesRegex(advice, text);
        if (mended?.Replace("$", Regex.Match(text, advice).Groups[1].Value, StringComparison.Ordinal) is { } better)
        {
            _ = Workspace.Plugbuck("check", workspace.Write("good.toml", Board + better)).Expect(0);
        }
    }

    [TestMethod]
    public void UnitThatIsStableButHunts_FailsItsTrialAndIsToldWhatPasses()
    {
        Unit unit = Grids.PaperUnit with { Sensors = Grids.PaperUnit.Sensors with { NoiseCodes = 24 } };
        Scenario scenario = Grids.Lone(unit with { Control = unit.Control with { Tuning = Tuning.Stiff, RippleVolts = 1 } });
        Assert.AreEqual(Verdict.Certified, GridCheck.Run(scenario).Verdict);
        GridCheck check = Certification.Run(scenario);
        Assert.AreEqual(Verdict.NotCertified, check.Verdict);
        Assert.Contains("it passes with", check.Advice.Single());
    }

    [TestMethod]
    public void Check_ReportsTheLargestDumpThatTheFilterAllowsAndWarnsOfAFastRate()
    {
        // 7.5 V of room over a Z0 of 0.9 ohm is 8.3 A without any damping.
        JsonNode unit = Workspace.Plugbuck("check", "esp32-50v", "--rate", "2000", "--json").Expect(0).Json["units"]![0]!;
        Assert.IsInRange(7, 12, (double)unit["largest_load_dump_A"]!);
        Assert.IsFalse((bool)unit["findings"]!.AsArray().Single(row => (string?)row!["name"] == "rate within reach")!["holds"]!);
    }

    [TestMethod]
    [DataRow(75, Verdict.Certified)]
    [DataRow(90, Verdict.NotCertified)]
    public void BoardThatCannotStartIntoItsConstantPowerLoad_IsNotCertified(double watts, Verdict verdict)
    {
        // At 0.7 V0, 90 W takes 5.4 A of a 5 A limit.
        Scenario board = Grids.Lone(Grids.Board("bench-24v") with { Load = new(0, 0, watts) }).WithStart(StartMode.Cold);
        Assert.AreEqual(verdict, Certification.Run(board).Verdict);
        Assert.AreEqual(verdict == Verdict.Certified, new ClosedLoop(board).Run(2)[0].Volts.Maximum > 23);
    }

    [TestMethod]
    public void InputRipple_IsNotCalledUnstable()
    {
        Unit unit = Grids.Board("bench-24v");
        Simulation run = Simulation.Run(Grids.Lone(unit with { Source = unit.Source with { RippleVolts = 2 } }));
        Assert.IsGreaterThan(0.3, run.Events[0].RippleVolts!.Value);
        Assert.IsEmpty(run.Problems);
    }

    [TestMethod]
    public void PeriodThatLocksToTheRipple_IsStretchedOnlyWhereItMatters()
    {
        Assert.AreEqual(1000, Grids.PaperUnit.Timing.PeriodMicroseconds);
        Unit locked = StageTrial.At20KilohertzUnfiltered.ScenarioOf(Twist).Units[0];
        Assert.IsInRange(51, 54, locked.Timing.PeriodMicroseconds);
        Assert.AreEqual(locked, SamplingPeriod.Unlocked(locked));
    }

    [TestMethod]
    [DataRow(0.3, 0.05)]
    [DataRow(0.7, 2.0)]
    public void RippleBehindAnRcFilter_MatchesANumericalIntegration(double duty, double lagPeriods)
    {
        const int Steps = 20_000;
        double output = 0;
        for (int step = 0; step < 40 * Steps; step++)
        {
            double phase = (step % Steps) / (double)Steps;
            if (step > 39 * Steps && step % 1000 == 0)
            {
                Assert.AreEqual(output, SensorFilters.Triangle(phase, duty, lagPeriods), 1e-3);
            }

            output += ((phase < duty ? (2 * phase / duty) - 1 : 1 - (2 * (phase - duty) / (1 - duty))) - output) / (Steps * lagPeriods);
        }
    }

    [TestMethod]
    public void DeadTime_CostsItsShareOfTheDuty()
    {
        // 1 µs at 20 kHz is 2 %, on top of (50 V + 0.2 ohm × 22.5 A) / 100 V.
        ClosedLoop loop = new(Grids.Lone(Grids.PaperUnit.Loaded(0.5) with { DeadTimeSeconds = 1e-6 }));
        Assert.AreEqual(0.545 + 0.02, loop.RunAndRegulate(0.5)[0].Duty.Mean, 0.001);
    }

    [TestMethod]
    public void SaturatingInductor_LetsAShortRiseSooner()
    {
        // With L / (1 + 3 (I / 30 A)⁴ / 7), the flux of 50 V over 0.6 ms takes 27 A to 57 A, not to 44 A.
        Unit unit = Grids.PaperUnit.Loaded(0.6) with { Filter = Grids.PaperUnit.Filter with { ResistanceOhms = 0.001 } };
        Assert.AreEqual(43.7, AfterAShort(unit), 1);
        Assert.IsGreaterThan(55, AfterAShort(unit with { SaturationAmperes = 30 }));

        static double AfterAShort(Unit unit)
        {
            ClosedLoop loop = new(Grids.Lone(unit));
            return loop.Run(0.6e-3, loop.Now with { Fault = InjectedFault.Short, ShortOhms = 1e-3 })[0].Amperes.Maximum;
        }
    }

    [TestMethod]
    public void LoudSensorNoise_IsNotCalledUnstable()
    {
        Unit unit = Grids.PaperUnit.Loaded(0.2) with { Sensors = Grids.PaperUnit.Sensors with { NoiseCodes = 40 } };
        Simulation run = Simulation.Run(Grids.Lone(unit with { Control = unit.Control with { RippleVolts = 5 } }));
        Assert.IsGreaterThan(0.1, run.Events[0].RippleVolts!.Value);
        Assert.IsEmpty(run.Problems);
    }

    [TestMethod]
    public void LargestDeviation_CountsPastATrip()
    {
        Unit unit = Grids.PaperUnit.Loaded(0.5) with { Trips = Grids.PaperUnit.Trips with { RideThroughSeconds = 0 } };
        Simulation run = Simulation.Run(Grids.Lone(unit, new GridEvent(0.1, 0) { Load = ZipLoad.None }));
        Assert.AreEqual(run.Recorder.Volts.RangeOf(0).Greatest - 50, run.Events[1].LargestDeviationVolts, 0.01);
        Assert.IsGreaterThan(15, run.Events[1].LargestDeviationVolts);
    }

    [TestMethod]
    public void UnitThatEndsAtItsCurrentLimit_IsNoProblem() =>
        Assert.IsEmpty(Simulation.Run(Grids.Lone(Grids.PaperUnit.Loaded(1.3))).Problems);
}
