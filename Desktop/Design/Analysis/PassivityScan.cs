using Plugbuck.Design.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>Searches all frequencies, filter tolerances and delays for the least conductance that a sampled unit shows.</summary>
internal sealed class PassivityScan
{
    // Below this share of the rate, the mirror's coupling is ignored (docs/theory.md, Aliasing).
    private const double LowestPairedShare = 0.02;

    private readonly List<Point> _points = [];
    private readonly double _periodSeconds;
    private readonly double _droopOhms;

    private PassivityScan(Filter filter, double tolerance, Timing timing, double droopOhms, int corners, int steps, int images)
    {
        _periodSeconds = timing.PeriodSeconds;
        _droopOhms = droopOhms;
        double sampling = 2 * Math.PI / _periodSeconds;
        double lowest = Math.Min(filter.ResonanceRadiansPerSecond, sampling) / (images > 1 ? 1e4 : 100);
        double[] band =
        [
            .. Enumerable.Range(1, steps)
                .SelectMany(step => new[] { sampling / 2 * step / steps, lowest * Math.Pow(sampling / 2 / lowest, (step - 1.0) / steps) })
                .Append(sampling * LowestPairedShare * (1 + 1e-9))
                .Order(),
        ];
        for (int inductor = 0; inductor < corners; inductor++)
        {
            // The real part falls with C through the ESR, and in no other way.
            Filter corner = filter.Scaled(1 + (tolerance * ((2.0 * inductor / (corners - 1)) - 1)), 1 - tolerance);
            int delays = (corners + 1) / 2;
            for (int delay = 0; delay < delays; delay++)
            {
                double delayPeriods = timing.DelayPeriods * double.Lerp(1, Timing.ShortestDelayFraction, (double)delay / (delays - 1));
                _points.AddRange(band.Select(frequency => At(corner, delayPeriods, frequency)));
                for (int image = 1; image <= images; image++)
                {
                    IEnumerable<double> upper = band.Where((_, index) => index % 3 == 0);
                    _points.AddRange(upper.Select(frequency => At(corner, delayPeriods, (image * sampling) - frequency)));
                    _points.AddRange(upper.Select(frequency => At(corner, delayPeriods, (image * sampling) + frequency)));
                }
            }
        }
    }

    /// <summary>For the certificate.</summary>
    internal static PassivityScan Fine(Unit unit) =>
        new(unit.Filter, unit.FilterTolerance, unit.Timing, unit.Control.DroopOhms, corners: 5, steps: 200, images: 3);

    /// <summary>For the design search, which checks its result with a fine scan.</summary>
    internal static PassivityScan Coarse(Filter filter, double tolerance, Timing timing, double droopOhms) =>
        new(filter, tolerance, timing, droopOhms, corners: 3, steps: 24, images: 1);

    /// <summary>The least conductance on the scan's own frequencies.</summary>
    internal double LeastSiemens(LawGains gains)
    {
        double least = double.PositiveInfinity;
        foreach (Point point in _points)
        {
            least = Math.Min(least, point.Siemens(gains, _droopOhms));
        }

        return least;
    }

    /// <summary>The least conductance and where it lies, with every dip followed to its bottom.</summary>
    internal (double Siemens, double Hertz) FindLeast(LawGains gains)
    {
        double[] values = [.. _points.Select(point => point.Siemens(gains, _droopOhms))];
        (double Siemens, double RadiansPerSecond) least = (double.PositiveInfinity, 0);
        for (int index = 0; index < values.Length; index++)
        {
            Point point = _points[index];
            Consider(values[index], point.RadiansPerSecond);
            if (index == 0 || index == values.Length - 1 || values[index] > values[index - 1] || values[index] >= values[index + 1])
            {
                continue;
            }

            double from = _points[index - 1].RadiansPerSecond;
            double to = _points[index + 1].RadiansPerSecond;
            for (int step = 0; step < 12; step++)
            {
                double near = double.Lerp(from, to, 0.4);
                double far = double.Lerp(from, to, 0.6);
                (from, to) = Probe(point, near) < Probe(point, far) ? (from, far) : (near, to);
            }
        }

        return (least.Siemens, least.RadiansPerSecond / (2 * Math.PI));

        double Probe(Point beside, double frequency) =>
            Consider(At(beside.Filter, beside.DelayPeriods, frequency).Siemens(gains, _droopOhms), frequency);

        double Consider(double siemens, double frequency)
        {
            least = siemens < least.Siemens ? (siemens, frequency) : least;
            return siemens;
        }
    }

    private Point At(Filter filter, double delayPeriods, double radiansPerSecond)
    {
        double sampling = 2 * Math.PI / _periodSeconds;
        bool paired = radiansPerSecond >= sampling * LowestPairedShare && radiansPerSecond <= sampling / 2 * (1 + 1e-9);
        UnitAdmittance own = new(filter, _periodSeconds, delayPeriods, radiansPerSecond);
        return new(
            filter,
            delayPeriods,
            radiansPerSecond,
            own,
            paired ? new(filter, _periodSeconds, delayPeriods, sampling - radiansPerSecond) : own,
            paired);
    }

    private sealed class Point(
        Filter filter,
        double delayPeriods,
        double radiansPerSecond,
        UnitAdmittance own,
        UnitAdmittance mirror,
        bool paired)
    {
        internal Filter Filter => filter;

        internal double DelayPeriods => delayPeriods;

        internal double RadiansPerSecond => radiansPerSecond;

        internal double Siemens(LawGains gains, double droopOhms) =>
            paired ? own.PairSiemens(mirror, gains, droopOhms) : own.Siemens(gains, droopOhms).Real;
    }
}
