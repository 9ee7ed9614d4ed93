using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Board;

/// <summary>The hardware contract on a simulated power stage. Its clock runs on as the firmware calls it, so work takes time.</summary>
internal sealed class SimulatedBoard : IConverterBoard, ITemperatureSensor, INativeBoard
{
    // Unless a cycle time is stated, this share of the delay is the chip's; the rest is in the sensors and the PWM timer.
    private const double ChipShareOfDelay = 0.6;

    // With a period of delay this leaves room for two slices a period, about what docs/performance.md estimates for 1 kHz.
    private const double SliceShareOfCycle = 0.25;

    private readonly Circuit _circuit;
    private readonly PowerStage _stage;
    private readonly Timing _timing;
    private readonly int _index;
    private readonly bool _hasContactor;
    private readonly double _delaySeconds;
    private readonly int _cycleMicroseconds;
    private readonly int _sliceMicroseconds;
    private readonly double _lagSeconds;
    private readonly double _esrOhms;
    private readonly double _startMicroseconds;
    private readonly double _secondsPerMicrosecond;
    private bool _isNative;
    private double _pwmHertz;
    private int _pwmSteps;
    private int _clockReads;
    private double _sampleSeconds;
    private Sensed _sensed;
    private double _rippleAmperes;

    internal SimulatedBoard(Circuit circuit, PowerStage stage, Unit unit, int index, NoiseSource random)
    {
        (_circuit, _stage, _index, _hasContactor) = (circuit, stage, index, unit.HasContactor);
        (_lagSeconds, _esrOhms) = (unit.Sensors.LagSeconds, unit.PlantFilter.EsrOhms);
        _timing = unit.Timing;
        HeatSink = unit.HasNtc ? new(unit, random) : null;

        // The interpreter is no faster for having a kernel beside it.
        _delaySeconds = DelaySecondsOf(unit with { Timing = unit.Timing.On(Engine.Managed) });
        Kernel = unit.Timing.IsNative ? new(this, stage, unit) : null;
        _cycleMicroseconds = (int)Math.Ceiling((1e6 * (unit.Timing.CycleSeconds ?? (ChipShareOfDelay * _delaySeconds))) - 1e-6);
        _sliceMicroseconds = Math.Max(1, (int)((1e6 * unit.Timing.SliceSeconds) ?? (SliceShareOfCycle * _cycleMicroseconds)));
        Channels = [.. Enumerable.Range(0, Calibration.Channels).Select(channel => new SimulatedAdc(unit, channel, random))];
        (CurrentReader, VoltageReader) = (ReadCurrent, ReadVoltage);

        // Every clock starts up to two seconds before a 32-bit wrap, signed or unsigned, so that ordinary runs cross one.
        _startMicroseconds = ((1L << 31) * (1 + (index % 2))) - (2e6 * random.Uniform());
        _secondsPerMicrosecond = 1e-6 / (1 + (1e-6 * unit.Timing.DriftPpm * ((2 * random.Uniform()) - 1)));
    }

    public CodeReader CurrentReader { get; }

    public CodeReader VoltageReader { get; }

    IKernel? INativeBoard.Kernel => Kernel;

    /// <summary>Only a unit that names the native engine has an image with the kernel.</summary>
    internal SimulatedKernel? Kernel { get; }

    /// <summary>What the sensors presented when the interpreter's step began.</summary>
    internal Sensed Sensed => _sensed;

    internal SimulatedAdc[] Channels { get; }

    /// <summary>Null without an NTC.</summary>
    internal HeatSink? HeatSink { get; }

    /// <summary>The chip's clock, before it is cut to 32 bits.</summary>
    internal long Microseconds { get; set; }

    internal double NowSeconds => SecondsAt(Microseconds);

    internal bool ExternalFault { get; set; }

    /// <summary>Set by a fault however short, as MCPWM's brake is, until the kernel has looked.</summary>
    internal bool SawFaultPulse { get; set; }

    /// <summary>Makes the ADC driver throw.</summary>
    internal bool Throws { get; set; }

    /// <summary>From a sample to its effect on the bridge. A new duty waits half a PWM period on average.</summary>
    internal static double DelaySecondsOf(Unit unit) => unit.Timing.IsNative
        ? KernelTiming.DelaySeconds(unit) - unit.SkewSeconds
        : unit.Timing.CycleSeconds + (0.5 / unit.Wiring.PwmHertz) ?? unit.Timing.DelayPeriods * unit.Timing.PeriodSeconds;

    public bool Configure(Wiring wiring)
    {
        (_pwmHertz, _pwmSteps) = (wiring.PwmHertz, wiring.PwmSteps);
        Kernel?.Close();
        _isNative = false;
        EnableGate(false);
        _isNative = wiring.IsNative;
        _stage.FitHeartbeatTo(_timing.On(_isNative ? Engine.Native : Engine.Managed));
        return true;
    }

    public int Drive(int dutySteps)
    {
        Microseconds += _cycleMicroseconds;
        _stage.SetDuty((double)dutySteps / _pwmSteps, _sampleSeconds + _delaySeconds);
        _stage.Beat(NowSeconds);
        return (int)Microseconds;
    }

    /// <summary>A period's first reading ends its cycle; each later one ends a slice.</summary>
    public int ReadClockMicroseconds() => (int)(Microseconds += _clockReads++ == 0 ? 0 : _sliceMicroseconds);

    public int SampleInput() => Channels[Calibration.Input].Read(_sensed.InputVolts);

    public int SampleTemperature() => _isNative ? Kernel!.Status[KernelStatus.TemperatureCode] : ConvertTemperature();

    public int SampleBus() => _isNative ? Kernel!.Status[KernelStatus.BusCode] : ConvertBus();

    /// <summary>On a chip the native engine's brake clears the latch at once, so the interpreter never sees it.</summary>
    public bool ReadFaultInput() => ExternalFault || (_stage.ComparatorLatched && !_isNative);

    public void EnableGate(bool enabled)
    {
        if (_isNative)
        {
            Kernel!.Post(KernelCommand.Gate, enabled ? 1 : 0, 0, 0, 0);
        }

        // A trip found in a sample takes as long to reach the pin as a duty would. The brake needs no help from the kernel.
        if (!_isNative || (!enabled && double.IsInfinity(Kernel!.DueSeconds)))
        {
            _stage.SetEnable(enabled, Math.Max(NowSeconds, _sampleSeconds + (_cycleMicroseconds * 1e-6)));
        }
    }

    public void CloseContactor(bool closed) => _circuit.SetContactor(_index, closed || !_hasContactor);

    internal int ConvertTemperature() => HeatSink?.ReadCode() ?? Calibration.Codes - 1;

    internal int ConvertBus() => Channels[Calibration.Bus].Read(_circuit.BusVolts(_index));

    /// <summary>The switching ripple that the sensor shows, so many PWM periods after a pulse began.</summary>
    internal double RippleAmperes(double periods) => _stage.RippleAmperes is not 0 and var peakAmperes
        ? peakAmperes * SensorFilters.Triangle(periods - Math.Floor(periods), _stage.BridgeDuty, _lagSeconds * _pwmHertz)
        : 0;

    /// <summary>The exchange with the kernel is given as long as the interpreter's own cycle would take.</summary>
    internal void ChargeForExchange() => Microseconds += _isNative ? _cycleMicroseconds : 0;

    internal void ThrowIfBroken()
    {
        if (Throws)
        {
            throw new InvalidOperationException("The simulated ADC driver failed.");
        }
    }

    internal double SecondsAt(double microseconds) => (microseconds - _startMicroseconds) * _secondsPerMicrosecond;

    internal long MicrosecondsAt(double seconds) => (long)Math.Ceiling(_startMicroseconds + (seconds / _secondsPerMicrosecond));

    /// <summary>Sets the clock, and what the sensors present at that time.</summary>
    internal void BeginCycle(long microseconds, Sensed sensed)
    {
        (Microseconds, _sampleSeconds, _sensed, _clockReads) = (microseconds, SecondsAt(microseconds), sensed, 0);
        HeatSink?.Advance(_sampleSeconds, sensed.Amperes);
    }

    private int ReadCurrent()
    {
        ThrowIfBroken();

        // The sample falls on whatever phase the PWM has reached.
        _rippleAmperes = RippleAmperes(Microseconds * 1e-6 * _pwmHertz);
        return Channels[Calibration.Current].Read(_sensed.Amperes + _rippleAmperes);
    }

    private int ReadVoltage() => Channels[Calibration.Voltage].Read(_sensed.Volts + (_esrOhms * _rippleAmperes));
}
