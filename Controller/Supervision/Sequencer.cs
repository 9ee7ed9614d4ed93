using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;

namespace Plugbuck.Controller.Supervision;

/// <summary>The converter's state, the commands that change it, and the fault latch.</summary>
internal sealed partial class Sequencer
{
    internal ConverterState State;
    internal FaultCause Fault;
    internal int FaultMilliamps;
    internal int FaultMillivolts;
    internal int FaultInputMillivolts;
    internal int TargetMillivolts;

    private readonly ControlLoop _loop;
    private readonly Readings _readings;
    private readonly Protection _protection;
    private readonly OutputStage _output;
    private readonly SelfTest _selfTest;
    private readonly ReferenceRamp _ramp;
    private readonly Scope _scope;
    private int[] _settings;
    private bool _autoStartPending;
    private bool _targetChanged;
    private int _stateMicroseconds;
    private int _stopFromMilliamps;

    internal Sequencer(ControlLoop loop, Readings readings, Protection protection, OutputStage output, TimingLog timing, Scope scope)
    {
        _loop = loop;
        _readings = readings;
        _protection = protection;
        _output = output;
        _scope = scope;
        _selfTest = new SelfTest(loop, readings, timing);
        _ramp = new ReferenceRamp(loop, readings);
    }

    /// <summary>True from a start command until the output is off again.</summary>
    internal bool IsActive => State is >= ConverterState.SelfTest and <= ConverterState.Stopping;

    /// <summary>True from the end of the self-test until the output is off again.</summary>
    internal bool IsLive => State is >= ConverterState.SoftStart and <= ConverterState.Stopping;

    internal int RampMillivolts => _ramp.Millivolts;

    internal void Configure(int[] settings, bool atPowerUp)
    {
        _settings = settings;
        _ramp.Configure(settings);
        TargetMillivolts = settings[Setting.ReferenceMillivolts];
        _autoStartPending = atPowerUp && settings[Setting.AutoStart] != 0;
        if (State != ConverterState.Fault)
        {
            Enter(ConverterState.Off);
        }
    }

    /// <summary>Stays inert until it is configured again.</summary>
    internal void Unconfigure()
    {
        _settings = null;
        if (State != ConverterState.Fault)
        {
            Enter(ConverterState.Unconfigured);
        }
    }

    /// <summary>False without settings, during a stop, and while a fault is latched.</summary>
    internal bool Start()
    {
        if (State == ConverterState.Off)
        {
            _autoStartPending = false;
            _selfTest.Begin();
            Enter(ConverterState.SelfTest);
        }

        return IsActive && State != ConverterState.Stopping;
    }

    internal void Stop()
    {
        _autoStartPending = false;
        if (State is ConverterState.SoftStart or ConverterState.Running && _output.Switching)
        {
            int milliamps = _readings.Milliamps < 0 ? -_readings.Milliamps : _readings.Milliamps;
            _stopFromMilliamps =
                milliamps < _settings[Setting.CurrentLimitMilliamps] ? milliamps : _settings[Setting.CurrentLimitMilliamps];
            Enter(ConverterState.Stopping);
        }
        else if (IsActive && State != ConverterState.Stopping)
        {
            TurnOff();
        }
    }

    internal void ClearFault()
    {
        if (State == ConverterState.Fault)
        {
            // If the trip could not reach the enable pin, only the stopped heartbeat has held the driver off.
            _output.ShutDown();
            Fault = FaultCause.None;
            Enter(_settings == null ? ConverterState.Unconfigured : ConverterState.Off);
        }
    }

    internal bool AcceptsReference(int millivolts) =>
        _settings != null
        && millivolts >= SettingsRules.LowestReferenceMillivolts(_settings)
        && millivolts <= SettingsRules.HighestReferenceMillivolts(_settings);

    /// <summary>Takes a reference that <see cref="AcceptsReference"/> has passed.</summary>
    internal void SetReference(int millivolts)
    {
        _targetChanged |= millivolts != TargetMillivolts;
        TargetMillivolts = millivolts;
    }

    /// <summary>Opens both switches and latches the first cause. Does nothing for <see cref="FaultCause.None"/>.</summary>
    internal void Trip(FaultCause cause)
    {
        if (cause == FaultCause.None || State == ConverterState.Fault)
        {
            return;
        }

        // The latch comes first: it stops the heartbeat even if the driver call below throws.
        State = ConverterState.Fault;
        Resting = false;
        Fault = cause;
        FaultMilliamps = _readings.Milliamps;
        FaultMillivolts = _readings.Millivolts;
        FaultInputMillivolts = _readings.InputMillivolts;
        _autoStartPending = false;
        _output.ShutDown();
        _loop.SetCurrentLimits(0, 0, 0);
        _scope.Notify(ScopeTrigger.Fault);
    }

    /// <summary>Joins a plant that is already at its equilibrium. Only a simulation can know that it is.</summary>
    internal void AssumeRunning(int outputMillivolts, int milliamps)
    {
        _ramp.StartAt(TargetMillivolts, outputMillivolts, milliamps);
        _output.Switch(true);
        _output.CloseContactor();
        _autoStartPending = false;
        _lastRoundMicroseconds = _loop.DeadlineMicroseconds;
        Enter(ConverterState.Running);
        MoveReference(0);
        UpdateLimits();
    }

    private void TurnOff()
    {
        Resting = false;
        _output.ShutDown();
        _loop.SetCurrentLimits(0, 0, 0);
        Enter(ConverterState.Off);
    }

    private void Enter(ConverterState state)
    {
        State = state;
        _stateMicroseconds = 0;
    }
}
