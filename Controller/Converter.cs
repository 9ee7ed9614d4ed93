using System;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Controller.Modbus;
using Plugbuck.Controller.Supervision;
using Plugbuck.Hal;

namespace Plugbuck.Controller;

/// <summary>
/// The whole firmware. The chip's Main and the simulator drive it in the same way: call <see cref="Boot()"/>, then call
/// <see cref="Step"/> whenever the clock reaches the deadline that the last call returned.
/// </summary>
public sealed class Converter
{
    internal readonly ControlLoop Loop;
    internal readonly Readings Readings;
    internal readonly Protection Protection;
    internal readonly OutputStage Output;
    internal readonly TimingLog Timing = new();
    internal readonly Scope Scope;
    internal readonly Sequencer Sequencer;
    internal readonly Configurator Configurator;
    internal readonly ModbusServer Server;
    internal readonly LinkWatch LinkWatch = new();

    private readonly IConverterBoard _board;
    private readonly Scheduler _scheduler;

    /// <summary>Allocates all that the running firmware needs, and touches no hardware.</summary>
    public Converter(IConverterBoard board, ISerialLink link, ISettingsFlash flash)
    {
        _board = board;
        Loop = new ControlLoop(board);
        Readings = new Readings(board, Loop);
        Protection = new Protection(board, Loop, Readings);
        Output = new OutputStage(board);
        Scope = new Scope(Loop);
        Sequencer = new Sequencer(Loop, Readings, Protection, Output, Timing, Scope);
        Configurator = new Configurator(this, board, flash);
        Server = new ModbusServer(link, new ConverterRegisters(this));
        _scheduler = new Scheduler(this, board);
    }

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
        try
        {
            if (Sequencer.State is ConverterState.Unconfigured or ConverterState.Fault)
            {
                Idle(nowMicroseconds);
            }
            else
            {
                CycleOutcome outcome = Loop.Cycle(nowMicroseconds);
                if (outcome != CycleOutcome.Healthy)
                {
                    Recover(outcome, nowMicroseconds);
                }
                else if (Sequencer.Resting)
                {
                    Sequencer.WakeIfLoaded();
                }
            }
        }
        catch (Exception)
        {
            TripOnException();
        }

        return _scheduler.RunSlices(nowMicroseconds);
    }

    /// <summary>The emulator gives each blank chip on its bus an address of its own.</summary>
    internal int Boot(int unconfiguredAddress)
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

        int[] settings = Configurator.Settings;
        Server.Open(settings == null ? Setting.DefaultBaud : settings[Setting.Baud], settings == null || settings[Setting.EvenParity] != 0);
        Timing.Restart(Loop, _board.ReadClockMicroseconds());
        return Loop.DeadlineMicroseconds;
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
        Loop.DeadlineMicroseconds = nowMicroseconds + Loop.PeriodMicroseconds;
        if (Configurator.Settings != null)
        {
            Loop.Watch();
        }
    }

    private void Recover(CycleOutcome outcome, int nowMicroseconds)
    {
        if (outcome == CycleOutcome.OutOfRange)
        {
            // Naming the cause takes time that an over-current does not have.
            Output.Switch(false);
            Readings.TakeNewestCycle();
            Sequencer.Trip(Protection.ExplainOutOfRange());
            return;
        }

        Timing.Overruns++;
        Loop.DeadlineMicroseconds = nowMicroseconds + Loop.PeriodMicroseconds;
        if (Sequencer.IsActive)
        {
            Sequencer.Trip(FaultCause.MissedDeadline);
        }
    }
}
