using System.Runtime.Intrinsics;

namespace Plugbuck.Simulator.Recording;

/// <summary>The least and greatest value of each unit in each slice of a window: fixed in size, and no peak is lost.</summary>
internal sealed class Envelope
{
    private readonly int _stride;
    private readonly double[] _least;
    private readonly double[] _greatest;
    private readonly double[] _leastEver;
    private readonly double[] _greatestEver;
    private readonly List<(double Seconds, float[] Extremes)> _slices = [];
    private double _sliceEndSeconds = double.NegativeInfinity;
    private double _firstSeconds = double.NaN;
    private double _lastSeconds;

    internal Envelope(int stride, double fromSeconds, double toSeconds, int slices)
    {
        (_stride, FromSeconds, ToSeconds, SliceSeconds) = (stride, fromSeconds, toSeconds, (toSeconds - fromSeconds) / slices);
        (_least, _greatest, _leastEver, _greatestEver) = (new double[stride], new double[stride], new double[stride], new double[stride]);
        Array.Fill(_leastEver, double.PositiveInfinity);
        Array.Fill(_greatestEver, double.NegativeInfinity);
    }

    internal double FromSeconds { get; }

    internal double ToSeconds { get; }

    internal double SliceSeconds { get; }

    /// <summary>Takes the first values of the array. Returns true if they began a new slice.</summary>
    internal bool Add(double seconds, double[] values)
    {
        if (seconds > _sliceEndSeconds)
        {
            Close();
            (_firstSeconds, _lastSeconds) = (seconds, seconds);
            _sliceEndSeconds = FromSeconds + (SliceSeconds * (Math.Floor((seconds - FromSeconds) / SliceSeconds) + 1));
            Array.Copy(values, _least, _stride);
            Array.Copy(values, _greatest, _stride);
            return true;
        }

        _lastSeconds = seconds;
        (double[] least, double[] greatest) = (_least, _greatest);
        for (int unit = 0; unit < least.Length; unit += Lanes.Width)
        {
            least.Put(unit, Vector256.MinNative(least.At(unit), values.At(unit)));
            greatest.Put(unit, Vector256.MaxNative(greatest.At(unit), values.At(unit)));
        }

        return false;
    }

    internal void Close()
    {
        if (double.IsNaN(_firstSeconds))
        {
            return;
        }

        float[] extremes = new float[2 * _stride];
        for (int unit = 0; unit < _stride; unit += Lanes.Width)
        {
            (Vector256<double> least, Vector256<double> greatest) = (_least.At(unit), _greatest.At(unit));
            Vector256.Shuffle(Vector256.Narrow(least, greatest), Vector256.Create(0, 4, 1, 5, 2, 6, 3, 7)).CopyTo(extremes, 2 * unit);
            _leastEver.Put(unit, Vector256.MinNative(_leastEver.At(unit), least));
            _greatestEver.Put(unit, Vector256.MaxNative(_greatestEver.At(unit), greatest));
        }

        _slices.Add(((_firstSeconds + _lastSeconds) / 2, extremes));
        _firstSeconds = double.NaN;
    }

    /// <summary>Over all closed slices.</summary>
    internal (double Least, double Greatest) RangeOf(int unit) => (_leastEver[unit], _greatestEver[unit]);

    /// <summary>One unit as a curve through both extremes of every slice, the nearer one first.</summary>
    internal Curve CurveOf(int unit)
    {
        Curve curve = new(2 * _slices.Count);
        foreach ((double seconds, float[] extremes) in _slices)
        {
            (float least, float greatest) = (extremes[2 * unit], extremes[(2 * unit) + 1]);
            bool falling = curve.Y.Count > 0 && curve.Y[^1] > (least + greatest) / 2;
            double spread = least == greatest ? 0 : SliceSeconds / 4;
            curve.Add(seconds - spread, falling ? greatest : least);
            if (least != greatest)
            {
                curve.Add(seconds + spread, falling ? least : greatest);
            }
        }

        return curve;
    }
}
