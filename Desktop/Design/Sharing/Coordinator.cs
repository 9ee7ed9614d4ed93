using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Sharing;

/// <summary>
/// Trims the references of drooping units, once a period T:
/// <code>
///     trim_i += g [ Rd_i (w_i λ - I_i) + (V* - mean V) ]        λ = Σ Rd w I / Σ Rd w²        g = 0.8 T / (T + lag)
/// </code>
/// Through its droop Rd a trim moves a unit's current by at most trim / Rd, whatever the lines are, so no mode of the loop has
/// a gain over g. docs/sharing.md has the argument.
/// </summary>
internal sealed class Coordinator(SharingOptions options)
{
    /// <summary>The loop is stable while the gain times the mean delay in periods is under 1.</summary>
    private const double GainTimesDelay = 0.8;

    // Noise makes the firmware's limiter act from about here.
    private const double LimitedShare = 0.94;

    /// <summary>Why these units cannot be coordinated, and what to change; or null.</summary>
    internal string? WhyRefused(IReadOnlyList<SharingUnit> units)
    {
        if (units.Select(unit => unit.Refusal).OfType<string>().FirstOrDefault() is { } refusal)
        {
            return refusal;
        }

        if (units.FirstOrDefault(unit => unit.NominalVolts != units[0].NominalVolts) is { } odd)
        {
            return Text.Of($"{odd.Label} is made for {odd.NominalVolts} V and {units[0].Label} for {units[0].NominalVolts} V; ")
                + "coordinate only the units of one grid";
        }

        return units.Count > 0 && Math.Abs((options.Volts / units[0].NominalVolts) - 1 ?? 0) > 0.25
            ? Text.Of($"{options.Volts} V is out of reach of units made for {units[0].NominalVolts} V")
            : null;
    }

    /// <summary>Gives each unit that has a reading its next trim, and forgets the trims of the others.</summary>
    /// <param name="units">All that it knows.</param>
    /// <param name="periodSeconds">The time between updates, as it really is.</param>
    internal void Update(IReadOnlyList<SharingUnit> units, double periodSeconds)
    {
        foreach (SharingUnit absent in units.Where(unit => unit.Reading is null))
        {
            absent.TrimVolts = null;
        }

        SharingUnit[] running = [.. units.Where(unit => unit.Reading is not null)];
        if (running.Length == 0)
        {
            return;
        }

        // A unit that is held cannot follow, and would bias the rest if it counted.
        SharingUnit[] inRange = Preferring(running, unit => !unit.IsTrimAtBound);
        SharingUnit[] free = Preferring(inRange, unit => LimitedSide(unit.Reading!) == 0);
        double weights = free.Sum(unit => unit.DroopOhms * WeightOf(unit) * WeightOf(unit));
        double amperesPerWeight = weights > 0 ? free.Sum(unit => unit.DroopOhms * WeightOf(unit) * unit.Reading!.Amperes) / weights : 0;
        double errorVolts = (options.Volts ?? running[0].NominalVolts) - inRange.Average(unit => unit.Reading!.Volts);
        double gain = GainTimesDelay * periodSeconds / (periodSeconds + running.Max(unit => unit.LagSeconds));

        // With nobody to take the rest, evening out the shares would only waste the strongest source.
        bool hasTaker = Array.Exists(inRange, unit => LimitedSide(unit.Reading!) <= 0);

        // A unit that joins starts level with the others.
        double joiningVolts = inRange.Average(unit => unit.TrimVolts) ?? 0;
        foreach (SharingUnit unit in running)
        {
            double shortAmperes = (WeightOf(unit) * amperesPerWeight) - unit.Reading!.Amperes;
            bool keepsItsCurrent = !hasTaker && LimitedSide(unit.Reading) > 0;
            double stepVolts = gain * ((keepsItsCurrent ? 0 : unit.DroopOhms * shortAmperes) + errorVolts);
            bool windsUp = stepVolts * LimitedSide(unit.Reading) > 0;
            double trimVolts = (unit.TrimVolts ?? joiningVolts) + (windsUp ? 0 : stepVolts);
            unit.TrimVolts = Math.Clamp(trimVolts, -unit.LargestTrimVolts, unit.LargestTrimVolts);
        }
    }

    private static double WeightOf(SharingUnit unit) => unit.Weight ?? unit.Reading!.ForwardLimitAmperes;

    private static SharingUnit[] Preferring(SharingUnit[] units, Predicate<SharingUnit> wanted) =>
        Array.FindAll(units, wanted) is [_, ..] found ? found : units;

    /// <summary>A unit that may not sink rests near zero, not under it.</summary>
    private static int LimitedSide(SharingReading reading) =>
        reading.IsSourceLimited || reading.Amperes >= LimitedShare * reading.ForwardLimitAmperes ? 1
        : reading.Amperes <= (0.01 * reading.ForwardLimitAmperes) - (LimitedShare * reading.ReverseLimitAmperes) ? -1
        : 0;
}
