using System.Runtime.Intrinsics;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Simulator.Recording;

/// <summary>Turns points at uneven times into rows at even ones, by the cubic through the last four points since a kink.</summary>
internal sealed class RowInterpolator(TraceWriter writer, int stride, int width, double stepSeconds)
{
    private const int Points = 4;

    // A hundredth of the trace's last digit.
    private const double Unseen = 1e-8;

    private readonly double[] _seconds = new double[Points];
    private readonly double[][] _values = [.. Enumerable.Range(0, Points).Select(_ => new double[width])];
    private readonly double[] _row = new double[width];
    private int _count;
    private int _stillPoints;
    private long _nextRow;

    internal void Add(double seconds, bool followsKink, ReadOnlySpan<double> values)
    {
        // The last point before a kink is where the curve after it starts.
        _count = Math.Min(followsKink ? 2 : Points, _count + 1);
        double[] newest = _values[^1];
        for (int point = Points - 1; point > 0; point--)
        {
            (_values[point], _seconds[point]) = (_values[point - 1], _seconds[point - 1]);
        }

        (_values[0], _seconds[0]) = (newest, seconds);
        values.CopyTo(newest);
        _stillPoints = _nextRow > 0 && DistanceFromLastRow(newest) < Unseen ? _stillPoints + 1 : 0;
        for (double due; (due = _nextRow * stepSeconds) <= seconds + GridModel.InstantSeconds; _nextRow++)
        {
            // A grid at rest repeats its last row, which need not be printed again.
            if (_stillPoints < Points)
            {
                Interpolate(due);
                writer.SetValues(_row, stride);
            }

            writer.WriteRow(due);
        }
    }

    private double DistanceFromLastRow(double[] values)
    {
        Vector256<double> distance = Vector256<double>.Zero;
        for (int index = 0; index < values.Length; index += Lanes.Width)
        {
            distance = Vector256.MaxNative(distance, Vector256.Abs(values.At(index) - _row.At(index)));
        }

        return distance.Largest();
    }

    private void Interpolate(double seconds)
    {
        if (seconds > _seconds[0] - GridModel.InstantSeconds)
        {
            _values[0].CopyTo(_row, 0);
            return;
        }

        (double first, double second, double third, double fourth) = (Weight(0), Weight(1), Weight(2), Weight(3));
        (double[] row, double[] newest, double[] newer, double[] older, double[] oldest) = (
            _row,
            _values[0],
            _values[1],
            _values[2],
            _values[3]);
        for (int index = 0; index < row.Length; index += Lanes.Width)
        {
            row.Put(
                index,
                (first * newest.At(index)) + (second * newer.At(index)) + (third * older.At(index)) + (fourth * oldest.At(index)));
        }

        double Weight(int point)
        {
            (double above, double below) = (point < _count ? 1 : 0, 1);
            for (int other = 0; other < _count && point < _count; other++)
            {
                (above, below) =
                    other == point ? (above, below) : (above * (seconds - _seconds[other]), below * (_seconds[point] - _seconds[other]));
            }

            return above / below;
        }
    }
}
