using System;
using Plugbuck.Doubles;

namespace Plugbuck.Benchmark;

/// <summary>
/// Times a period piece by piece. The firmware reads its clock after the duty write, after the cycle and after each slice,
/// so the host's time between those reads is the cost of each piece, with its share of the scheduler and its driver doubles.
/// </summary>
internal sealed class PeriodTimer : IOutside
{
    internal const int MostSlices = 46;

    private const int ReadsBeforeSlices = 2;
    private const int MostReads = ReadsBeforeSlices + MostSlices;
    private const int ProbeRepeats = 40;

    private readonly long[] _ticks = new long[MostReads];
    private readonly double _probeIterations;
    private double _iterationTicks;
    private int _reads;

    internal PeriodTimer()
    {
        FakeChip.Outside = this;
        double[] samples = new double[ProbeRepeats];
        for (int repeat = 0; repeat < ProbeRepeats; repeat++)
        {
            double iterationTicks = Stopwatch.EmptyIterationTicks();
            for (_reads = 0; _reads < MostReads;)
            {
                FakeChip.Outside.ClockRead();
            }

            samples[repeat] = ((_ticks[MostReads - 1] - _ticks[0]) / iterationTicks / (MostReads - 1)) - 1;
        }

        FakeChip.Outside = null;
        _probeIterations = Stopwatch.Typical(samples);
    }

    public int Convert(int pin) => FakeChip.Codes[pin];

    public void ClockRead() => _ticks[_reads++] = DateTime.UtcNow.Ticks;

    /// <summary>Runs one period, and returns how many slices it held.</summary>
    internal int Time(RunningConverter unit)
    {
        _iterationTicks = Stopwatch.EmptyIterationTicks();
        _reads = 0;
        FakeChip.Outside = this;
        unit.Step(unit.SkipToDeadline());
        FakeChip.Outside = null;
        return _reads - ReadsBeforeSlices;
    }

    /// <summary>The cost of a slice of that period, counted from 0.</summary>
    internal double Iterations(int slice) =>
        ((_ticks[ReadsBeforeSlices + slice] - _ticks[ReadsBeforeSlices + slice - 1]) / _iterationTicks) - _probeIterations;
}
