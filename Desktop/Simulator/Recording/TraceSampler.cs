using Plugbuck.Simulator.Models;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Recording;

/// <summary>Turns a model's steps into rows at even times, by the cubic through its last four points since an event.</summary>
internal sealed class TraceSampler(GridModel model, TraceWriter writer, double stepSeconds)
{
    private const int Points = 4;

    private readonly double[] _seconds = new double[Points];
    private readonly double[][] _values = [.. Enumerable.Range(0, Points).Select(_ => new double[2 * model.Circuit.Stride])];
    private readonly double[] _row = new double[2 * model.Circuit.Stride];
    private int _count;
    private int _eventsSeen;
    private long _nextRow;

    /// <summary>Called at the start and after every step.</summary>
    internal void Observe()
    {
        bool rowIsDue = _nextRow * stepSeconds <= model.Seconds + GridModel.InstantSeconds;
        if (rowIsDue || model.IsSmooth)
        {
            Remember();
        }

        for (; _nextRow * stepSeconds <= model.Seconds + GridModel.InstantSeconds; _nextRow++)
        {
            double seconds = _nextRow * stepSeconds;
            writer.WriteRow(seconds, _count == 1 || seconds > model.Seconds - GridModel.InstantSeconds ? _values[0] : Interpolate(seconds), model.Circuit.Stride);
        }
    }

    private void Remember()
    {
        // The newest point before an event is where the curve after it starts.
        _count = Math.Min(model.EventsApplied != _eventsSeen ? 2 : Points, _count + 1);
        _eventsSeen = model.EventsApplied;
        double[] newest = _values[^1];
        for (int point = Points - 1; point > 0; point--)
        {
            (_values[point], _seconds[point]) = (_values[point - 1], _seconds[point - 1]);
        }

        Circuit circuit = model.Circuit;
        (_values[0], _seconds[0]) = (newest, model.Seconds);
        circuit.Volts.CopyTo(newest, 0);
        Array.Copy(circuit.State, 0, newest, circuit.Stride, circuit.Stride);
    }

    private double[] Interpolate(double seconds)
    {
        (double first, double second, double third, double fourth) = (Weight(0), Weight(1), Weight(2), Weight(3));
        (double[] row, double[] newest, double[] newer, double[] older, double[] oldest) = (_row, _values[0], _values[1], _values[2], _values[3]);
        for (int index = 0; index < row.Length; index += Lanes.Width)
        {
            row.Put(index, (first * newest.At(index)) + (second * newer.At(index)) + (third * older.At(index)) + (fourth * oldest.At(index)));
        }

        return row;

        double Weight(int point)
        {
            double weight = point < _count ? 1 : 0;
            for (int other = 0; other < _count && point < _count; other++)
            {
                weight *= other == point ? 1 : (seconds - _seconds[other]) / (_seconds[point] - _seconds[other]);
            }

            return weight;
        }
    }
}
