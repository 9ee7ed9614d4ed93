using System;
using System.Device.Adc;
using System.Device.Gpio;
using System.Device.Pwm;
using nanoFramework.Hardware.Esp32;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Hal;

namespace Plugbuck.Benchmark;

/// <summary>Times the cycle, and takes off a loop that makes the same five driver calls and nothing else.</summary>
internal sealed class CycleCost
{
    private const int Bursts = 400;
    private const int Calls = 100;

    private readonly RunningConverter _unit = new();
    private readonly AdcChannel _adc = new AdcController().OpenChannel(0);
    private readonly GpioPin _pin = new GpioController().OpenPin(18, PinMode.Output);
    private readonly PwmChannel _pwm;
    private readonly ObjectCycle _objects;

    private CycleCost()
    {
        _pwm = PwmChannel.CreateFromPin(_unit.Settings[Setting.PwmPin]);
        _objects = new ObjectCycle(_unit.Board, _unit.Settings);
    }

    private delegate void Burst();

    private interface ICallee
    {
        void Nothing();
    }

    internal static void Measure()
    {
        CycleCost cost = new();
        Print("cycle", cost.Cycles, cost.Drivers);
        Print("object-per-concept cycle", cost.Objects, cost.Drivers);
        Print("Sample and Drive", cost.Hal, cost.Drivers);
        Print("driver doubles", cost.Drivers, Empty);
        Print("direct call", DirectCalls, Empty);
        Print("interface call", InterfaceCalls, Empty);

        // A floor on the current that the greatest duty cannot reach makes both clamps act.
        cost._unit.Converter.Loop.SetCurrentLimits(300_000, -200_000, 0);
        Print("cycle at both limits", cost.Cycles, cost.Drivers);
    }

    private static void Print(string name, Burst work, Burst baseline)
    {
        // An interruption only ever adds time, so each of the three is taken at its fastest.
        double iterationTicks = double.MaxValue;
        double workTicks = double.MaxValue;
        double baselineTicks = double.MaxValue;
        for (int burst = 0; burst < Bursts; burst++)
        {
            iterationTicks = Least(iterationTicks, Stopwatch.EmptyIterationTicks());
            long start = DateTime.UtcNow.Ticks;
            work();
            long middle = DateTime.UtcNow.Ticks;
            baseline();
            baselineTicks = Least(baselineTicks, DateTime.UtcNow.Ticks - middle);
            workTicks = Least(workTicks, middle - start);
        }

        Stopwatch.Print(name, (workTicks - baselineTicks) / iterationTicks / Calls);
    }

    private static double Least(double one, double other) => one < other ? one : other;

    private static void Empty()
    {
        for (int call = 0; call < Calls; call++)
        {
        }
    }

    private static void DirectCalls()
    {
        Callee callee = new();
        for (int call = 0; call < Calls; call++)
        {
            callee.NothingDirectly();
        }
    }

    private static void InterfaceCalls()
    {
        ICallee callee = new Callee();
        for (int call = 0; call < Calls; call++)
        {
            callee.Nothing();
        }
    }

    private void Cycles()
    {
        ControlLoop loop = _unit.Converter.Loop;
        int now = loop.DeadlineMicroseconds;
        for (int call = 0; call < Calls; call++)
        {
            _ = loop.Cycle(now);
        }

        if (loop.Cycle(now) != CycleOutcome.Healthy)
        {
            throw new InvalidOperationException("The timed cycle left early.");
        }
    }

    private void Objects()
    {
        ObjectCycle cycle = _objects;
        int now = cycle.DeadlineMicroseconds;
        for (int call = 0; call < Calls; call++)
        {
            cycle.Run(now);
        }
    }

    private void Drivers()
    {
        AdcChannel adc = _adc;
        PwmChannel pwm = _pwm;
        GpioPin pin = _pin;
        for (int call = 0; call < Calls; call++)
        {
            _ = adc.ReadValue();
            _ = adc.ReadValue();
            pwm.DutyCycle = 0.5;
            pin.Toggle();
            _ = HighResTimer.GetCurrent();
        }
    }

    private void Hal()
    {
        IConverterBoard board = _unit.Board;
        for (int call = 0; call < Calls; call++)
        {
            _ = board.Sample();
            _ = board.Drive(1024);
        }
    }

    private sealed class Callee : ICallee
    {
        public void Nothing()
        {
        }

        internal void NothingDirectly()
        {
        }
    }
}
