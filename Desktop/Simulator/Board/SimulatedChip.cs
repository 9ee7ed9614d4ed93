using System.Runtime.CompilerServices;
using Plugbuck.Controller;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Controller.Supervision;
using Plugbuck.Design;
using Plugbuck.Design.Model;
using Plugbuck.Design.Synthesis;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Simulator.Board;

/// <summary>Stands in for the chip's Main: boots the real firmware, steps it at its deadlines, and lets events happen to it.</summary>
internal sealed class SimulatedChip
{
    private const double RebootSeconds = 0.5;

    private readonly GridModel _model;
    private readonly Unit _unit;
    private readonly int _index;
    private readonly NoiseSource _random;
    private readonly double _jitterMicroseconds;
    private long _nextCycleMicroseconds;
    private bool _hung;
    private bool _bootPending;
    private ConverterState _loggedState;
    private bool _loggedHardwareTrip;

    internal SimulatedChip(GridModel model, Unit unit, int index, SimulatedFlash flash, bool noise, int seed)
    {
        (_model, _unit, _index, Flash) = (model, unit, index, flash);
        _random = new(((long)seed << 32) + index);
        _jitterMicroseconds = unit.Timing.JitterPeriods * unit.Timing.PeriodMicroseconds;
        Stage = new(model.Circuit, unit, index);
        Board = new(model.Circuit, Stage, unit, index, noise, _random);
        Link = new(() => Board.NowSeconds);
        flash.Stall = microseconds => Board.Microseconds += microseconds;
        Firmware = new(Board, Link, Flash);
    }

    internal Converter Firmware { get; private set; }

    internal SimulatedBoard Board { get; }

    internal PowerStage Stage { get; }

    internal SimulatedLink Link { get; }

    internal SimulatedFlash Flash { get; }

    internal double NextCycleSeconds => _hung ? double.PositiveInfinity : Board.SecondsAt(_nextCycleMicroseconds);

    /// <summary>
    /// Reads a little of each chip's state. Cache misses that do not wait for one another overlap, whereas a cycle would
    /// meet them one at a time. The sum only keeps the reads from being optimised away.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal static long FetchIntoCache(SimulatedChip[] chips, ReadOnlySpan<int> units)
    {
        long sum = 0;
        foreach (int unit in units)
        {
            Converter firmware = chips[unit].Firmware;
            sum += firmware.Loop.Newest + firmware.Loop.PwmSteps + firmware.Timing.Cycles + firmware.Readings.Milliamps + (int)firmware.State
                + firmware.Server.Requests + firmware.Protection.TrimMillivoltsQ5 + chips[unit].Board.Microseconds;
        }

        foreach (int unit in units)
        {
            (ControlLoop loop, Readings readings) = (chips[unit].Firmware.Loop, chips[unit].Firmware.Readings);
            sum += loop.History[loop.Newest] + (loop.MilliampsByCode?[readings.CurrentCode] ?? 0) + (loop.MillivoltsByCode?[readings.VoltageCode] ?? 0)
                + (chips[unit].Firmware.Configurator.Settings?[Setting.CurrentLimitMilliamps] ?? 0);
        }

        return sum;
    }

    internal void PowerUp(double seconds)
    {
        // The chips were switched on at different times, so each has its own phase.
        long phase = (long)(_random.Uniform() * _unit.Timing.PeriodMicroseconds);
        Board.BeginCycle(Board.MicrosecondsAt(seconds) - phase, _model.Circuit.Amperes(_index), _model.Circuit.Volts[_index]);
        Plan(Firmware.Boot(FirmwareModel.AddressOf(_index)));
        _loggedState = Firmware.State;
    }

    /// <summary>Joins the circuit at its equilibrium, as if it had been running all along.</summary>
    internal void AssumeRunning()
    {
        double amperes = _model.Circuit.Amperes(_index);
        Stage.AssumeSwitching(_model.Circuit.Volts[_index] + (_unit.PlantFilter.ResistanceOhms * amperes), amperes);
        for (int round = 0; round < 10 << Readings.SmoothingBits; round++)
        {
            Firmware.Readings.SampleSlowSensors();
            Firmware.Readings.TakeNewestCycle();
        }

        int inputMillivolts = Firmware.Readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits;
        Firmware.Sequencer.AssumeRunning((int)Math.Round(Stage.Duty * inputMillivolts), FirmwareSettings.Milli(amperes + _unit.SensorErrors.CurrentOffsetAmperes));
        _model.Duty[_index] = Stage.Duty;
        NoteState(0);
    }

    internal void DriveCircuit(double fromSeconds, double seconds)
    {
        Stage.Drive(fromSeconds, seconds);
        _model.Duty[_index] = Stage.Switching ? Stage.Duty : 0;
        bool tripped = Stage.ComparatorLatched || Stage.HeartbeatLost;
        if (tripped && !_loggedHardwareTrip)
        {
            _model.Regulating[_index] = 0;
            _model.Note(new(fromSeconds, _index, "driver-off", Stage.ComparatorLatched ? "comparator" : "heartbeat-lost", "hardware disabled the gate driver"));
        }

        _loggedHardwareTrip = tripped;
    }

    internal void RunCycle(double amperes, double volts)
    {
        double seconds = NextCycleSeconds;
        if (_bootPending)
        {
            _bootPending = false;
            Firmware = new(Board, Link, Flash);
            PowerUp(seconds);
            NoteState(seconds);
            return;
        }

        Board.BeginCycle(_nextCycleMicroseconds, amperes, volts);
        Plan(Firmware.Step((int)_nextCycleMicroseconds));
        if (Firmware.State != _loggedState)
        {
            NoteState(seconds);
        }
    }

    internal void Apply(GridEvent change, bool ends)
    {
        if (change.Fault is { } fault)
        {
            Inject(fault, !ends);
        }

        if (!ends && change.InputVolts is { } inputVolts)
        {
            Stage.SetSourceVolts(inputVolts);
        }

        if (!ends && !_hung && !_bootPending)
        {
            Command(change);
        }
    }

    private void Command(GridEvent change)
    {
        Sequencer sequencer = Firmware.Sequencer;
        bool refused = false;
        if (change.ReferenceVolts is { } volts && !(refused = !sequencer.AcceptsReference(FirmwareSettings.Milli(volts))))
        {
            sequencer.SetReference(FirmwareSettings.Milli(volts));
        }

        switch (change.Command)
        {
            case UnitCommand.Start:
                refused |= !sequencer.Start();
                break;
            case UnitCommand.Stop:
                sequencer.Stop();
                break;
            case UnitCommand.Clear:
                sequencer.ClearFault();
                break;
        }

        if (refused || Firmware.State != _loggedState)
        {
            NoteState(_model.Seconds, refused ? "the firmware refused the command" : "");
        }
    }

    private void Inject(InjectedFault fault, bool present)
    {
        switch (fault)
        {
            case InjectedFault.InputLoss:
                Stage.SetSourceLost(present);
                break;
            case >= InjectedFault.CurrentStuck and <= InjectedFault.InputRailed:
                (int channel, int kind) = Math.DivRem(fault - InjectedFault.CurrentStuck, 3);
                Board.Channels[Calibration.Current + channel].Fault = present ? SensorFault.Stuck + kind : SensorFault.None;
                break;
            case InjectedFault.Stall or InjectedFault.Hang:
                _hung = present;
                _nextCycleMicroseconds = Math.Max(_nextCycleMicroseconds, Board.MicrosecondsAt(_model.Seconds));
                break;
            case InjectedFault.Exception:
                Board.Throws = present;
                break;
            case InjectedFault.External:
                Board.ExternalFault = present;
                break;
            case InjectedFault.Restart when present:
                // As in a redeployment: the pins and the PWM keep their levels until the new program runs.
                (_hung, _bootPending, _nextCycleMicroseconds) = (false, true, Board.MicrosecondsAt(_model.Seconds + RebootSeconds));
                break;
        }
    }

    private void Plan(int deadline)
    {
        long waitMicroseconds = Math.Max(0, deadline - (int)Board.Microseconds);
        _nextCycleMicroseconds = Board.Microseconds + waitMicroseconds + (long)((_jitterMicroseconds * _random.Uniform()) + 0.5);
    }

    private void NoteState(double seconds, string detail = "")
    {
        Sequencer sequencer = Firmware.Sequencer;
        bool tripped = sequencer.State == ConverterState.Fault && _loggedState != ConverterState.Fault;
        _loggedState = sequencer.State;
        _model.Regulating[_index] = sequencer.State is ConverterState.SoftStart or ConverterState.Running ? 1 : 0;
        _model.Note(new(
            seconds,
            _index,
            Text.Hyphenated(sequencer.State),
            tripped ? Text.Hyphenated(sequencer.Fault) : null,
            tripped
                ? Text.Of($"read {sequencer.FaultMillivolts / 1e3:0.00} V, {sequencer.FaultMilliamps / 1e3:0.00} A, input {sequencer.FaultInputMillivolts / 1e3:0.0} V")
                : detail));
    }
}
