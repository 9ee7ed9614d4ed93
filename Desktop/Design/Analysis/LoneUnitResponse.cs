using MathNet.Numerics.LinearAlgebra;
using Plugbuck.Design.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>The noise on a unit's samples, in volts and amperes rms.</summary>
internal sealed record SampleNoise(double Volts, double Amperes)
{
    /// <summary>ADC noise, quantisation, and the switching ripple that unsynchronised sampling sees.</summary>
    internal static SampleNoise Of(Unit unit)
    {
        double codes = Math.Sqrt((unit.Sensors.NoiseCodes * unit.Sensors.NoiseCodes) + (1.0 / 12));
        double duty = unit.NominalVolts / unit.Source.Volts;
        double rippleAmperes = unit.NominalVolts * (1 - duty) / (unit.Filter.InductanceHenries * unit.Wiring.PwmHertz) / Math.Sqrt(12);
        return new(
            double.Hypot(codes * unit.VoltsPerCode, rippleAmperes * unit.Filter.EsrOhms),
            double.Hypot(codes * unit.AmperesPerCode, rippleAmperes));
    }

    /// <summary>Six standard deviations of the noise in the firmware's L dI/dt, which its plausibility check must let pass.</summary>
    internal static double SlopeAllowanceVolts(Unit unit) =>
        6 * Math.Sqrt(2) * Of(unit).Amperes * unit.Filter.InductanceHenries / Math.Max(unit.Timing.PeriodSeconds, 500e-6);
}

/// <summary>
/// How one sampled unit answers a load step and its sensors' noise, from sums over all time that a few squarings of its
/// 5 × 5 transition matrix give. The design search calls this thousands of times, so it works on plain spans.
/// </summary>
internal sealed class LoneUnitResponse
{
    private const int Size = 5;
    private const int Cells = Size * Size;
    private const int Output = 2;
    private const int Sum = 3;
    private const int Error = 4;

    private readonly double[,] _free;
    private readonly double[] _newOutput;
    private readonly double[] _oldOutput;
    private readonly double[] _amperes = new double[Size];
    private readonly double[] _volts = new double[Size];
    private readonly Filter _filter;
    private readonly double _periodSeconds;
    private readonly double _droopOhms;
    private readonly SampleNoise _noise;

    internal LoneUnitResponse(Filter filter, double loadSiemens, Timing timing, double droopOhms, SampleNoise noise)
    {
        (_filter, _periodSeconds, _droopOhms, _noise) = (filter, timing.PeriodSeconds, droopOhms, noise);
        LinearPlant plant = new([filter], [loadSiemens], []);
        Matrix<double> whole = plant.Hold(_periodSeconds);
        Vector<double> afterDelay = plant.Hold(_periodSeconds * (1 - timing.DelayPeriods)).Column(Output);
        _free = whole.ToArray();
        _newOutput = [.. afterDelay];
        _oldOutput = [.. whole.Column(Output) - afterDelay];
        plant.Amperes.Row(0).ToArray().CopyTo(_amperes, 0);
        plant.Volts.Row(0).ToArray().CopyTo(_volts, 0);
    }

    /// <summary>
    /// Σ (k + 1) δV[k]² after a load step of 1 A, which weighs a slow tail and ringing alike, and the noise on the voltage
    /// and on the output. All are infinite if the loop is unstable.
    /// </summary>
    internal (double WeightedError, double RippleVolts, double OutputNoiseVolts) Of(LawGains gains)
    {
        Span<double> transition = stackalloc double[Cells];
        Span<double> start = stackalloc double[Size];
        Span<double> step = stackalloc double[Cells];
        Span<double> weighted = stackalloc double[Cells];
        Span<double> noise = stackalloc double[Cells];
        Span<double> scratch = stackalloc double[Cells];
        for (int column = 0; column < Size; column++)
        {
            Column(gains, column, _amperes[column], _volts[column], start);
            for (int row = 0; row < Size; row++)
            {
                transition[(row * Size) + column] = start[row];
            }
        }

        Column(gains, -1, _noise.Amperes, 0, start);
        AddOuterProduct(start, noise);
        Column(gains, -1, 0, _noise.Volts, start);
        AddOuterProduct(start, noise);

        // The distance from the new equilibrium just after the step.
        double outputVolts = _droopOhms - _filter.ResistanceOhms;
        start[0] = -1 / _amperes[0];
        start[1] = _droopOhms / _volts[1];
        start[Output] = outputVolts;
        start[Sum] = ((1 + gains.F) * outputVolts) - gains.AOhms;
        start[Error] = 0;
        AddOuterProduct(start, step);
        step.CopyTo(weighted);
        for (double samples = 1; samples < 1e9; samples *= 2)
        {
            for (int cell = 0; cell < Cells; cell++)
            {
                scratch[cell] = weighted[cell] + (samples * step[cell]);
            }

            AddCarried(transition, scratch, weighted);
            AddCarried(transition, step, step);
            AddCarried(transition, noise, noise);
            double size = Square(transition);
            if (size < 1e-10)
            {
                return (OfVoltage(weighted), Math.Sqrt(OfVoltage(noise)), Math.Sqrt(noise[(Output * Size) + Output]));
            }

            if (size > 1e20)
            {
                break;
            }
        }

        return (double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
    }

    private static void AddOuterProduct(ReadOnlySpan<double> vector, Span<double> total)
    {
        for (int cell = 0; cell < Cells; cell++)
        {
            total[cell] += vector[cell / Size] * vector[cell % Size];
        }
    }

    private static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> product, bool transposeResult)
    {
        for (int row = 0; row < Size; row++)
        {
            ReadOnlySpan<double> terms = left.Slice(row * Size, Size);
            for (int column = 0; column < Size; column++)
            {
                product[transposeResult ? (column * Size) + row : (row * Size) + column] =
                    (terms[0] * right[column])
                    + (terms[1] * right[column + 5])
                    + (terms[2] * right[column + 10])
                    + (terms[3] * right[column + 15])
                    + (terms[4] * right[column + 20]);
            }
        }
    }

    /// <summary>total += A X Aᵀ, for a symmetric X.</summary>
    private static void AddCarried(ReadOnlySpan<double> transition, ReadOnlySpan<double> symmetric, Span<double> total)
    {
        Span<double> half = stackalloc double[Cells];
        Span<double> carried = stackalloc double[Cells];
        Multiply(transition, symmetric, half, transposeResult: true);
        Multiply(transition, half, carried, transposeResult: false);
        for (int cell = 0; cell < Cells; cell++)
        {
            total[cell] += carried[cell];
        }
    }

    /// <summary>Squares in place, and returns the sum of the squared entries.</summary>
    private static double Square(Span<double> matrix)
    {
        Span<double> squared = stackalloc double[Cells];
        Multiply(matrix, matrix, squared, transposeResult: false);
        squared.CopyTo(matrix);
        double size = 0;
        foreach (double entry in squared)
        {
            size += entry * entry;
        }

        return size;
    }

    private double OfVoltage(ReadOnlySpan<double> moments) =>
        (_volts[0] * _volts[0] * moments[0]) + (2 * _volts[0] * _volts[1] * moments[1]) + (_volts[1] * _volts[1] * moments[Size + 1]);

    /// <summary>The states one period after one of them (none, for -1) was 1, and the sensors read as given.</summary>
    private void Column(LawGains gains, int state, double amperes, double volts, Span<double> next)
    {
        next[Error] = -volts - (_droopOhms * amperes);
        next[Sum] = (gains.CPerSecond * _periodSeconds * next[Error]) + (state == Sum && gains.CPerSecond != 0 ? 1 : 0);
        next[Output] =
            next[Sum]
            + (gains.B * next[Error])
            - (gains.AOhms * amperes)
            + (state == Error ? gains.H : 0)
            - (state == Output ? gains.F : 0);
        for (int row = 0; row < 2; row++)
        {
            next[row] = (_newOutput[row] * next[Output]) + (state is 0 or 1 ? _free[row, state] : state == Output ? _oldOutput[row] : 0);
        }
    }
}
