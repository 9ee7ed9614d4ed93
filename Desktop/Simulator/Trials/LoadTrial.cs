using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Trials;

/// <summary>What went wrong in a trial.</summary>
internal sealed record Miss(string Detail, bool IsTrip);

/// <summary>Starts a unit, and takes it from no load to 90 % and into overload, as labelled and at two ends of its tolerances.</summary>
internal static class LoadTrial
{
    private const double VoltageShare = 0.01;
    private const double SwingShare = 0.02;
    private const double LimitShare = 0.06;
    private const double JudgedShare = 0.3;

    // Other noise gives other extremes, so the labelled stage must keep this much in hand.
    private const double Strictness = 0.85;

    private static readonly double[] Levels = [0.25, 0.75, 1.2, 0.75, 0.25, 0, 0.1, 0.9, 1.25, 0.5, 0.9, 0.1];

    /// <summary>The first miss, or null.</summary>
    /// <param name="unit">As <see cref="TrialRig.Alone"/> leaves it.</param>
    /// <param name="gains">Its law.</param>
    /// <param name="abrupt">False ramps each change of load.</param>
    internal static Miss? Run(Unit unit, LawGains gains, bool abrupt)
    {
        (double less, double more) = (1 - unit.FilterTolerance, 1 + unit.FilterTolerance);
        Filter ringing = unit.Filter.Scaled(more, less);
        Filter rippling = unit.Filter.Scaled(less, more) with { EsrOhms = unit.GreatestEsrOhms ?? unit.Filter.EsrOhms };
        return Start(unit, gains)
            ?? Sweep(unit, gains, abrupt, seed: 1, Strictness, "")
            ?? Sweep(unit with { ActualFilter = ringing }, gains, abrupt, seed: 2, 1, ", with the most L and least C")
            ?? Sweep(unit with { ActualFilter = rippling }, gains, abrupt, seed: 3, 1, ", with the least L and most C and ESR");
    }

    /// <summary>How long a unit has for each load: 550 periods, or as long as its filter, its source or its soft start needs.</summary>
    internal static double HoldSeconds(Unit unit) =>
        ((double[])
        [
            0.19,
            550 * unit.Timing.PeriodSeconds,
            12 * Math.PI / unit.Filter.ResonanceRadiansPerSecond,
            0.6 * unit.Filter.CapacitanceFarads * unit.NominalVolts / unit.CurrentLimitAmperes,
            Math.Min(3, 10 * unit.Source.ResistanceOhms * unit.Source.CapacitanceFarads),
        ]).Max() + Math.Max(0, (unit.Control.SoftStartSeconds - 0.5) / 2);

    private static Miss? Start(Unit unit, LawGains gains)
    {
        TrialRig rig = new(unit, gains, 0.5, StartMode.Cold);
        for (int wait = 0; wait < 6 && rig.Trip is null && !rig.IsRunning; wait++)
        {
            rig.Run(unit.Control.SoftStartSeconds + HoldSeconds(unit));
        }

        return rig.Trip is { } trip ? new($"trips in a start at half load: {trip.Cause}", IsTrip: true)
            : rig.IsRunning ? null
            : new("does not finish a start at half load", IsTrip: false);
    }

    private static Miss? Sweep(Unit unit, LawGains gains, bool abrupt, int seed, double strictness, string corner)
    {
        TrialRig rig = new(unit, gains, Levels[0], seed: seed);
        double holdSeconds = HoldSeconds(unit);
        double rampSeconds = abrupt ? 0 : holdSeconds / 2;
        for (int index = 0; index < Levels.Length; index++)
        {
            double level = Levels[index];
            rig.SetLoad(level, rampSeconds);
            rig.Run(rampSeconds + ((1 - JudgedShare) * holdSeconds));

            // Without load the filter rings most, and the largest swing takes a while to come.
            Watched end = rig.Watch(level == 0 ? 2 * holdSeconds : JudgedShare * holdSeconds);
            if (rig.Trip is { } trip)
            {
                double before = Levels[Math.Max(0, index - 1)];
                string change = Text.Of($"{(abrupt ? "step" : "ramp")} from {before * 100:0} to {level * 100:0} % load");
                return new($"trips on a {change}{corner}: {trip.Cause}", IsTrip: true);
            }

            if (Judge(unit, level, end, strictness) is { } miss)
            {
                return new(Text.Of($"at {level * 100:0} % load{corner}, {miss}"), IsTrip: false);
            }
        }

        return null;
    }

    private static string? Judge(Unit unit, double level, Watched end, double strictness)
    {
        if (level > 1)
        {
            double share = end.MeanAmperes / unit.CurrentLimitAmperes;
            return Math.Abs(share - 1) <= strictness * LimitShare ? null : Text.Of($"the current is {share * 100:0} % of its limit");
        }

        // Without load, nothing takes a unit that may not sink back down.
        double error =
            (level == 0 && unit.ReverseLimitAmperes == 0 ? Math.Min(0, end.MeanErrorVolts) : end.MeanErrorVolts) / unit.ReferenceVolts;
        double swing = end.SwingVolts / unit.ReferenceVolts;
        return Math.Abs(error) > strictness * VoltageShare ? Text.Of($"the voltage is {error * 100:+0.0;-0.0} % off")
            : swing > strictness * SwingShare ? Text.Of($"the voltage hunts by {swing * 100:0.0} % peak to peak")
            : null;
    }
}
