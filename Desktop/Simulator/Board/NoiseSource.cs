using MathNet.Numerics.Distributions;

namespace Plugbuck.Simulator.Board;

/// <summary>Seeded noise from SplitMix64 and a table. A library's Gaussian sampler took a sixth of a large run.</summary>
internal sealed class NoiseSource(long seed)
{
    private const int Bins = 1024;
    private const int TailBins = 4;

    private static readonly float[] Quantiles =
    [
        .. Enumerable.Range(0, Bins).Select(bin => (float)Normal.InvCDF(0, 1, (bin + 0.5) / Bins)),
    ];

    private ulong _state = Mix((ulong)seed);

    /// <summary>Strictly between 0 and 1.</summary>
    internal double Uniform() => ((long)(Mix(_state += 0x9E3779B97F4A7C15) >> 12) + 0.5) / (1L << 52);

    /// <summary>The tails are exact, because rare large values are what cause false trips.</summary>
    internal double Gaussian()
    {
        double uniform = Uniform();
        int bin = (int)(uniform * Bins);
        return bin is >= TailBins and < Bins - TailBins ? Quantiles[bin] : Normal.InvCDF(0, 1, uniform);
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
