using System;
using System.Device.Adc;
using System.Device.Gpio;
using System.Device.Pwm;
using nanoFramework.Hardware.Esp32;
using Plugbuck.Controller;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Doubles;
using Plugbuck.Hal;

namespace Plugbuck.Benchmark;

/// <summary>Times the cycle, and takes off a loop that makes the same five driver calls and nothing else.</summary>
internal sealed class CycleCost
{
    private const int Calls = Stopwatch.CallsPerBurst;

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

    internal static void Measure()
    {
        CycleCost cost = new();
        Stopwatch.Compare("cycle", cost.Cycles, cost.Drivers);
        Stopwatch.Compare("object-per-concept cycle", cost.Objects, cost.Drivers);
        Stopwatch.Compare("Hal/Esp32", cost.Hal, cost.Drivers);
        Stopwatch.Compare("driver doubles", cost.Drivers, CallCost.Empty);

        // With time standing still, no round of slices falls due.
        FakeChip.ClockReadMicroseconds = FakeChip.DutyWriteMicroseconds = 0;
        cost._unit.Converter.Loop.PeriodMicroseconds = 0;
        Stopwatch.Compare("Step without its slices", cost.Steps, cost.Drivers);
        cost._unit.RequireRunning();

        // A floor on the current that the greatest duty cannot reach makes both clamps act.
        cost._unit.Converter.Loop.SetCurrentLimits(300_000, -200_000, 0);
        Stopwatch.Compare("cycle at both limits", cost.Cycles, cost.Drivers);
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

    private void Steps()
    {
        Converter converter = _unit.Converter;
        int now = converter.Loop.DeadlineMicroseconds;
        FakeChip.Microseconds = (ulong)(long)now;
        for (int call = 0; call < Calls; call++)
        {
            _ = converter.Step(now);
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
        CodeReader readCurrent = board.CurrentReader;
        CodeReader readVoltage = board.VoltageReader;
        for (int call = 0; call < Calls; call++)
        {
            _ = readCurrent();
            _ = readVoltage();
            _ = board.Drive(1024);
        }
    }
}
