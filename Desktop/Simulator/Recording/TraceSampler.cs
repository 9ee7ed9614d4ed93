using System.Collections.Concurrent;
using Plugbuck.Simulator.Models;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Recording;

/// <summary>Copies a model's steps into batches, which a second thread turns into the trace while the run goes on.</summary>
internal sealed class TraceSampler : IDisposable
{
    private const int BatchValues = 1 << 12;
    private const int MostWaitingBatches = 64;

    private readonly GridModel _model;
    private readonly TraceWriter _writer;
    private readonly RowInterpolator _rows;
    private readonly double _stepSeconds;
    private readonly int _pointValues;
    private readonly BlockingCollection<(double[] Batch, int Used)> _waiting = new(MostWaitingBatches);
    private readonly ConcurrentStack<double[]> _spare = new();
    private readonly CancellationTokenSource _stopped = new();
    private readonly Task _writing;
    private double[] _batch;
    private int _used;
    private int _kinksSeen;
    private long _nextRow;

    internal TraceSampler(GridModel model, Stream stream, double stepSeconds)
    {
        (_model, _stepSeconds) = (model, stepSeconds);
        _writer = new(stream, model.Scenario.Units, stepSeconds, model.Scenario.Buses, model.MovingInputs);

        // A point is its time, a flag for a kink before it, the voltages, the currents and the inputs that can move.
        _pointValues = 2 + (2 * model.Circuit.Stride) + Lanes.Padded(model.MovingInputs.Length);
        _rows = new(_writer, model.Circuit.Stride, _pointValues - 2, stepSeconds);
        _batch = new double[Math.Max(1, BatchValues / _pointValues) * _pointValues];
        _writing = Task.Factory.StartNew(WriteAll, TaskCreationOptions.LongRunning);
    }

    /// <summary>Called at the start and after every step.</summary>
    internal void Observe()
    {
        if (!_model.IsSmooth && _nextRow * _stepSeconds > _model.Seconds + GridModel.InstantSeconds)
        {
            return;
        }

        Circuit circuit = _model.Circuit;
        (_batch[_used], _batch[_used + 1]) = (_model.Seconds, _model.Kinks - _kinksSeen);
        circuit.Volts.CopyTo(_batch, _used + 2);
        Array.Copy(circuit.State, 0, _batch, _used + 2 + circuit.Stride, circuit.Stride);
        for (int column = 0; column < _model.MovingInputs.Length; column++)
        {
            _batch[_used + 2 + (2 * circuit.Stride) + column] = _model.InputVolts[_model.MovingInputs[column]];
        }

        (_kinksSeen, _nextRow, _used) = (_model.Kinks, _nextRow + 1, _used + _pointValues);
        if (_used == _batch.Length)
        {
            Post();
        }
    }

    /// <summary>Does other work while what is left is written, and throws whatever the writing threw.</summary>
    internal void Finish(Action meanwhile)
    {
        Post();
        _waiting.CompleteAdding();
        meanwhile();
        _writing.GetAwaiter().GetResult();
    }

    /// <summary>A run that ends early must not leave the second thread writing.</summary>
    public void Dispose()
    {
        _waiting.CompleteAdding();
        _ = Task.WaitAny(_writing);
        _waiting.Dispose();
        _stopped.Dispose();
    }

    private void Post()
    {
        try
        {
            _waiting.Add((_batch, _used), _stopped.Token);
        }
        catch (OperationCanceledException)
        {
            _writing.GetAwaiter().GetResult();
        }

        (_batch, _used) = (_spare.TryPop(out double[]? spare) ? spare : new double[_batch.Length], 0);
    }

    private void WriteAll()
    {
        try
        {
            foreach ((double[] batch, int used) in _waiting.GetConsumingEnumerable())
            {
                for (int at = 0; at < used; at += _pointValues)
                {
                    _rows.Add(batch[at], followsKink: batch[at + 1] != 0, batch.AsSpan(at + 2, _pointValues - 2));
                }

                _spare.Push(batch);
            }

            _writer.Flush();
        }
        finally
        {
            _stopped.Cancel();
        }
    }
}
