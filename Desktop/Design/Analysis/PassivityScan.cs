using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>Searches all frequencies, filter tolerances and delays for the least conductance that a sampled unit shows.</summary>
internal sealed class PassivityScan
{
    // Below this share of the rate, the coupling between images is ignored (docs/theory.md, Aliasing).
    private const double LowestCoupledShare = 0.02;
    private const int MostCoupledImages = 48;

    private readonly List<(SampledStage Corner, double RadiansPerSecond, AliasFamily Family)> _points = [];
    private readonly double _samplingRadiansPerSecond;
    private readonly int _coupled;
    private readonly int _members;

    private PassivityScan(SampledStage stage, int inductors, int steps, int leastMembers, double depth)
    {
        double sampling = _samplingRadiansPerSecond = 2 * Math.PI / stage.PeriodSeconds;

        // Two images lie in each multiple of the rate. Past four times its resonance the filter passes a fifteenth.
        double reach = SampledStage.SamplesPerResonance * stage.HighestResonanceRadiansPerSecond;
        _coupled = (int)Math.Clamp(Math.Ceiling(2 * reach / sampling), 2, MostCoupledImages);
        _members = Math.Max(_coupled + 1, leastMembers);
        double lowest = Math.Min(stage.Filter.ResonanceRadiansPerSecond, sampling) / depth;
        double[] band =
        [
            .. Enumerable.Range(1, steps)
                .SelectMany(step => new[] { sampling / 2 * step / steps, lowest * Math.Pow(sampling / 2 / lowest, (step - 1.0) / steps) })
                .Append(sampling * LowestCoupledShare * (1 + 1e-9))
                .Order(),
        ];

        // Between the inductor's falling conductance and the ESR's rising one lies a valley, which may be above every image.
        double[] tail = [.. Enumerable.Range(1, steps / 4).Select(step => sampling * _members / 2 * Math.Pow(1000, 4.0 * step / steps))];
        int delays = (inductors + 1) / 2;

        // The real part falls with C through the ESR, and in no other way. Over a range of ESR it is least at an end.
        foreach (SampledStage corner in
            from inductor in Enumerable.Range(0, inductors)
            from delay in Enumerable.Range(0, delays)
            from esrOhms in stage.EsrsOhms
            let scale = 1 + (stage.Tolerance * ((2.0 * inductor / (inductors - 1)) - 1))
            select stage with
            {
                Filter = stage.Filter.Scaled(scale, 1 - stage.Tolerance) with { EsrOhms = esrOhms },
                DelayPeriods = stage.DelayPeriods * double.Lerp(1, Timing.ShortestDelayFraction, (double)delay / (delays - 1)),
            })
        {
            _points.AddRange(
                band.Concat(corner.Filter.EsrOhms > 0 ? tail : []).Select(frequency => (corner, frequency, At(corner, frequency))));
        }
    }

    /// <summary>For the certificate.</summary>
    internal static PassivityScan Fine(SampledStage stage) => new(stage, inductors: 5, steps: 200, leastMembers: 7, depth: 1e4);

    /// <summary>For the design search, which checks its result with a fine scan. An ESR outweighs the higher images.</summary>
    internal static PassivityScan Coarse(SampledStage stage) =>
        new(stage, inductors: 3, steps: 24, leastMembers: stage.Filter.EsrOhms > 0 ? 3 : 7, depth: 100);

    /// <summary>The least conductance on the scan's own frequencies, or the ceiling if that is less.</summary>
    internal double LeastSiemens(LawGains gains, double ceilingSiemens)
    {
        double least = ceilingSiemens;
        foreach ((_, _, AliasFamily family) in _points)
        {
            least = Math.Min(least, family.Least(gains, least).Siemens);
        }

        return least;
    }

    /// <summary>The least conductance and where it lies, with every dip followed to its bottom.</summary>
    internal (double Siemens, double Hertz) FindLeast(LawGains gains, Func<double, double>? addedSiemens = null)
    {
        (double Siemens, double RadiansPerSecond) least = (double.PositiveInfinity, 0);
        double[] values = [.. _points.Select(point => Consider(point.Family))];
        for (int index = 1; index < values.Length - 1; index++)
        {
            SampledStage corner = _points[index].Corner;
            (double from, double to) = (_points[index - 1].RadiansPerSecond, _points[index + 1].RadiansPerSecond);
            for (int step = 0; step < 12 && from < to && values[index] <= values[index - 1] && values[index] < values[index + 1]; step++)
            {
                (double near, double far) = (double.Lerp(from, to, 0.4), double.Lerp(from, to, 0.6));
                (from, to) = Consider(At(corner, near)) < Consider(At(corner, far)) ? (from, far) : (near, to);
            }
        }

        return (least.Siemens, least.RadiansPerSecond / (2 * Math.PI));

        double Consider(AliasFamily family)
        {
            (double Siemens, double RadiansPerSecond) own = family.Least(gains, addedSiemens: addedSiemens);
            least = own.Siemens < least.Siemens ? own : least;
            return own.Siemens;
        }
    }

    private AliasFamily At(SampledStage corner, double radiansPerSecond) => (radiansPerSecond / _samplingRadiansPerSecond) switch
    {
        < LowestCoupledShare => new(corner, radiansPerSecond, _members),
        <= 0.5 + 1e-9 => new(corner, radiansPerSecond, _members, _coupled),
        _ => new(corner, radiansPerSecond),
    };
}
