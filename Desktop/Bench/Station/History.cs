namespace Plugbuck.Bench.Station;

/// <summary>One poll of one unit. Its values are NaN where the unit fell silent, was late, or has no settings.</summary>
internal readonly record struct Sample(double Seconds, int Address, double Volts, double Amperes, double InputVolts);

/// <summary>The newest samples of all units, in a ring of fixed size.</summary>
internal sealed class History
{
    internal const double KeptSeconds = 600;

    // Ten minutes of ten units at the fastest polling.
    internal const int Capacity = 30_000;

    private readonly Sample[] _ring = new Sample[Capacity];
    private long _count;

    internal void Add(Sample sample)
    {
        lock (_ring)
        {
            _ring[_count++ % Capacity] = sample;
        }
    }

    /// <summary>The samples that followed the first so many, and the count to ask with next time.</summary>
    internal (List<Sample> Samples, long Count) After(long count)
    {
        lock (_ring)
        {
            List<Sample> samples = [];
            for (long index = Math.Max(count, _count - Capacity); index < _count; index++)
            {
                samples.Add(_ring[index % Capacity]);
            }

            return (samples, _count);
        }
    }
}
