using MathNet.Numerics.Statistics;
using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Files;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Tests.Support;

/// <summary>
/// A random stage on a random source, and a trial of it that shares nothing with the check's: its loads, clouds, battery, noise
/// and clocks are its own, and what the source has comes from closed forms. The benchmarks share this file.
/// </summary>
internal sealed class SourcedStage
{
    private readonly int _seed;
    private readonly Stage _stage;
    private readonly double _floorVolts;
    private readonly double _mostWatts;
    private readonly double _peakWatts;
    private readonly double _holdSeconds;
    private readonly bool _hasSun;

    internal SourcedStage(int seed)
    {
        Random random = new(~seed);
        (_seed, _stage) = (seed, Stage.Random(seed));
        (double volts, double watts) = (_stage.InputVolts, random.Between(0.3, 1.6) * _stage.Volts * _stage.Amperes);
        double minVolts = Math.Max(0.55 * volts, 1.08 * _stage.Volts);
        _floorVolts = minVolts * 1.04;
        double peakVolts = Math.Max(volts * random.Between(0.78, 0.86), 1.03 * _floorVolts);
        double leadOhms = random.Across(0.002, 0.04) * volts * volts / (_stage.Volts * _stage.Amperes);
        bool tracks = seed % 5 == 4;
        _hasSun = seed % 5 >= 3;
        double shortAmperes = watts / peakVolts * random.Between(1.04, 1.12);
        (string source, _mostWatts, _peakWatts) = (seed % 5) switch
        {
            0 => (Text.Of($"R_ohm = {leadOhms}, L_H = {random.Across(2e-6, 300e-6)}"), double.PositiveInfinity, double.PositiveInfinity),
            1 => (Text.Of($"R_ohm = {(volts - _floorVolts) * _floorVolts / watts}"), watts, watts),
            2 => (
                Text.Of($"current_limit_A = {watts / _floorVolts}, R_ohm = {leadOhms / 10}, L_H = 2e-6"),
                watts,
                watts * volts / _floorVolts),
            _ => (
                Text.Of($"panel = {{ open_V = {volts}, short_A = {shortAmperes}, peak_V = {peakVolts}, peak_A = {watts / peakVolts} }}"),
                tracks ? watts : _floorVolts * watts / peakVolts,
                watts),
        };
        double farads = random.Across(0.3, 10) * _stage.Farads;

        // A small overload takes a while to empty the input capacitor.
        _holdSeconds = 1.5 + (seed % 5 == 0 ? 0 : Math.Min(20, 8 * farads * volts * volts / watts));
        StageTrial chip = random.GetItems(
            [
                StageTrial.At1Kilohertz,
                StageTrial.At1Kilohertz with { RateHertz = 420 },
                StageTrial.At1Kilohertz with { RateHertz = 20_000, Engine = "native", Sensors = ", bandwidth_Hz = 20000" },
            ],
            1)[0];
        Toml = chip.TomlOf(_stage).Replace("trips = {", Text.Of($"trips = {{ input_min_V = {minVolts},"), StringComparison.Ordinal)
            + Text.Of($"source = {{ C_F = {farads}, {source} }}\n")
            + Text.Of($"control = {{ input_floor_V = {_floorVolts}, track_power = {(tracks ? "true" : "false")} }}\n");
    }

    internal string Toml { get; }

    internal Scenario Scenario => ScenarioReader.Read(new("stage.toml", Toml));

    /// <summary>Why the check declines it, and else its first miss in this trial; each null if there is none.</summary>
    internal (string? Objection, string? Miss) Run()
    {
        GridCheck check = Certification.Run(Scenario);
        return StageTrial.ObjectionOf(check) is { } objection ? (objection, null) : (null, Miss(check.Units[0].Gains));
    }

    internal string? Miss(LawGains gains)
    {
        Random random = new(_seed);
        double ratedWatts = _stage.Volts * _stage.Amperes;
        double watts = Math.Min(0.95 * _mostWatts, ratedWatts);
        (double Watts, double Sun)[] steps =
        [
            (0.25 * watts, 1), (random.Between(0.6, 0.8) * watts, 1), (0.2 * watts, 1), (0.6 * watts, 1),
            (Math.Min(random.Between(1.1, 1.25) * _peakWatts, 1.2 * ratedWatts), 1), (0.4 * watts, 1),
            .. _hasSun ? [(0.4 * watts, Math.Min(1, 0.35 * watts / _peakWatts)), (0.4 * watts, 1)] : Array.Empty<(double, double)>(),
        ];
        Scenario alone = Scenario.WithUnits(unit => unit with { Load = ResistorOf(steps[0].Watts) });
        FirmwareModel model = new(alone, [gains], noise: true, seed: 100 + _seed);
        if (steps.Select(step => MissAt(model, step.Watts, step.Sun)).FirstOrDefault(miss => miss is not null) is { } onResistor)
        {
            return onResistor;
        }

        double ohms = _stage.Volts / _stage.Amperes;
        Battery battery = new(random.Between(0.8, 0.9) * _stage.Volts, random.Across(0.005, 0.05) * ohms);
        Scenario charger = new("charger", 1, [Scenario.Units[0] with { Load = ZipLoad.None }], [new(0, 1, 0.01 * ohms, 5e-6, 0)], [])
        {
            Start = StartMode.Cold,
            Buses = [new("pack", 100e-6, ZipLoad.None) { Battery = battery }],
        };
        model = new(charger, [gains], noise: true, seed: 200 + _seed);
        model.RunUntil(1);
        return ((double[])(_hasSun ? [1, random.Between(0.2, 0.6), 1] : [1]))
            .Select(sun => MissAt(model, null, sun))
            .FirstOrDefault(miss => miss is not null);
    }

    private ZipLoad ResistorOf(double watts) => new(watts / (_stage.Volts * _stage.Volts), 0, 0);

    /// <summary>It must regulate, or else give what the source has above the floor, or hold its limit. No load means the battery.</summary>
    private string? MissAt(FirmwareModel model, double? loadWatts, double sun)
    {
        RunningStatistics volts = new(), amperes = new(), input = new(), watts = new();
        model.Schedule(new(model.Seconds, 0) { Load = loadWatts is { } asked ? ResistorOf(asked) : null, Sun = sun });
        model.RunUntil(model.Seconds + (0.7 * _holdSeconds));
        model.RunUntil(model.Seconds + (0.3 * _holdSeconds), () =>
        {
            volts.Push(model.Circuit.Volts[0] / _stage.Volts);
            amperes.Push(model.Circuit.Amperes(0) / _stage.Amperes);
            input.Push(model.Chips[0].Stage.InputVolts / _floorVolts);
            watts.Push(model.Chips[0].Stage.InputVolts * model.Chips[0].Stage.Rail.Amperes / (sun * _mostWatts));
        });
        bool regulates = Math.Abs(volts.Mean - 1) <= 0.01 && volts.Maximum - volts.Minimum <= 0.02;
        bool isHeld = (Math.Abs(amperes.Mean - 1) <= 0.07 || (watts.Mean >= 0.9 && amperes.Mean < 1))
            && input.Maximum - input.Minimum < 0.2;
        bool mayBeHeld = loadWatts is null || loadWatts > 0.9 * Math.Min(sun * _mostWatts, _stage.Volts * _stage.Amperes);
        return model.Log.Find(entry => entry.Cause is not null) is { } trip ? Text.Of($"trips at {trip.Seconds:0.000} s: {trip.Cause}")
            : input.Mean > 0.98 && (regulates || (mayBeHeld && isHeld)) ? null
            : Text.Of($"at {model.Seconds:0.0} s: {volts.Minimum:0.000} to {volts.Maximum:0.000} V0, {amperes.Mean:0.00} I, ")
                + Text.Of($"input {input.Minimum:0.00} to {input.Maximum:0.00} of the floor, {watts.Mean:0.00} of the power");
    }
}
