using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>
/// How one sampled unit answers a load step and its sensors' noise, from sums over all time that a few squarings of its
/// transition matrix give. The design search calls this thousands of times, so it works on plain spans.
/// </summary>
internal sealed class LoneUnitResponse
{
    private const double LossShareOfImpedance = 0.02;

    // After the plant's states come the law's: its last output, its sum and its last error.
    private readonly int _output;
    private readonly int _size;
    private readonly double[,] _free;
    private readonly double[] _newOutput;
    private readonly double[] _oldOutput;
    private readonly double[] _amperes;
    private readonly double[] _volts;
    private readonly double[] _sensedAmperes;
    private readonly double[] _sensedVolts;
    private readonly double[] _stepped;
    private readonly SampledStage _stage;
    private readonly SampleNoise _noise;

    internal LoneUnitResponse(LoneLoop loop, SampleNoise noise)
    {
        LinearPlant plant = loop.Plant;
        (_stage, _noise, _output, _size) = (loop.Stage, noise, plant.States, plant.States + 3);
        (_free, _newOutput, _oldOutput) = (loop.Free.ToArray(), [.. loop.NewOutput], [.. loop.OldOutput]);
        (_amperes, _volts) = ([.. plant.Amperes.Row(0), 0, 0, 0], [.. plant.Volts.Row(0), 0, 0, 0]);
        (_sensedAmperes, _sensedVolts) = ([.. plant.SensedAmperes.Row(0), 0, 0, 0], [.. loop.SampledVolts, 0, 0]);
        _stepped = [.. loop.StatesAt(-1, _stage.DroopOhms), 0, 0, 0];
    }

    /// <summary>
    /// Σ (k + 1) (δV² + δI² L / 10C) after a load step of 1 A, in which a slow tail and ringing both count. A law could
    /// hide a slow integral by cancelling R, so the same sum is added for a step in the bridge's loss, as heat or dead time gives.
    /// Then the noise on the voltage and on the output. All are infinite if the loop is unstable.
    /// </summary>
    internal (double WeightedError, double RippleVolts, double OutputNoiseVolts) Of(LawGains gains)
    {
        int cells = _size * _size;
        Span<double> transition = stackalloc double[cells];
        Span<double> start = stackalloc double[_size];
        Span<double> step = stackalloc double[cells];
        Span<double> weighted = stackalloc double[cells];
        Span<double> noise = stackalloc double[cells];
        Span<double> scratch = stackalloc double[cells];
        Transition(gains, transition);
        Column(gains, -1, _noise.Amperes, 0, start);
        AddOuterProduct(start, noise);
        Column(gains, -1, 0, _noise.Volts, start);
        AddOuterProduct(start, noise);
        JustAfterAStep(gains, start);
        AddOuterProduct(start, step);
        start.Clear();
        start[_output + 1] = (1 + gains.F) * (_stage.Filter.ResistanceOhms + (LossShareOfImpedance * _stage.Filter.ImpedanceOhms));
        AddOuterProduct(start, step);
        step.CopyTo(weighted);
        for (double samples = 1, size = 1; samples < 1e9 && size < 1e20; samples *= 2)
        {
            for (int cell = 0; cell < cells; cell++)
            {
                scratch[cell] = weighted[cell] + (samples * step[cell]);
            }

            AddCarried(transition, scratch, weighted);
            AddCarried(transition, step, step);
            AddCarried(transition, noise, noise);
            size = Square(transition);
            if (size < 1e-10)
            {
                double ohms = _stage.Filter.ImpedanceOhms;
                return (
                    Moment(_volts, weighted) + (ohms * ohms / 10 * Moment(_amperes, weighted)),
                    Math.Sqrt(Moment(_volts, noise)),
                    Math.Sqrt(noise[(_output * _size) + _output]));
            }
        }

        return (double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
    }

    /// <summary>The distance from the new equilibrium.</summary>
    private void JustAfterAStep(LawGains gains, Span<double> states)
    {
        double outputVolts = _stage.DroopOhms - _stage.Filter.ResistanceOhms;
        _stepped.CopyTo(states);
        states[_output] = outputVolts;
        states[_output + 1] = ((1 + gains.F) * outputVolts) - gains.AOhms;
    }

    private void Transition(LawGains gains, Span<double> transition)
    {
        Span<double> next = stackalloc double[_size];
        for (int column = 0; column < _size; column++)
        {
            Column(gains, column, _sensedAmperes[column], _sensedVolts[column], next);
            for (int row = 0; row < _size; row++)
            {
                transition[(row * _size) + column] = next[row];
            }
        }
    }

    /// <summary>The states one period after one of them (none, for -1) was 1, and the sensors read as given.</summary>
    private void Column(LawGains gains, int state, double amperes, double volts, Span<double> next)
    {
        (int sum, int error) = (_output + 1, _output + 2);
        next[error] = -volts - (_stage.DroopOhms * amperes);
        next[sum] = (gains.CPerSecond * _stage.PeriodSeconds * next[error]) + (state == sum && gains.CPerSecond != 0 ? 1 : 0);
        next[_output] = next[sum] + (gains.B * next[error]) - (gains.AOhms * amperes)
            + (state == error ? gains.H : 0) - (state == _output ? gains.F : 0);
        for (int row = 0; row < _output; row++)
        {
            double carried = state == _output ? _oldOutput[row] : state >= 0 && state < _output ? _free[row, state] : 0;
            next[row] = (_newOutput[row] * next[_output]) + carried;
        }
    }

    private void AddOuterProduct(ReadOnlySpan<double> vector, Span<double> total)
    {
        for (int cell = 0; cell < total.Length; cell++)
        {
            total[cell] += vector[cell / _size] * vector[cell % _size];
        }
    }

    private double Moment(double[] measure, ReadOnlySpan<double> moments)
    {
        double total = 0;
        for (int cell = 0; cell < moments.Length; cell++)
        {
            total += measure[cell / _size] * measure[cell % _size] * moments[cell];
        }

        return total;
    }

    /// <summary>left × rightᵀ, which reads both along their rows.</summary>
    private void MultiplyByTransposed(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> product)
    {
        for (int row = 0, size = _size; row < size; row++)
        {
            ReadOnlySpan<double> terms = left.Slice(row * size, size);
            for (int column = 0; column < size; column++)
            {
                ReadOnlySpan<double> factors = right.Slice(column * size, size);
                double total = 0;
                for (int index = 0; index < terms.Length; index++)
                {
                    total += terms[index] * factors[index];
                }

                product[(row * size) + column] = total;
            }
        }
    }

    /// <summary>total += A X Aᵀ, for a symmetric X.</summary>
    private void AddCarried(ReadOnlySpan<double> transition, ReadOnlySpan<double> symmetric, Span<double> total)
    {
        Span<double> half = stackalloc double[total.Length];
        Span<double> carried = stackalloc double[total.Length];
        MultiplyByTransposed(transition, symmetric, half);
        MultiplyByTransposed(half, transition, carried);
        for (int cell = 0; cell < total.Length; cell++)
        {
            total[cell] += carried[cell];
        }
    }

    /// <summary>Squares in place, and returns the sum of the squared entries.</summary>
    private double Square(Span<double> matrix)
    {
        Span<double> transposed = stackalloc double[matrix.Length];
        Span<double> squared = stackalloc double[matrix.Length];
        for (int cell = 0; cell < matrix.Length; cell++)
        {
            transposed[cell] = matrix[(cell % _size * _size) + (cell / _size)];
        }

        MultiplyByTransposed(matrix, transposed, squared);
        squared.CopyTo(matrix);
        double size = 0;
        foreach (double entry in squared)
        {
            size += entry * entry;
        }

        return size;
    }
}
