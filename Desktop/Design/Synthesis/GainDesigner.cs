using System.Collections.Concurrent;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Synthesis;

/// <summary>Designs a unit's gains from that unit's data alone.</summary>
internal sealed class GainDesigner
{
    private readonly ConcurrentDictionary<DesignBrief, Lazy<LawGains>> _designs = new();

    /// <summary>The gains of all units, in their order.</summary>
    internal static LawGains[] GainsFor(IReadOnlyList<Unit> units, GainSource source)
    {
        if (source == GainSource.Given)
        {
            return [.. units.Select(LawGains.GivenFor)];
        }

        GainDesigner designer = new();
        LawGains[] gains = new LawGains[units.Count];
        _ = Parallel.For(0, units.Count, index => gains[index] = designer.Design(units[index]));
        return gains;
    }

    /// <summary>The best gains found, rounded for the chip. They may still fail the certificate, which has the last word.</summary>
    internal LawGains Design(Unit unit) => Design(DesignBrief.For(unit));

    private LawGains Design(DesignBrief brief) => _designs.GetOrAdd(brief, _ => new(() =>
    {
        // Gains for the other engine mean nothing here, but those of a quieter tuning are a start.
        LawGains? quieter = brief.Plainer is { } plainer && plainer.Stage == brief.Stage ? Design(plainer) : null;
        return new LawDesign(brief, quieter, LeastPlainerDipVolts(brief)).Run();
    })).Value;

    private double LeastPlainerDipVolts(DesignBrief brief) => brief.Plainer is { } plainer
        ? Math.Min(plainer.DipModel().VoltsWith(Design(plainer)), LeastPlainerDipVolts(plainer))
        : double.PositiveInfinity;
}
