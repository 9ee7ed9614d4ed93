using Plugbuck.Controller;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Simulator.Board;

/// <summary>Stands in for the chip's Main: boots the real firmware, and steps it at its deadlines.</summary>
internal sealed partial class SimulatedChip
{
    // Cut pulses this close together belong to one upset.
    private const double CutQuietSeconds = 0.05;

    private readonly GridModel _model;
    private readonly Unit _unit;
    private readonly int _index;
    private readonly NoiseSource _random;
    private readonly double _jitterMicroseconds;
    private long _nextCycleMicroseconds;
    private bool _hung;
    private bool _bootPending;
    private ConverterState _loggedState;
    private int _loggedCause;
    private int _loggedRideThroughs;
    private bool _loggedHardwareTrip;
    private double _lastCutSeconds = double.NegativeInfinity;

    internal SimulatedChip(GridModel model, Unit unit, int index, SimulatedFlash flash, bool noise, int seed)
    {
        (_model, _unit, _index, Flash) = (model, unit, index, flash);
        _random = new(((long)seed << 32) + index);
        _jitterMicroseconds = unit.Timing.JitterPeriods * unit.Timing.StepMicroseconds;
        Stage = new(model.Circuit, unit, index, noise);
        Board = new(model.Circuit, Stage, unit, index, _random);
        Link = new(() => Board.NowSeconds);
        Link.Stall = flash.Stall = microseconds => Board.Microseconds += microseconds;
        Firmware = new(Board, Link, Flash);
        Board.Kernel?.Law = Probe.NewLaw();
    }

    internal Converter Firmware { get; private set; }

    internal IConverterProbe Probe => Firmware;

    internal SimulatedBoard Board { get; }

    internal PowerStage Stage { get; }

    internal SimulatedLink Link { get; }

    internal SimulatedFlash Flash { get; }

    internal bool IsHung => _hung;

    /// <summary>When the interpreter or the kernel next acts.</summary>
    internal double NextCycleSeconds => Board.Kernel is { } kernel ? Math.Min(kernel.DueSeconds, NextStepSeconds) : NextStepSeconds;

    /// <summary>The sensed quantities as they really are.</summary>
    internal Sensed Truth => new(_model.Circuit.Amperes(_index), _model.Circuit.Volts[_index], Stage.InputVolts);

    private double NextStepSeconds => _hung ? double.PositiveInfinity : Board.SecondsAt(_nextCycleMicroseconds);

    /// <summary>True while a current limit, not the reference, decides the voltage.</summary>
    internal bool IsAtCurrentLimit(double amperes) =>
        Probe.ReadStatus(InputRegister.Limiting) != 0
        || Probe.IsResting
        || amperes > 0.94e-3 * Probe.ReadStatus(InputRegister.ForwardLimitMilliamps)
        || amperes < -0.94e-3 * Probe.ReadStatus(InputRegister.ReverseLimitMilliamps);

    internal void PowerUp(double seconds)
    {
        // The chips were switched on at different times, so each has its own phase.
        long phase = (long)(_random.Uniform() * _unit.Timing.PeriodMicroseconds);
        Board.BeginCycle(Board.MicrosecondsAt(seconds) - phase, Truth);
        Plan(Probe.Boot(FirmwareModel.AddressOf(_index)));
        _loggedState = Firmware.State;
    }

    /// <summary>Joins the circuit at its equilibrium, as if it had been running all along.</summary>
    internal void AssumeRunning()
    {
        double amperes = _model.Circuit.Amperes(_index);
        Stage.AssumeSwitching(_model.Circuit.Volts[_index] + (_unit.PlantFilter.ResistanceOhms * amperes), amperes);
        Board.BeginCycle(Board.Microseconds, Truth);
        Probe.SettleReadings();
        int inputMillivolts = Probe.ReadStatus(InputRegister.InputMillivolts);
        Probe.AssumeRunning(
            (int)Math.Round(Stage.Duty * inputMillivolts),
            FirmwareSettings.Milli(amperes + _unit.SensorErrors.CurrentOffsetAmperes));
        _model.Duty[_index] = Stage.Duty;
        NoteState(
            0,
            Math.Abs(amperes) > _unit.CurrentLimitAmperes ? Text.Of($"its equilibrium needs {amperes:0.0} A, past its current limit") : "");
    }

    internal void DriveCircuit(double fromSeconds, double seconds)
    {
        Stage.Drive(fromSeconds, seconds);
        (_model.Duty[_index], _model.InputVolts[_index]) = (Stage.Switching ? Stage.Duty : 0, Stage.InputVolts);
        bool tripped = Stage.ComparatorLatched || Stage.HeartbeatLost;
        if (tripped && !_loggedHardwareTrip)
        {
            _model.SetRegulating(_index, regulating: false, tripped: true);
            _model.Note(
                new(
                    fromSeconds,
                    _index,
                    "driver-off",
                    Stage.ComparatorLatched ? "comparator" : Stage.LeaseLapsed ? "lease-lapsed" : "heartbeat-lost",
                    $"{(Stage.LeaseLapsed ? "the kernel" : "hardware")} disabled the gate driver"));
        }

        _loggedHardwareTrip = tripped;
        if (Stage.CutsPulses)
        {
            if (fromSeconds - _lastCutSeconds > CutQuietSeconds)
            {
                string state = Text.Hyphenated(_loggedState);
                _model.Note(new(fromSeconds, _index, state, Detail: "the pulse limit cuts pulses") { IsCut = true });
            }

            _lastCutSeconds = fromSeconds;
        }
    }

    internal void RunCycle(Sensed sensed)
    {
        double seconds = NextStepSeconds;
        if (Board.Kernel?.DueSeconds <= seconds)
        {
            Board.Kernel.Advance(sensed);
            return;
        }

        if (_bootPending)
        {
            _bootPending = false;
            Link.Close();
            Firmware = new(Board, Link, Flash);
            PowerUp(seconds);
            NoteState(seconds);
            return;
        }

        Board.BeginCycle(_nextCycleMicroseconds, sensed);
        Board.ChargeForExchange();
        Plan(Firmware.Step((int)_nextCycleMicroseconds));
        if (Firmware.State != _loggedState)
        {
            NoteState(seconds);
        }
        else if (_loggedState == ConverterState.Fault && Probe.ReadStatus(InputRegister.LastFault) != _loggedCause)
        {
            _loggedCause = Probe.ReadStatus(InputRegister.LastFault);
            _model.Note(new(seconds, _index, Text.Hyphenated(_loggedState), CauseIn(InputRegister.LastFault), "the retry is cancelled"));
        }

        int rideThroughs = Probe.ReadStatus(InputRegister.RideThroughs);
        if (rideThroughs != _loggedRideThroughs && (_loggedRideThroughs = rideThroughs) > 0 && _loggedState != ConverterState.Fault)
        {
            _model.Note(new(seconds, _index, Text.Hyphenated(_loggedState), Detail: "riding through a reading past a trip level"));
        }
    }

    private void Plan(int deadline)
    {
        long waitMicroseconds = Math.Max(0, deadline - (int)Board.Microseconds);
        _nextCycleMicroseconds = Board.Microseconds + waitMicroseconds + (long)((_jitterMicroseconds * _random.Uniform()) + 0.5);
    }

    private void NoteState(double seconds, string detail = "")
    {
        ConverterState state = Firmware.State;
        bool tripped = state == ConverterState.Fault && _loggedState != ConverterState.Fault;
        bool retried = state == ConverterState.SelfTest && _loggedState == ConverterState.Fault;
        int retries = Probe.ReadStatus(InputRegister.Restarts);
        (_loggedState, _loggedCause) = (state, Probe.ReadStatus(InputRegister.LastFault));
        _model.SetRegulating(_index, state is ConverterState.SoftStart or ConverterState.Running, tripped || retried);
        if (tripped)
        {
            double volts = Probe.ReadStatus(InputRegister.FaultMillivolts) / 1e3;
            double amperes = Probe.ReadStatus(InputRegister.FaultMilliamps) / 1e3;
            double inputVolts = Probe.ReadStatus(InputRegister.FaultInputMillivolts) / 1e3;
            detail = retries == 0
                ? Text.Of($"read {volts:0.00} V, {amperes:0.00} A, input {inputVolts:0.0} V")
                : Text.Of($"after retry {retries}; the first cause was {CauseIn(InputRegister.FirstFault)}");
        }

        _model.Note(
            new(seconds, _index, Text.Hyphenated(state), tripped ? CauseIn(InputRegister.LastFault) : null, detail)
            {
                Detail = retried ? Text.Of($"retry {retries}") : detail,
                IsRetry = retried,
            });
    }

    private string CauseIn(int inputRegister) => Text.Hyphenated((FaultCause)Probe.ReadStatus(inputRegister));
}
