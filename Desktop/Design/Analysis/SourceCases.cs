using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>All that a unit's stability on its source depends on, and the loops in which it must be stable.</summary>
internal sealed record SourceCases(
    SampledStage Stage,
    InputSource Source,
    double Volts,
    double LimitAmperes,
    double FloorVolts,
    bool IsNative)
{
    // At its greatest power a source has no voltage to spare, so the law is judged a little short of it.
    private const double RegulatedShareOfPeak = 0.9;
    private const double BatteryShareOfLoadOhms = 0.01;
    private const int RoundsInMean = 16;

    internal static SourceCases Of(Unit unit) => new(
        SampledStage.Of(unit),
        unit.Source with { RippleVolts = 0 },
        unit.ReferenceVolts,
        unit.CurrentLimitAmperes,
        unit.LeastInputVolts,
        unit.Timing.IsNative);

    /// <summary>Idle, at its heaviest load, and at the floor if the source can be taken there.</summary>
    internal IEnumerable<SourcePoint> Points()
    {
        double peakWatts = Source.WattsAt(Source.PeakVolts(FloorVolts));
        double wantedWatts = Volts * LimitAmperes;
        yield return PointAt(0);
        yield return PointAt(Math.Min(wantedWatts, RegulatedShareOfPeak * peakWatts));
        if (Source.IsLimited || peakWatts < wantedWatts)
        {
            double amperes = Math.Min(LimitAmperes, Source.WattsAt(FloorVolts) / Volts);
            yield return new(FloorVolts, Volts, amperes, Source.IsLimited ? double.PositiveInfinity : Source.ResistanceOhms)
            {
                IsHeld = true,
            };
        }
    }

    /// <summary>At each point alone, on a resistor and on a battery near and far; as labelled and at both ends of the tolerances.</summary>
    internal IEnumerable<SourceLoop> Loops() =>
        from point in Points()
        from bus in BusesAt(point)
        from scale in (double[])[1, 1 - Stage.Tolerance, 1 + Stage.Tolerance]
        from isQuick in (bool[])[false, true]
        select new SourceLoop(
            Stage with
            {
                Filter = Stage.Filter.Scaled(scale, scale),
                DelayPeriods = Stage.DelayPeriods * (isQuick && !IsNative ? Timing.ShortestDelayFraction : 1),
            },
            Source with { CapacitanceFarads = scale * Source.CapacitanceFarads },
            point,
            bus)
        {
            MeanSeconds = RoundsInMean * Math.Max(1e-3, Stage.PeriodSeconds) * (isQuick ? 1 : 4),
            InputIsACycleOld = IsNative && !isQuick,
        };

    private SourcePoint PointAt(double watts)
    {
        double railVolts = Source.VoltsUnder(watts, FloorVolts);
        double panelVolts = railVolts + (Source.ResistanceOhms * watts / railVolts);
        return new(railVolts, Volts, watts / Volts, Source.ResistanceOhms + (-1 / Source.Panel?.At(panelVolts).Siemens ?? 0));
    }

    private IEnumerable<BusBranch?> BusesAt(SourcePoint point)
    {
        double batteryOhms = BatteryShareOfLoadOhms * Volts / LimitAmperes;
        BusBranch? alone = point.Amperes > 0 ? new(Volts / point.Amperes, 0) : null;
        return [alone, new(batteryOhms, 0), new(batteryOhms, Stage.Filter.InductanceHenries)];
    }
}
