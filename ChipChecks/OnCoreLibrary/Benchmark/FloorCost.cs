namespace Plugbuck.Benchmark;

/// <summary>Times the input floor's slices through a <see cref="CloudyDay"/>, and prints each at its worst period.</summary>
internal sealed class FloorCost
{
    private const int Repeats = 16;
    private const int WatchSlice = 5;
    private const int BackOffSlice = 6;
    private const int ReviewSlice = 7;
    private const int SlicesWhileHolding = 11;

    private readonly PeriodTimer _timer = new();
    private readonly double[][] _watch = new double[CloudyDay.Periods][];
    private readonly double[][] _backOff = new double[CloudyDay.Periods][];
    private readonly double[][] _review = new double[CloudyDay.Periods][];
    private readonly double[][] _pause = new double[CloudyDay.Periods][];
    private readonly double[][] _resume = new double[CloudyDay.Periods][];

    internal static void Measure()
    {
        FloorCost cost = new();
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            cost.TimeDay(repeat);
        }

        Print("floor's watch slice, cloudy day", cost._watch);
        Print("floor's back-off slice, cloudy day", cost._backOff);
        Print("floor's review slice, cloudy day", cost._review);

        // Like a start and a stop, these may overrun once, and are no part of the longest period.
        Print("beginning a pause", cost._pause);
        Print("ending a pause", cost._resume);
    }

    private static void Print(string name, double[][] samplesByPeriod)
    {
        double longest = 0;
        foreach (double[] samples in samplesByPeriod)
        {
            double typical = samples == null ? 0 : Stopwatch.Typical(samples);
            longest = typical > longest ? typical : longest;
        }

        Stopwatch.Print(name, longest);
    }

    /// <summary>Each day has a new unit, so that a period does the same work in all of them.</summary>
    private void TimeDay(int repeat)
    {
        CloudyDay day = new();
        for (int period = 0; period < CloudyDay.Periods; period++)
        {
            day.Show(period);
            bool wasSwitching = day.Unit.Converter.Output.Switching;
            int slices = _timer.Time(day.Unit);
            bool isSwitching = day.Unit.Converter.Output.Switching;
            Keep(_watch, WatchSlice, period, repeat);
            if (slices == SlicesWhileHolding)
            {
                Keep(isSwitching && !wasSwitching ? _resume : _backOff, BackOffSlice, period, repeat);
                Keep(wasSwitching && !isSwitching ? _pause : _review, ReviewSlice, period, repeat);
            }
        }

        day.End();
    }

    private void Keep(double[][] samplesByPeriod, int slice, int period, int repeat)
    {
        double[] samples = samplesByPeriod[period] ??= new double[Repeats];
        samples[repeat] = _timer.Iterations(slice);
    }
}
