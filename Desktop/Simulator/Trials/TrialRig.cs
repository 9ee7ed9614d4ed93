using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Simulator.Trials;

/// <summary>A unit's true values over an interval.</summary>
internal sealed record Watched(double MeanErrorVolts, double SwingVolts, double MeanAmperes, double PeakVolts, double PeakAmperes)
{
    /// <summary>Beyond a steady drift.</summary>
    internal double InputSwingVolts { get; init; }
}

/// <summary>One unit on a resistor, with its firmware, sensor noise and switching ripple. A branch hangs on it by a cable.</summary>
internal sealed class TrialRig(
    Unit unit,
    LawGains gains,
    double loadShare,
    StartMode start = StartMode.Steady,
    int seed = 1,
    bool noise = true,
    Node? branch = null,
    Cable? cable = null)
{
    private const int Instants = 4;

    private readonly FirmwareModel _model =
        new(GridOf(unit with { Load = LoadOf(unit, loadShare) }, start, branch, cable ?? Upset.CableOf(unit)), [gains], noise, seed);

    /// <summary>The first trip, or null.</summary>
    internal LogEntry? Trip => _model.Log.Find(entry => entry.Cause is not null);

    internal bool IsRunning => _model.Chips[0].Firmware.State == ConverterState.Running;

    /// <summary>Whether a trip or a ride-through has been logged.</summary>
    internal bool WasUpset =>
        _model.Log.Exists(entry => entry is { Cause: not null } or { Seconds: > 0, Detail.Length: > 0, IsCut: false });

    /// <summary>The resistor that draws the given share of the current limit.</summary>
    internal static ZipLoad LoadOf(Unit unit, double share)
    {
        double amperes = share * unit.CurrentLimitAmperes;
        return new(amperes / Math.Max(unit.ReferenceVolts - (unit.Control.DroopOhms * amperes), unit.ReferenceVolts / 10), 0, 0);
    }

    /// <summary>The unit as labelled, without all that has no bearing on whether its stage works.</summary>
    internal static Unit Alone(Unit unit) =>
        unit with
        {
            Name = "trial",
            Origin = "trial",
            Connected = true,
            Running = true,
            AutoStart = false,
            Restart = null,
            ActualFilter = null,
            SensorErrors = new(),
            Link = new(),
            Thermal = unit.Thermal with { AmbientCelsius = 0, RiseCelsius = 0 },
            ReferenceVolts =
                Math.Abs((unit.ReferenceVolts / unit.NominalVolts) - 1) < 0.01 && FitsNominal(unit)
                    ? unit.NominalVolts
                    : unit.ReferenceVolts,
            Control = unit.Control with { Feedforward = false },
        };

    /// <summary>A unit whose source can take it to its limit and a little past. One that is too weak becomes stiff.</summary>
    internal static Unit FullyFed(Unit unit) =>
        unit.Source.IsStiff || unit.Source.WattsAt(unit.LeastInputVolts) > 1.25 * unit.BridgeWatts(unit.CurrentLimitAmperes)
            ? unit
            : OnAStiffSource(unit);

    internal static Unit OnAStiffSource(Unit unit) => unit with
    {
        Source = new(unit.Source.Volts, 0, unit.Source.CapacitanceFarads, CanSink: true),
        Control = unit.Control with { InputFloorVolts = null, TracksPower = false },
    };

    /// <summary>Times soon after a steady start that are spread over the cycle's period, and over the interpreter's.</summary>
    internal static double[] InstantsSeconds(Unit unit)
    {
        double spanSeconds = unit.Timing.PeriodSeconds + (unit.Timing.IsNative ? 1e-6 * unit.Timing.StepMicroseconds : 0);
        return [.. Enumerable.Range(0, Instants).Select(index => (10 * unit.Timing.PeriodSeconds) + (spanSeconds * index / Instants))];
    }

    /// <summary>The event's time counts from now.</summary>
    internal void Schedule(GridEvent change) => _model.Schedule(change with { AtSeconds = _model.Seconds + change.AtSeconds });

    internal void SetLoad(double share, double rampSeconds = 0) =>
        _model.Schedule(new(_model.Seconds, 0) { Load = LoadOf(unit, share), RampSeconds = rampSeconds });

    internal void SetInput(double volts) => _model.Schedule(new(_model.Seconds, 0) { InputVolts = volts });

    internal void Run(double seconds) => _model.RunUntil(_model.Seconds + seconds);

    internal void Run(double seconds, Action<double, Sensed> afterStep) =>
        _model.RunUntil(_model.Seconds + seconds, () => afterStep(_model.Seconds, _model.Chips[0].Truth));

    /// <summary>From the reference, less the droop.</summary>
    internal double ErrorVolts(Sensed values) => values.Volts + (unit.Control.DroopOhms * values.Amperes) - unit.ReferenceVolts;

    internal Watched Watch(double seconds)
    {
        (double least, double greatest, double peakAmperes) = (double.PositiveInfinity, double.NegativeInfinity, 0);
        (double errorVolts, double amperes, int steps) = (0, 0, 0);
        (double leastInput, double greatestInput, double firstInput) = (least, greatest, _model.Chips[0].Stage.InputVolts);
        Run(seconds, (_, now) =>
        {
            (leastInput, greatestInput) = (Math.Min(leastInput, now.InputVolts), Math.Max(greatestInput, now.InputVolts));
            (least, greatest) = (Math.Min(least, now.Volts), Math.Max(greatest, now.Volts));
            peakAmperes = Math.Max(peakAmperes, Math.Abs(now.Amperes));
            (errorVolts, amperes, steps) = (errorVolts + ErrorVolts(now), amperes + now.Amperes, steps + 1);
        });
        return new(errorVolts / steps, greatest - least, amperes / steps, greatest, peakAmperes)
        {
            InputSwingVolts = greatestInput - leastInput - Math.Abs(_model.Chips[0].Stage.InputVolts - firstInput),
        };
    }

    private static Scenario GridOf(Unit unit, StartMode start, Node? branch, Cable cable)
    {
        Line[] lines = branch is null ? [] : [new(0, 1, cable.Ohms, cable.Henries, 0)];
        return new("trial", 1, [unit], lines, []) { Start = start, Buses = branch is null ? [] : [branch] };
    }

    private static bool FitsNominal(Unit unit) =>
        unit.Trips.OverVoltageVolts >= 1.021 * unit.NominalVolts && unit.Trips.UnderVoltageVolts <= 0.979 * unit.NominalVolts;
}
