using MathNet.Numerics.LinearAlgebra;
using Plugbuck.Scenarios.Model;
using Complex = System.Numerics.Complex;

namespace Plugbuck.Design.Analysis;

/// <summary>One unit's law as the linear analysis sees it.</summary>
internal sealed record SampledLaw(LawGains Gains, double PeriodSeconds, double DelayPeriods, double DroopOhms, double SkewSeconds)
{
    internal static SampledLaw Of(Unit unit, LawGains gains) => new(
        gains.Rounded(unit.Timing.PeriodSeconds),
        unit.Timing.PeriodSeconds,
        unit.DelayPeriods,
        unit.Control.DroopOhms,
        unit.SkewSeconds);
}

/// <summary>The eigenvalues of a sampled loop over the given time; it is stable if all lie inside the unit circle.</summary>
internal sealed record Poles(Complex[] Values, double Seconds)
{
    internal double Radius => Values.Select(pole => pole.Magnitude).DefaultIfEmpty().Max();

    internal bool AreStable => Radius < 1;

    /// <summary>The slowest mode's rate of growth; negative if it decays.</summary>
    internal double GrowthPerSecond => Math.Log(Radius) / Seconds;

    internal double SlowestHertz => Math.Abs(Values.MaxBy(pole => pole.Magnitude).Phase) / (2 * Math.PI * Seconds);
}

/// <summary>The exactly discretised closed loop of a linear grid. Units may differ in rate and delay; all sample at time 0.</summary>
internal static class SampledGrid
{
    private const int MostSamplesPerRepeat = 40;
    private const double TickSeconds = 1e-9;

    // A battery's grid has no period of its own. This one is short enough to tell the frequency of a cable's ringing.
    private const long TicksWithoutLaws = 10_000;

    // In this order where they coincide: an output that is due at a sampling instant is applied before the next replaces it.
    private enum Moment
    {
        Output,
        CurrentSample,
        VoltageSample,
    }

    /// <summary>Null if the units' periods have no common multiple within reach.</summary>
    internal static Poles? PolesOf(LinearPlant plant, IReadOnlyList<SampledLaw> laws)
    {
        long[] periods = [.. laws.Select(law => (long)Math.Round(law.PeriodSeconds / TickSeconds))];
        long repeat = laws.Count > 0 ? 1 : TicksWithoutLaws;
        foreach (long period in periods)
        {
            repeat = MathNet.Numerics.Euclid.LeastCommonMultiple(repeat, period);
            if (repeat > MostSamplesPerRepeat * periods.Min())
            {
                return null;
            }
        }

        Matrix<double> transition = Transition(plant, laws, periods, repeat);
        return new([.. transition.Evd(Symmetricity.Asymmetric).EigenValues], repeat * TickSeconds);
    }

    /// <summary>Follows every state from one repeat to the next: the plant's, then each law's last output, sum and last error.</summary>
    private static Matrix<double> Transition(LinearPlant plant, IReadOnlyList<SampledLaw> laws, long[] periods, long repeat)
    {
        int units = laws.Count;
        int size = plant.States + (3 * units);
        Matrix<double> result = Matrix<double>.Build.DenseIdentity(size);
        Matrix<double> held = result.SubMatrix(0, plant.States + units, 0, size);
        Vector<double>[] sampledAmperes = new Vector<double>[units];
        List<(long Tick, Moment Moment, int Unit)> moments = [];
        for (int unit = 0; unit < units; unit++)
        {
            long delay = Math.Max(1, (long)Math.Round(laws[unit].DelayPeriods * periods[unit]));
            long skew = Math.Min(delay - 1, (long)Math.Round(laws[unit].SkewSeconds / TickSeconds));
            for (long tick = 0; tick < repeat; tick += periods[unit])
            {
                moments.Add((tick, Moment.CurrentSample, unit));
                moments.Add((tick + skew, Moment.VoltageSample, unit));
                moments.Add((tick + delay, Moment.Output, unit));
            }
        }

        moments.Sort();
        Dictionary<long, Matrix<double>> holds = [];
        long now = 0;
        foreach ((long tick, Moment moment, int unit) in moments)
        {
            AdvanceTo(tick);
            if (moment == Moment.CurrentSample)
            {
                sampledAmperes[unit] = Measure(plant.SensedAmperes, unit);
            }
            else if (moment == Moment.VoltageSample)
            {
                RunLaw(unit, sampledAmperes[unit]);
            }
            else
            {
                held.SetRow(plant.States + unit, result.Row(plant.States + unit));
            }
        }

        AdvanceTo(repeat);
        result.SetSubMatrix(0, 0, held.SubMatrix(0, plant.States, 0, size));
        return result;

        void AdvanceTo(long tick)
        {
            if (tick > now)
            {
                Matrix<double> hold = holds.GetValueOrDefault(tick - now) ?? (holds[tick - now] = plant.Hold((tick - now) * TickSeconds));
                held.SetSubMatrix(0, 0, hold * held);
                now = tick;
            }
        }

        void RunLaw(int unit, Vector<double> amperes)
        {
            (LawGains gains, double periodSeconds, _, double droopOhms, _) = laws[unit];
            int outputRow = plant.States + unit;
            int sumRow = outputRow + units;
            int errorRow = sumRow + units;
            Vector<double> error = -Measure(plant.SensedVolts, unit) - (droopOhms * amperes);

            // Without integral action the sum is no state, and must not appear as a pole at 1.
            Vector<double> sum = gains.CPerSecond == 0 ? 0 * error : result.Row(sumRow) + (gains.CPerSecond * periodSeconds * error);
            result.SetRow(
                outputRow,
                sum + (gains.B * error) - (gains.AOhms * amperes) + (gains.H * result.Row(errorRow)) - (gains.F * result.Row(outputRow)));
            result.SetRow(sumRow, sum);
            result.SetRow(errorRow, error);
        }

        Vector<double> Measure(Matrix<double> sensor, int unit) => sensor.Row(unit).EnumerateIndexed()
            .Where(entry => entry.Item2 != 0)
            .Select(entry => entry.Item2 * held.Row(entry.Item1))
            .Aggregate((total, term) => total + term);
    }
}
