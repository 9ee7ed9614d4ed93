using System;
using System.IO.Ports;
using Plugbuck.Controller;

namespace Plugbuck.Benchmark;

/// <summary>Times the slices of a round on a stiff source, and Modbus with each kind of request.</summary>
internal sealed class SliceCost
{
    private const int Repeats = 40;
    private const int MostSlices = PeriodTimer.MostSlices;
    private const int FirstModbusSlice = Scheduler.SlicesPerRound - 1;

    private readonly RunningConverter _unit = new(RunningConverter.SampleWithDroop());
    private readonly PeriodTimer _timer = new();
    private readonly double[] _longest = new double[FirstModbusSlice + 1];

    internal static void Measure()
    {
        SliceCost cost = new();
        cost.MeasureWholePeriod();
        _ = cost.Survey(-1);
        cost.PrintRound("steady");
        Stopwatch.Print("Modbus slice, idle", cost._longest[FirstModbusSlice]);
        string[] names = { "read status", "read settings", "read scope", "write control", "write settings", "other unit" };
        for (int request = 0; request < names.Length; request++)
        {
            Stopwatch.Print("Modbus slice, " + names[request], cost.Survey(request));
        }

        // The reference ramps and folds back in every round, and the scope looks for a level.
        cost._unit.Show(40_000, 46_000);
        _ = cost.Survey(-1);
        cost.PrintRound("overload");
    }

    private void PrintRound(string situation)
    {
        string[] names = { "input", "input trips and scope", "fast sensors", "overload", "states", "limits", "plausibility" };
        for (int slice = 0; slice < names.Length; slice++)
        {
            Stopwatch.Print(names[slice] + " slice, " + situation, _longest[slice]);
        }
    }

    private void MeasureWholePeriod()
    {
        double[] samples = new double[Repeats * 5];
        for (int repeat = 0; repeat < samples.Length; repeat++)
        {
            double iterationTicks = Stopwatch.EmptyIterationTicks();
            int now = _unit.SkipToDeadline();
            long start = DateTime.UtcNow.Ticks;
            _unit.Step(now);
            samples[repeat] = (DateTime.UtcNow.Ticks - start) / iterationTicks;
        }

        Stopwatch.Print("whole period, steady", Stopwatch.Typical(samples));
    }

    /// <summary>Repeats one exchange, and keeps for each kind of slice its typical cost at the worst place in the exchange.</summary>
    private double Survey(int request)
    {
        double[][] samples = new double[RunningConverter.PeriodsPerRequest * MostSlices][];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            if (request >= 0)
            {
                _unit.Send(request);
            }

            for (int period = 0; period < RunningConverter.PeriodsPerRequest; period++)
            {
                int slices = _timer.Time(_unit);
                for (int slice = 0; slice < slices; slice++)
                {
                    double[] place = samples[(period * MostSlices) + slice] ??= new double[Repeats];
                    place[repeat] = _timer.Iterations(slice);
                }
            }
        }

        _unit.RequireRunning();
        if (
            request >= 0
            && _unit.Requests[request][0] == 1
            && (SerialPort.Com2.SentCount == 0 || _unit.Converter.Server.IsBusy || SerialPort.Com2.Sent[1] >= 0x80))
        {
            throw new InvalidOperationException("Request " + request + " was not served.");
        }

        Array.Clear(_longest, 0, _longest.Length);
        for (int place = 0; place < samples.Length; place++)
        {
            int kind = place % MostSlices < FirstModbusSlice ? place % MostSlices : FirstModbusSlice;
            double typical = samples[place] == null ? 0 : Stopwatch.Typical(samples[place]);
            _longest[kind] = typical > _longest[kind] ? typical : _longest[kind];
        }

        return _longest[FirstModbusSlice];
    }
}
