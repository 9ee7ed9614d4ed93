using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Trials;

/// <summary>Tries a unit on its stated source: on a resistor and on a battery, past what the source has, and through a cloud.</summary>
/// <param name="unit">As <see cref="TrialRig.Alone"/> leaves it.</param>
/// <param name="gains">Its law.</param>
internal sealed class SourceTrial(Unit unit, LawGains gains)
{
    internal const string Charging = "charging a battery";

    private const double CloudSun = 0.3;
    private const double LeastYieldShare = 0.9;
    private const double SwingShare = 0.015;
    private const double BatteryShare = 0.93;

    // The soft start slows down near V*, so only an emptier battery on a short cable meets its whole rate.
    private const double EmptyBatteryShare = 0.8;
    private const double ShortCableShare = 0.2;
    private const double LongestSettlingSeconds = 8;

    // A source's resistance slows the law.
    private readonly double _holdSeconds = (1.5 * LoadTrial.HoldSeconds(unit)) + Math.Min(LongestSettlingSeconds, SettlingSeconds(unit));

    /// <summary>The highest output that the trial has seen.</summary>
    internal double PeakVolts { get; private set; }

    private double MostShare => unit.MostAmperes / unit.CurrentLimitAmperes;

    /// <summary>False if its input capacitor is so large that it would hide the source for as long as a trial can wait.</summary>
    internal static bool Settles(Unit unit) => SettlingSeconds(unit) <= LongestSettlingSeconds;

    /// <summary>The first miss, or null.</summary>
    internal string? Run()
    {
        double less = 1 - unit.FilterTolerance;
        Unit small = unit with { ActualFilter = unit.Filter.Scaled(less, less), ActualInputFarads = less * unit.Source.CapacitanceFarads };
        Cable cable = Upset.CableOf(unit);
        return OnAResistor(unit, seed: 1) ?? OnABattery(unit, BatteryShare, cable, seed: 1)
            ?? OnAResistor(small, seed: 2) ?? OnABattery(small, BatteryShare, cable, seed: 2)
            ?? OnABattery(unit, EmptyBatteryShare, new(ShortCableShare * cable.Ohms, ShortCableShare * cable.Henries), seed: 3);
    }

    private static double SettlingSeconds(Unit unit) =>
        unit.IsSourceWeak ? 12 * unit.RailSeconds * Math.Max(1, unit.Source.Volts / unit.HeldInputVolts / 1.25) : 0;

    private string? OnAResistor(Unit built, int seed)
    {
        TrialRig rig = new(built, gains, 0.4 * MostShare, StartMode.Cold, seed);
        rig.Run(unit.Control.SoftStartSeconds + _holdSeconds);

        // An overload that takes the bus under its trip level is no fault of the source's handling.
        double deepest = Math.Pow(unit.ReferenceVolts / (1.2 * unit.Trips.UnderVoltageVolts), 2);
        double peakShare = unit.Source.WattsAt(unit.Source.PeakVolts(unit.LeastInputVolts)) / unit.Source.WattsAt(unit.HeldInputVolts);
        double overload = Math.Min(1.3 * peakShare, deepest);
        bool overloads = unit.IsSourceWeak && overload > 1.05 * peakShare;
        double barely = 1.1 * peakShare;
        return Regulates(0.4) ?? Regulates(0.85) ?? Regulates(0.1) ?? Regulates(0.7)
            ?? (overloads ? GivesWhatItHas(overload, 1) ?? Regulates(0.3) ?? GivesWhatItHas(barely, 1) ?? Regulates(0.1) : null)
            ?? (overloads && unit.Source.Panel is not null ? Cloud(CloudSun * overload) ?? Cloud(CloudSun * barely) : null);

        string? Cloud(double load) => Regulates(load) ?? GivesWhatItHas(load, CloudSun) ?? Regulates(load);

        string? Regulates(double load)
        {
            Watched end = Hold(rig, new(0, 0) { Load = TrialRig.LoadOf(unit, load * MostShare), Sun = 1 });
            double error = end.MeanErrorVolts / unit.ReferenceVolts;
            string? miss = rig.Trip is { } trip ? $"it trips: {trip.Cause}"
                : Math.Abs(error) > 0.0085 ? Text.Of($"the voltage is {error * 100:+0.0;-0.0} % off")
                : end.SwingVolts > SwingShare * unit.ReferenceVolts ? Text.Of($"the voltage hunts by {end.SwingVolts:0.00} V")
                : null;
            return miss is null ? null : Text.Of($"on a step to {load * unit.MostAmperes:0.0#} A, {miss}");
        }

        string? GivesWhatItHas(double load, double sun) =>
            Yields(rig, Hold(rig, new(0, 0) { Load = TrialRig.LoadOf(unit, load * MostShare), Sun = sun }), sun) is { } miss
                ? $"{(sun < 1 ? "in a cloud" : "asked for more than the source has")}, {miss}"
                : null;
    }

    private string? OnABattery(Unit built, double shareOfReference, Cable cable, int seed)
    {
        double volts = shareOfReference * (unit.ReferenceVolts - (unit.Control.DroopOhms * unit.CurrentLimitAmperes));
        Battery battery = new(volts - (cable.Ohms * unit.MostAmperes), 0.005 * volts / unit.CurrentLimitAmperes);
        if (battery.Volts < 1.1 * unit.Trips.UnderVoltageVolts)
        {
            return null;
        }

        Node pack = new("battery", 10e-6, ZipLoad.None) { Battery = battery };
        TrialRig rig = new(built, gains, 0, StartMode.Cold, seed, branch: pack, cable: cable);
        rig.Run(unit.Control.SoftStartSeconds + _holdSeconds);
        return ((double[])(unit.Source.Panel is null ? [1] : [1, CloudSun, 1]))
            .Select(sun => Yields(rig, Hold(rig, new(0, 0) { Sun = sun }), sun) is { } miss
                ? $"{Charging}{(sun < 1 ? " in a cloud" : "")}, {miss}"
                : null)
            .FirstOrDefault(miss => miss is not null);
    }

    private Watched Hold(TrialRig rig, GridEvent change)
    {
        rig.Schedule(change);
        PeakVolts = Math.Max(PeakVolts, rig.Watch(0.7 * _holdSeconds).PeakVolts);
        return rig.Watch(0.3 * _holdSeconds);
    }

    /// <summary>Null if the unit takes what the source has, or else holds its own limit.</summary>
    private string? Yields(TrialRig rig, Watched end, double sun)
    {
        double bridgeVolts =
            unit.ReferenceVolts + end.MeanErrorVolts + ((unit.Filter.ResistanceOhms - unit.Control.DroopOhms) * end.MeanAmperes);
        double share = Math.Max(
            end.MeanAmperes / unit.CurrentLimitAmperes,
            bridgeVolts * end.MeanAmperes / (sun * unit.Source.WattsAt(unit.HeldInputVolts)));
        return rig.Trip is { } trip ? $"it trips: {trip.Cause}"
            : !Settles(unit) ? null
            : end.MeanAmperes > 1.06 * unit.CurrentLimitAmperes ? Text.Of($"it passes its limit with {end.MeanAmperes:0.0#} A")
            : share < LeastYieldShare ? Text.Of($"it takes only {share * 100:0} % of what it could")
            : end.InputSwingVolts > (0.1 * unit.Source.Volts) + (2 * unit.Source.RippleVolts)
                ? Text.Of($"the input swings by {end.InputSwingVolts:0.0} V")
            : null;
    }
}
