using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Board;

/// <summary>A unit's source, its lead, and the capacitor from which the bridge draws.</summary>
internal sealed class InputRail(InputSource source)
{
    private readonly bool _isHeld = source is { IsStiff: true, CanSink: true };
    private double _sourceVolts = source.Volts;
    private SolarPanel? _panel = source.Panel;
    private (double From, double To, double FromSeconds, double Seconds) _sun = (1, 1, 0, 0);

    internal double Volts { get; private set; } = source.Volts;

    /// <summary>In the lead. It is not followed on a rail that cannot move.</summary>
    internal double Amperes { get; private set; }

    /// <summary>The source's own voltage, without load or ripple.</summary>
    internal double OpenVolts => _sourceVolts;

    internal bool IsLost { get; set; }

    /// <summary>True while nothing but an event can change the voltage.</summary>
    internal bool StandsStill => _isHeld && !IsLost && source.RippleVolts == 0;

    /// <summary>The longest step that follows the rail's ringing, against the lead and against the filter's inductor.</summary>
    internal static double LongestStepSeconds(Unit unit)
    {
        InputSource source = unit.Source;
        if (source.IsStiff)
        {
            return double.PositiveInfinity;
        }

        // A lead that rings far above the loop's rate cannot meet the loop, and is damped by the step instead.
        double leadSeconds = Math.Sqrt(source.InductanceHenries * source.CapacitanceFarads);
        bool rings = leadSeconds > Math.Max(source.ResistanceOhms * source.CapacitanceFarads / 2, unit.Timing.PeriodSeconds / 100);
        return 0.2 * Math.Min(Math.Sqrt(unit.PlantFilter.InductanceHenries * source.CapacitanceFarads), rings ? leadSeconds : 1);
    }

    /// <summary>For a panel this is the open voltage, and the whole curve moves with it.</summary>
    internal void SetSourceVolts(double volts) => (_sourceVolts, _panel) = (volts, source.Panel?.OpenAt(Math.Max(volts, 1e-3)));

    internal void SetSun(double sun, double fromSeconds, double rampSeconds) => _sun = (SunAt(fromSeconds), sun, fromSeconds, rampSeconds);

    internal double SunAt(double seconds) => seconds >= _sun.FromSeconds + _sun.Seconds
        ? _sun.To
        : double.Lerp(_sun.From, _sun.To, Math.Max(0, seconds - _sun.FromSeconds) / Math.Max(_sun.Seconds, 1e-9));

    /// <summary>Starts in mid-operation.</summary>
    internal void AssumeGiving(double watts, double leastVolts)
    {
        Volts = source.VoltsUnder(watts, leastVolts);
        Amperes = watts > 0 ? Math.Min(watts / Volts, source.AmperesAt(Math.BitDecrement(Volts))) : source.CanSink ? watts / Volts : 0;
    }

    internal void Advance(double drawnAmperes, double fromSeconds, double seconds)
    {
        double sourceVolts = SourceVoltsAt(fromSeconds + (seconds / 2));
        if (_isHeld && !IsLost)
        {
            Volts = sourceVolts;
            return;
        }

        // The trapezoidal rule keeps a lead's ringing as it is. What the step cannot follow takes the backward rule, which damps.
        double inertiaOhms = source.InductanceHenries / seconds;
        double capacitorOhms = seconds / source.CapacitanceFarads;
        double newShare = _panel is null && inertiaOhms > Math.Max(capacitorOhms, source.ResistanceOhms) ? 0.5 : 1;
        double oldAmperes = (1 - newShare) * Amperes;
        double unfedVolts = Volts + (capacitorOhms * (oldAmperes - drawnAmperes));

        // The source sees this voltage behind this resistance.
        double backVolts = double.Lerp(Volts, unfedVolts, newShare) + (source.ResistanceOhms * oldAmperes) - (inertiaOhms * Amperes);
        double ohms = inertiaOhms + (newShare * (source.ResistanceOhms + (newShare * capacitorOhms)));
        double amperes = _panel?.AmperesInto(backVolts, ohms, SunAt(fromSeconds), Amperes) ?? (sourceVolts - backVolts) / ohms;
        Amperes = IsLost ? 0 : Math.Min(source.CanSink ? amperes : Math.Max(0, amperes), source.LimitAmperes);
        Volts = Math.Max(0, unfedVolts + (capacitorOhms * newShare * Amperes));
    }

    private double SourceVoltsAt(double seconds) => source.RippleVolts == 0
        ? _sourceVolts
        : Math.Max(0, _sourceVolts + (source.RippleVolts * Math.Sin(2 * Math.PI * source.RippleHertz * seconds)));
}
