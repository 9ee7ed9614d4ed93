namespace Plugbuck.Scenarios.Model;

/// <summary>What feeds the bridge: a voltage or a solar panel, behind a lead, with a capacitor on the rail.</summary>
/// <param name="Volts">Without load.</param>
/// <param name="ResistanceOhms">Of the source and its lead.</param>
/// <param name="CapacitanceFarads">On the rail.</param>
/// <param name="CanSink">False if no current can flow back into it.</param>
internal sealed record InputSource(double Volts, double ResistanceOhms, double CapacitanceFarads, bool CanSink)
{
    private const int Halvings = 60;

    /// <summary>The amplitude of a sine on top of the voltage, as a rectifier leaves.</summary>
    internal double RippleVolts { get; init; }

    internal double RippleHertz { get; init; } = 100;

    internal double InductanceHenries { get; init; }

    /// <summary>A laboratory supply's limit.</summary>
    internal double LimitAmperes { get; init; } = double.PositiveInfinity;

    internal SolarPanel? Panel { get; init; }

    /// <summary>True if the unit's own current cannot move the rail down.</summary>
    internal bool IsStiff => ResistanceOhms == 0 && InductanceHenries == 0 && !IsLimited;

    /// <summary>True if the rail can leave <see cref="Volts"/> without an event: it can sag, ripple or be pumped up.</summary>
    internal bool CanMove => !IsStiff || !CanSink || RippleVolts > 0;

    /// <summary>True if it turns into a current source when it is asked for too much.</summary>
    internal bool IsLimited => Panel is not null || double.IsFinite(LimitAmperes);

    /// <summary>The steady current into a rail that is held at the given voltage, in full sun.</summary>
    internal double AmperesAt(double railVolts) => railVolts >= Volts ? 0 : Math.Min(
        LimitAmperes,
        Panel?.AmperesInto(railVolts, ResistanceOhms) ?? (Volts - railVolts) / ResistanceOhms);

    /// <summary>The rail voltage, no lower than the given one, at which it gives most.</summary>
    internal double PeakVolts(double leastVolts)
    {
        (double low, double high) = (leastVolts, Volts);
        for (int halving = 0; halving < Halvings; halving++)
        {
            (double middle, double nudge) = ((low + high) / 2, (high - low) / 100);
            (low, high) = WattsAt(middle + nudge) >= WattsAt(middle - nudge) ? (middle - nudge, high) : (low, middle + nudge);
        }

        return low;
    }

    internal double WattsAt(double railVolts) => railVolts * AmperesAt(railVolts);

    /// <summary>Where the rail settles under the given power; at <see cref="PeakVolts"/> if that is more than it has.</summary>
    internal double VoltsUnder(double watts, double leastVolts)
    {
        if (watts <= 0)
        {
            return CanSink ? Volts - (ResistanceOhms * watts / Volts) : Volts;
        }

        (double low, double high) = (PeakVolts(leastVolts), Volts);
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = WattsAt(middle) >= watts ? (middle, high) : (low, middle);
        }

        return high;
    }
}
