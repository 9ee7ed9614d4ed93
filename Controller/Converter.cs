using System;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Controller.Modbus;
using Plugbuck.Controller.Supervision;
using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;

namespace Plugbuck.Controller;

/// <summary>
/// The whole firmware. The chip's Main and the simulator drive it in the same way: call <see cref="Boot()"/>, then call
/// <see cref="Step"/> whenever the clock reaches the deadline that the last call returned.
/// </summary>
public sealed partial class Converter
{
    internal readonly EngineInUse Engine = new();

    /// <summary>Null on a stock image.</summary>
    internal readonly NativeCycle Native;
    internal readonly Readings Readings;
    internal readonly RideThrough RideThrough;
    internal readonly Protection Protection;
    internal readonly Plausibility Plausibility;
    internal readonly Thermometer Thermometer;
    internal readonly CurrentLimits Limits;
    internal readonly ReferenceRamp Ramp;
    internal readonly OutputStage Output;
    internal readonly FaultLine FaultLine;
    internal readonly InputFloor Floor;
    internal readonly Setpoint Setpoint;
    internal readonly OverloadWatch Overload;
    internal readonly Rest Rest;
    internal readonly Restart Restart = new();
    internal readonly TimingLog Timing = new();
    internal readonly Scope Scope;
    internal readonly Sequencer Sequencer;
    internal readonly Configurator Configurator;
    internal readonly ModbusServer Server;
    internal readonly LinkWatch LinkWatch = new();

    private readonly IConverterBoard _board;
    private readonly ControlCycle _managed;
    private readonly Scheduler _scheduler;

    // A delegate spares the interpreter its search for the engine's override in every period.
    private CycleStep _stepCycle;

    /// <summary>Allocates all that the running firmware needs, and touches no hardware.</summary>
    public Converter(IConverterBoard board, ISerialLink link, ISettingsFlash flash)
        : this(board, link, flash, new ControlLoop(board))
    {
    }

    internal Converter(IConverterBoard board, ISerialLink link, ISettingsFlash flash, ControlCycle cycle)
    {
        _board = board;
        Engine.Cycle = _managed = cycle;
        _stepCycle = cycle.Step;
        Readings = new Readings(board, Engine);
        RideThrough = new RideThrough(Engine, Timing);
        Plausibility = new Plausibility(Readings);
        Thermometer = new Thermometer(board);
        Ramp = new ReferenceRamp(Engine, Readings, Plausibility);
        Limits = new CurrentLimits(Engine, Readings, Plausibility, Thermometer, Ramp);
        Output = new OutputStage(board, Readings, Ramp);
        FaultLine = new FaultLine(board, Output);
        Floor = new InputFloor(this);
        Protection = new Protection(this, board);
        Setpoint = new Setpoint(Ramp);
        Overload = new OverloadWatch(this);
        Rest = new Rest(this);
        Scope = new Scope(Engine);
        Native = board is INativeBoard native && native.Kernel != null ? new NativeCycle(native.Kernel, Scope, Output, Timing) : null;
        Sequencer = new Sequencer(this);
        Configurator = new Configurator(this, board, flash);
        Server = new ModbusServer(link, new ConverterRegisters(this));
        _scheduler = new Scheduler(this, board);
    }

    private delegate CycleOutcome CycleStep(int nowMicroseconds);

    /// <summary>One bit for each engine that this image has.</summary>
    internal int Engines => Native == null ? 1 : 1 | (1 << Setting.NativeEngine);

    /// <summary>What the converter is doing.</summary>
    public ConverterState State => Sequencer.State;

    /// <summary>The first cause of the latched trip.</summary>
    public FaultCause Fault => Sequencer.Fault;

    /// <summary>Opens both switches, reads the settings from flash and opens the Modbus link.</summary>
    /// <returns>The first deadline, on the board's clock.</returns>
    public int Boot() => Boot(Setting.DefaultAddress);

    /// <summary>Runs one control cycle, then slow work in the time that is left. Exceptions end as trips.</summary>
    /// <param name="nowMicroseconds">The board's clock, at or just past the deadline.</param>
    /// <returns>The next deadline.</returns>
    public int Step(int nowMicroseconds)
    {
        TimingLog timing = Timing;
        int lateMicroseconds = nowMicroseconds - timing.DeadlineMicroseconds;
        timing.DeadlineMicroseconds += timing.PeriodMicroseconds;
        try
        {
            // Not a pattern, which compiles to more steps.
            ConverterState state = Sequencer.State;
            if (state == ConverterState.Unconfigured || state == ConverterState.Fault)
            {
                Idle(nowMicroseconds);
            }
            else if (lateMicroseconds > timing.LongestJitterMicroseconds && IsStall(lateMicroseconds))
            {
                RecoverFromStall(nowMicroseconds);
            }
            else if (_stepCycle(nowMicroseconds) != CycleOutcome.Healthy)
            {
                TripOutOfRange();
            }
            else if (Rest.State != RestState.Awake)
            {
                Rest.WakeIfLoaded();
            }
        }
        catch (Exception)
        {
            TripOnException();
        }

        return _scheduler.RunSlices(nowMicroseconds);
    }

    /// <summary>The emulator gives each blank chip on its bus an address of its own.</summary>
    private int Boot(int unconfiguredAddress)
    {
        Server.SetAddress(unconfiguredAddress);
        try
        {
            Output.ShutDown();
            Configurator.LoadFromFlash();
        }
        catch (Exception)
        {
            TripOnException();
        }

        Server.Open(Configurator.Baud, Configurator.EvenParity);
        Timing.Restart(_board.ReadClockMicroseconds());
        return Timing.DeadlineMicroseconds;
    }

    /// <summary>Hands valid settings to the cycle and to all that watches it. Slow: call it only with the output off.</summary>
    internal void ConfigureParts(int[] settings)
    {
        ControlCycle cycle = SettingsRules.IsNative(settings) ? Native : _managed;
        if (cycle != Engine.Cycle)
        {
            Engine.Cycle = cycle;
            _stepCycle = cycle.Step;
            Scope.Arm();
        }

        cycle.Configure(settings);
        Timing.PeriodMicroseconds = cycle.StepMicroseconds;
        Timing.AllowedDelayMicroseconds = settings[Setting.LongestDelayMicroseconds];
        Readings.Configure(settings);
        RideThrough.Configure(settings);
        FaultLine.Configure(settings);
        Protection.Configure(settings);
        Plausibility.Configure(settings);
        Thermometer.Configure(settings);
        Limits.Configure(settings);
        Floor.Configure(settings);
        Ramp.Configure(settings);
        Setpoint.Configure(settings);
        Overload.Configure(settings);
        Rest.Configure(settings);
        cycle.Watch();
    }

    internal void TripOnException()
    {
        try
        {
            Sequencer.Trip(FaultCause.Exception);
        }
        catch (Exception)
        {
            // The enable pin itself has failed. The fault is latched, so the heartbeat has stopped and hardware takes over.
        }
    }

    private void Idle(int nowMicroseconds)
    {
        Timing.DeadlineMicroseconds = nowMicroseconds + Timing.PeriodMicroseconds;
        if (Configurator.Settings != null)
        {
            Engine.Cycle.Watch();
        }
    }

    /// <summary>Anything less late than a period is the new worst jitter.</summary>
    private bool IsStall(int lateMicroseconds)
    {
        if (lateMicroseconds > Timing.PeriodMicroseconds)
        {
            return true;
        }

        Timing.LongestJitterMicroseconds = lateMicroseconds;
        return false;
    }

    private void RecoverFromStall(int nowMicroseconds)
    {
        Timing.Overruns++;
        Timing.DeadlineMicroseconds = nowMicroseconds + Timing.PeriodMicroseconds;
        if (Sequencer.IsActive)
        {
            Sequencer.Trip(FaultCause.MissedDeadline);
        }
    }

    private void TripOutOfRange()
    {
        // Naming the cause takes time that an over-current does not have.
        FaultLine.DisableForATrip();
        Readings.TakeOffendingCycle();
        if (Engine.Cycle == Native && Native.Cause != FaultCause.None)
        {
            Readings.TakeInput();
            Sequencer.Trip(Native.Cause);
            return;
        }

        Sequencer.Trip(Protection.ExplainOutOfRange());
    }
}
