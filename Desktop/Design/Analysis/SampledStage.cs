using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>All of a unit's hardware that small signals see, with the ranges that its certificate covers.</summary>
internal sealed record SampledStage(
    Filter Filter,
    double Tolerance,
    double GreatestEsrOhms,
    double PeriodSeconds,
    double DelayPeriods,
    double LagSeconds,
    double DroopOhms)
{
    /// <summary>With fewer samples in a cycle of its resonance, the delay leaves no way to damp a filter.</summary>
    internal const double SamplesPerResonance = 4;

    /// <summary>How long after the current the voltage is sampled; never after the duty, whatever rate or delay is tried.</summary>
    internal double SkewSeconds { get => Math.Min(field, DelayPeriods * PeriodSeconds); init; }

    internal double HighestResonanceRadiansPerSecond => Filter.ResonanceRadiansPerSecond / (1 - Tolerance);

    internal bool IsFast => SamplesPerResonance * HighestResonanceRadiansPerSecond * PeriodSeconds > 2 * Math.PI;

    /// <summary>From a change at the sensors to the middle of the output that answers it.</summary>
    internal double ReactionSeconds => ((DelayPeriods + 0.5) * PeriodSeconds) + LagSeconds;

    internal IEnumerable<double> EsrsOhms => new[] { Filter.EsrOhms, GreatestEsrOhms }.Distinct();

    internal static SampledStage Of(Unit unit) => new(
        unit.Filter,
        unit.FilterTolerance,
        unit.GreatestEsrOhms ?? unit.Filter.EsrOhms,
        unit.Timing.PeriodSeconds,
        unit.DelayPeriods,
        unit.Sensors.LagSeconds,
        unit.Control.DroopOhms)
    {
        SkewSeconds = unit.SkewSeconds,
    };

    /// <summary>The stage at each end of its L, C, ESR and delay.</summary>
    internal IEnumerable<SampledStage> Corners() =>
        from inductance in (double[])[1 - Tolerance, 1 + Tolerance]
        from capacitance in (double[])[1 - Tolerance, 1 + Tolerance]
        from esrOhms in EsrsOhms
        from delay in (double[])[1, Timing.ShortestDelayFraction]
        select this with
        {
            Filter = Filter.Scaled(inductance, capacitance) with { EsrOhms = esrOhms },
            DelayPeriods = DelayPeriods * delay,
        };

    internal LinearPlant Plant(double loadSiemens) => new([Filter], [loadSiemens], [], [LagSeconds]);

    /// <summary>Alone with a load of the given slope.</summary>
    internal Poles PolesWith(LawGains gains, double loadSiemens) => PolesWith(gains, Plant(loadSiemens));

    internal Poles PolesWith(LawGains gains, LinearPlant plant) =>
        SampledGrid.PolesOf(plant, [new(gains, PeriodSeconds, DelayPeriods, DroopOhms, SkewSeconds)])!;
}
