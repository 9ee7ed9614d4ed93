using System;
using System.Device.Adc;
using System.Device.Gpio;
using System.Device.Pwm;
using nanoFramework.Hardware.Esp32;
using Plugbuck.Controller;
using Plugbuck.Controller.Law;
using Plugbuck.Doubles;
using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Benchmark;

/// <summary>Times the cycle, and takes off a loop that makes the same six driver calls and nothing else.</summary>
internal sealed class CycleCost
{
    private const int Calls = Stopwatch.CallsPerBurst;

    private readonly RunningConverter _unit = new(RunningConverter.SampleWithDroop());
    private readonly AdcChannel _adc = new AdcController().OpenChannel(0);
    private readonly GpioPin _pin = new GpioController().OpenPin(18, PinMode.Output);
    private readonly PwmChannel _pwm;

    private CycleCost() => _pwm = PwmChannel.CreateFromPin(_unit.Settings[Setting.PwmPin]);

    internal static void Measure()
    {
        CycleCost cost = new();
        Stopwatch.Compare("cycle", cost.Cycles, cost.Drivers);
        Stopwatch.Compare("Hal/Esp32", cost.Hal, cost.Drivers);
        Stopwatch.Compare("driver doubles", cost.Drivers, CallCost.Empty);

        // With time standing still, no round of slices falls due.
        FakeChip.ClockReadMicroseconds = FakeChip.DutyWriteMicroseconds = 0;
        cost._unit.Converter.Timing.PeriodMicroseconds = 0;
        Stopwatch.Compare("Step without its slices", cost.Steps, cost.Drivers);

        // A current past the limit, and an input that has just swung.
        cost._unit.Show(49_000, 46_000);
        FakeChip.Codes[cost._unit.Settings[Setting.InputPin]] += 100;
        Stopwatch.Compare("Step at the current limit with a swinging input", cost.Steps, cost.Drivers);

        // A weak source adds the duty's ceiling, here as low as it goes.
        cost._unit.Converter.Engine.Cycle.SetDutyCeiling(cost._unit.Settings[Setting.MinDutySteps]);
        Stopwatch.Compare("Step on the duty's ceiling as well", cost.Steps, cost.Drivers);
        cost._unit.RequireRunning();
    }

    private void Cycles()
    {
        ControlCycle cycle = _unit.Converter.Engine.Cycle;
        int now = _unit.Converter.Timing.DeadlineMicroseconds;
        for (int call = 0; call < Calls; call++)
        {
            _ = cycle.Step(now);
        }

        if (cycle.Step(now) != CycleOutcome.Healthy)
        {
            throw new InvalidOperationException("The timed cycle left early.");
        }
    }

    private void Steps()
    {
        Converter converter = _unit.Converter;
        int now = converter.Timing.DeadlineMicroseconds;
        FakeChip.Microseconds = (ulong)(long)now;
        for (int call = 0; call < Calls; call++)
        {
            _ = converter.Step(now);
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
            _ = board.SampleInput();
            _ = board.Drive(1024);
        }
    }
}
