using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Synthesis;

/// <summary>
/// The coordinates in which gains are searched. They say what the law does at low frequency, so that moving f alone changes only
/// its filtering. Each is logarithmic away from zero, since good gains span three decades from one stage to the next.
/// </summary>
internal sealed class GainSpace(Filter filter)
{
    private const double Knee = 0.1;

    internal double[] PointOf(LawGains gains) =>
    [
        Math.Asinh(gains.AOhms / (1 + gains.F) / filter.ImpedanceOhms / Knee),
        Math.Asinh((gains.B + gains.H) / (1 + gains.F) / Knee),
        Math.Log(Math.Max(gains.CPerSecond / (1 + gains.F), 1e-3) / filter.ResonanceRadiansPerSecond),
        Math.Log(Math.Max(1 + gains.F, 1e-3)),
        Math.Asinh(-gains.H / (1 + gains.F) / Knee),
    ];

    internal LawGains GainsAt(double[] point)
    {
        double scale = Math.Exp(point[3]);
        double pastError = -scale * Knee * Math.Sinh(point[4]);
        return new(
            scale * Knee * Math.Sinh(point[0]) * filter.ImpedanceOhms,
            (scale * Knee * Math.Sinh(point[1])) - pastError,
            scale * Math.Exp(point[2]) * filter.ResonanceRadiansPerSecond,
            scale - 1,
            pastError);
    }

    /// <summary>From weak laws to strong ones, and from heavy smoothing to none.</summary>
    internal IEnumerable<LawGains> Scattered(int count)
    {
        Random random = new(1);
        for (int index = 0; index < count; index++)
        {
            yield return GainsAt([Between(-0.5, 3), Between(-1.5, 4), Between(-5, 0), Between(-3, 0.5), Between(-1, 5)]);
        }

        double Between(double least, double greatest) => double.Lerp(least, greatest, random.NextDouble());
    }
}
