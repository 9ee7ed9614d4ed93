using MathNet.Numerics.Statistics;
using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Files;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Tests.Support;

/// <summary>An ordinary power stage.</summary>
internal sealed record Stage(
    double Volts,
    double InputVolts,
    double Amperes,
    double Henries,
    double Ohms,
    double Farads,
    double EsrOhms,
    int PwmHertz)
{
    /// <summary>The inductor is chosen for its ripple, and the capacitor for the dip that a load step gives, as a designer would.</summary>
    internal static Stage Random(int seed)
    {
        Random random = new(seed);
        (double volts, double amperes) = (Math.Round(random.Across(5, 400)), Math.Round(random.Across(2, 40)));
        double inputVolts = Math.Round(volts * random.Between(1.3, volts > 200 ? 2 : 3.5));
        int pwmHertz = random.GetItems<int>([20_000, 25_000, 40_000, 50_000, 60_000, 75_000, 100_000, 150_000, 200_000], 1)[0];
        double henries = volts * (1 - (volts / inputVolts)) / (pwmHertz * amperes * random.Across(0.04, 0.5));

        // Nobody fits so much capacitance that the filter resonates under 40 Hz.
        double ohms = Math.Max(volts / amperes * random.Across(0.02, 0.3), 2 * Math.PI * 40 * henries);
        return new(
            volts,
            inputVolts,
            amperes,
            henries,
            volts / amperes * random.Across(0.005, 0.05),
            henries / (ohms * ohms),
            ohms * random.Across(0.01, 0.3),
            pwmHertz);
    }
}

/// <summary>
/// Tries to catch a false certificate: it checks a stage, and then puts it through load steps and an overload of its own,
/// with other noise and clocks than the check used. The benchmarks share this file.
/// </summary>
internal sealed record StageTrial(int RateHertz, string Sensors, double HoldSeconds, double[] Levels)
{
    internal static readonly StageTrial At1Kilohertz = new(
        1000,
        ", bandwidth_Hz = 1600",
        0.6,
        [0.25, 0.75, 0.9, 0.75, 0.25, 0, 0.25, 0.75, 1.2, 0.75]);

    internal static readonly StageTrial At20KilohertzUnfiltered = new(20_000, "", 0.2, [0.1, 0.9, 0.1, 0, 0.5, 0.9, 1.25, 0.5]);

    internal static readonly StageTrial Native = At20KilohertzUnfiltered with { Engine = "native", Sensors = ", bandwidth_Hz = 20000" };

    internal string Engine { get; init; } = "managed";

    /// <summary>Null leaves the unit's control table to the caller.</summary>
    internal string? Tuning { get; init; }

    /// <summary>Null if the check certifies its one unit.</summary>
    internal static string? ObjectionOf(GridCheck check) => check.Verdict == Verdict.Certified ? null : string.Join(
        "; ",
        check.Units[0].Findings.Where(row => row.Required && !row.Holds).Select(row => $"{row.Name}: {row.Detail} -> {row.Advice}"));

    internal Scenario ScenarioOf(Stage stage) => ScenarioReader.Read(new("stage.toml", TomlOf(stage)));

    internal Unit UnitOf(Stage stage) => ScenarioOf(stage).Units[0];

    /// <summary>It ends inside the unit's table.</summary>
    internal string TomlOf(Stage stage) => Text.Of($$"""
        format = 1
        nominal_voltage_V = {{stage.Volts}}
        duration_s = 1
        [[dgu]]
        name = "a"
        input_voltage_V = {{stage.InputVolts}}
        current_limit_A = {{stage.Amperes}}
        filter = { R_ohm = {{stage.Ohms}}, L_H = {{stage.Henries}}, C_F = {{stage.Farads}}, ESR_ohm = {{stage.EsrOhms}} }
        timing = { rate_Hz = {{RateHertz}}, engine = "{{Engine}}" }
        pwm = { frequency_Hz = {{stage.PwmHertz}} }
        sensors = { current_mV_per_A = {{650 / stage.Amperes}}, voltage_mV_per_V = {{1600 / stage.Volts}}{{Sensors}} }
        trips = { over_current_A = {{1.6 * stage.Amperes}}, over_voltage_V = {{1.35 * stage.Volts}} }
        safeguards = { comparator_A = {{2 * stage.Amperes}} }
        load = { Y_S = {{Levels[0] * stage.Amperes / stage.Volts}} }
        worst_load = { Y_S = 0 }
        {{(Tuning is null ? "" : $"control.tuning = \"{Tuning}\"")}}

        """);

    /// <summary>Why the check declines the stage, and its first miss in this trial; each null if there is none.</summary>
    internal (string? Objection, string? Miss) Run(Stage stage, int seed)
    {
        GridCheck check = Certification.Run(ScenarioOf(stage));
        FirmwareModel model = new(check.Scenario, [check.Units[0].Gains], noise: true, seed: 100 + seed);
        return (ObjectionOf(check), Levels.Select(level => MissAt(model, stage, level)).FirstOrDefault(miss => miss is not null));
    }

    private string? MissAt(FirmwareModel model, Stage stage, double level)
    {
        (RunningStatistics volts, RunningStatistics amperes) = (new(), new());
        model.Schedule(new(model.Seconds, 0) { Load = new(level * stage.Amperes / stage.Volts, 0, 0) });
        model.RunUntil(model.Seconds + (0.7 * HoldSeconds));
        model.RunUntil(model.Seconds + (0.3 * HoldSeconds), () =>
        {
            volts.Push(model.Circuit.Volts[0] / stage.Volts);
            amperes.Push(model.Circuit.Amperes(0) / stage.Amperes);
        });
        bool holds =
            level > 1 ? Math.Abs(amperes.Mean - 1) <= 0.06 : Math.Abs(volts.Mean - 1) <= 0.01 && volts.Maximum - volts.Minimum <= 0.02;
        return holds ? null : Text.Of($"at {level} of the limit: {volts.Minimum:0.000} to {volts.Maximum:0.000} V0, {amperes.Mean:0.00} I");
    }
}
