using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>What calculation says about a unit's source.</summary>
internal static class SourceFindings
{
    // A metre of 10 mm² pair has about 0.7 µH and 3.5 mΩ.
    private const double LeadSeconds = 200e-6;
    private const double SearchRatio = 1.6;
    private const int SearchSteps = 16;

    internal static IEnumerable<Finding> Cautions(Unit unit)
    {
        InputSource source = unit.Source;
        if (unit.IsSourceWeak)
        {
            double loadWatts = unit.ReferenceVolts * unit.AllLoads.Max(load => load.AmperesAt(unit.ReferenceVolts, unit.NominalVolts));
            double watts = unit.ReferenceVolts * unit.MostAmperes;
            yield return new(
                "source power",
                loadWatts < watts,
                false,
                Text.Of($"at an input of {unit.HeldInputVolts:0.#} V it gives {unit.MostAmperes:G3} A, or {watts:0} W; ")
                    + Text.Of($"its own load takes up to {loadWatts:0} W"),
                "the voltage falls, unless a battery or another unit holds the bus");
        }

        double peakVolts = source.PeakVolts(0);
        if (source.Panel is not null && unit.IsSourceWeak && source.WattsAt(unit.HeldInputVolts) < 0.95 * source.WattsAt(peakVolts))
        {
            yield return new(
                "greatest power",
                false,
                false,
                Text.Of($"the panel gives {source.WattsAt(unit.HeldInputVolts):0} W there, ")
                    + Text.Of($"and {source.WattsAt(peakVolts):0} W at {peakVolts:0.#} V"),
                peakVolts > unit.LeastInputVolts
                    ? "set control.track_power = true"
                    : "the unit cannot work that low; lower its floor and trips.input_min_V, or put more cells in series");
        }

        if (source.IsLimited && !source.CanSink && unit.ReverseLimitAmperes > 0)
        {
            yield return new(
                "reverse current",
                false,
                false,
                Text.Of($"it may sink {unit.ReverseLimitAmperes:0.#} A, and its source cannot: a higher bus would pump its input up"),
                "beside a battery or another unit, set reverse_current_limit_A = 0");
        }
    }

    /// <summary>For a file without a source: how far from stiff the real one may be, with the settings of a stiff one.</summary>
    internal static Finding Assumed(Unit unit, LawGains gains)
    {
        double share = InputFeedforward.For(unit, gains).Share;
        double mostOhms = (unit.Source.Volts - unit.LeastInputVolts) * unit.LeastInputVolts / unit.BridgeWatts(unit.CurrentLimitAmperes);
        double ohms = Largest(ohms => unit.Source with { ResistanceOhms = ohms });
        double leadOhms = Largest(ohms => unit.Source with { ResistanceOhms = ohms, InductanceHenries = ohms * LeadSeconds });
        return new(
            "source",
            true,
            false,
            $"assumed stiff; with {Text.Prefixed(unit.Source.CapacitanceFarads, "F")} at its input it bears {Text.Prefixed(ohms, "ohm")}, "
                + $"or a lead of {Text.Prefixed(leadOhms * LeadSeconds, "H")} and {Text.Prefixed(leadOhms, "ohm")}",
            "");

        // Upward, since a long lead may be stable where a shorter one is not.
        double Largest(Func<double, InputSource> sourceOf) => Enumerable.Range(0, SearchSteps + 1)
            .Select(step => Advised.RoundedDown(mostOhms / Math.Pow(SearchRatio, SearchSteps - step)))
            .TakeWhile(ohms => IsStableOn(sourceOf(ohms)))
            .LastOrDefault();

        // A large swing is corrected whole.
        bool IsStableOn(InputSource source) => (SourceCases.Of(unit) with { Source = source }).Loops()
            .All(loop => loop.PolesWith(gains, 1).AreStable && (share == 1 || loop.PolesWith(gains, share).AreStable));
    }

    /// <summary>The input filter against the unit's negative resistance, at the worst of the loops.</summary>
    internal static Finding InputFilter(Unit unit, LawGains gains)
    {
        double share = InputFeedforward.For(unit, gains).Share;
        Poles worst = SourceCases.Of(unit).Loops()
            .SelectMany(loop => new[] { 0, share }.Distinct().Select(each => loop.PolesWith(gains, each)))
            .MaxBy(poles => poles.Radius)!;
        return new(
            "input filter",
            worst.AreStable,
            true,
            worst.AreStable
                ? $"stable on its source with {Text.Prefixed(unit.Source.CapacitanceFarads, "F")}; "
                    + Text.Of($"each cycle corrects {share * 100:0} % of an input swing")
                : $"with {Text.Prefixed(unit.Source.CapacitanceFarads, "F")} at its input, a swing grows "
                    + Text.Of($"at {worst.GrowthPerSecond:0.#} /s"),
            "");
    }
}
