using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Supervision;

namespace Plugbuck.Controller.Supervision;

/// <summary>The converter's state, and the commands, trips and rounds that change it. Each state's work has a class of its own.</summary>
internal sealed partial class Sequencer
{
    internal readonly FaultLatch Latch = new();

    internal ConverterState State;

    private readonly Converter _converter;
    private readonly EngineInUse _engine;
    private readonly OutputStage _output;
    private readonly CurrentLimits _limits;
    private readonly Setpoint _setpoint;
    private readonly Rest _rest;
    private readonly Restart _restart;
    private readonly SelfTest _selfTest;
    private readonly SoftStart _softStart;
    private readonly SoftStop _softStop;
    private int[] _settings;

    internal Sequencer(Converter converter)
    {
        _converter = converter;
        _engine = converter.Engine;
        _output = converter.Output;
        _limits = converter.Limits;
        _setpoint = converter.Setpoint;
        _rest = converter.Rest;
        _restart = converter.Restart;
        _selfTest = new SelfTest(_engine, converter.Readings, converter.Timing);
        _softStart = new SoftStart(converter);
        _softStop = new SoftStop(_limits);
    }

    /// <summary>The first cause of the latched trip.</summary>
    internal FaultCause Fault => State == ConverterState.Fault ? Latch.First : FaultCause.None;

    /// <summary>True from a start until the output is off again.</summary>
    internal bool IsActive => State is >= ConverterState.SelfTest and <= ConverterState.Stopping;

    /// <summary>True from the end of the self-test until the output is off again.</summary>
    internal bool IsLive => State is >= ConverterState.SoftStart and <= ConverterState.Stopping;

    internal void Configure(int[] settings, bool atPowerUp)
    {
        _settings = settings;
        _restart.Configure(settings, atPowerUp);
        State = State == ConverterState.Fault ? State : ConverterState.Off;
    }

    /// <summary>Stays inert until it is configured again.</summary>
    internal void Unconfigure()
    {
        _settings = null;
        _restart.Withdraw();
        _restart.EndSeries();
        State = State == ConverterState.Fault ? State : ConverterState.Unconfigured;
    }

    /// <summary>False without settings, during a stop, and while a fault is latched.</summary>
    internal bool Start()
    {
        if (State == ConverterState.Off)
        {
            _restart.Withdraw();
            BeginSelfTest();
        }

        return IsActive && State != ConverterState.Stopping;
    }

    internal void Stop()
    {
        // Neither a retry nor the start after power-up outlives a stop.
        _restart.Withdraw();
        _restart.EndSeries();
        if (State is ConverterState.SoftStart or ConverterState.Running && _output.Switching)
        {
            _softStop.Begin(_converter.Readings.Milliamps);
            State = ConverterState.Stopping;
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
            LeaveFault();
        }

        _restart.EndSeries();
        Latch.Clear();
    }

    /// <summary>Opens both switches and latches the first cause. Does nothing for <see cref="FaultCause.None"/>.</summary>
    internal void Trip(FaultCause cause)
    {
        if (cause == FaultCause.None)
        {
            return;
        }

        if (State == ConverterState.Fault)
        {
            CancelRetryFor(cause);
            return;
        }

        // An exception is named without a driver call, so its state stops the heartbeat even if every such call throws.
        cause = _converter.FaultLine.Name(cause);
        bool meantToRun = IsActive && State != ConverterState.Stopping;
        bool wasOutOfPower = cause == FaultCause.InputLow && _converter.Floor.IsSoft;
        State = ConverterState.Fault;
        Latch.Latch(cause, _converter.Readings, isFirst: _restart.Attempts == 0);
        _restart.Withdraw();
        OpenSwitches();
        _converter.Scope.Notify(ScopeTrigger.Fault);
        if (meantToRun)
        {
            _restart.PlanRetry(cause, wasOutOfPower);
        }
    }

    /// <summary>The present state's work for one round.</summary>
    internal void Advance(int elapsedMicroseconds)
    {
        ConverterState state = State;
        if (_setpoint.HasMoved && state is ConverterState.SoftStart or ConverterState.Running)
        {
            _setpoint.HasMoved = false;
            _converter.Scope.Notify(ScopeTrigger.ReferenceStep);
        }

        switch (state)
        {
            case ConverterState.Running:
                _setpoint.Lead(elapsedMicroseconds);
                if (_settings[Setting.IntegralGainQ20] == 0)
                {
                    _engine.Cycle.ClearIntegral();
                }

                if (_restart.Attempts != 0)
                {
                    _restart.CountRunning(elapsedMicroseconds);
                }

                break;
            case ConverterState.SoftStart:
                FaultCause cause = _softStart.Advance(elapsedMicroseconds);
                if (cause != FaultCause.None || _softStart.HasEnded)
                {
                    EndSoftStart(cause);
                }

                break;
            case ConverterState.SelfTest:
                AdvanceSelfTest();
                break;
            case ConverterState.Stopping when !_softStop.Advance(elapsedMicroseconds):
                TurnOff();
                break;
            case ConverterState.Off or ConverterState.Fault when IsRestartDue(elapsedMicroseconds):
                StartByItself();
                break;
        }
    }

    /// <summary>Hands the cycle its current limits, or lets the unit rest.</summary>
    internal void UpdateLimits(int elapsedMicroseconds)
    {
        if (!_output.Switching || State == ConverterState.Stopping)
        {
            if (_rest.State == RestState.Resting)
            {
                _rest.StandBy();
            }
        }
        else if (_limits.HasLostTheReverseLimit() && !_converter.Floor.ExcusesALowInput)
        {
            Trip(FaultCause.InputLow);
        }
        else if (_limits.ReverseMilliamps != 0 || !_rest.TryBegin(elapsedMicroseconds))
        {
            _limits.Apply(starting: State == ConverterState.SoftStart);
        }
    }

    /// <summary>A retry's self-test would find a bad sensor again, but these leave no trace once they have passed.</summary>
    private void CancelRetryFor(FaultCause cause)
    {
        if (_restart.State == RestartState.WaitingToRetry && cause is FaultCause.External or FaultCause.LinkTimeout or FaultCause.Exception)
        {
            _restart.Withdraw();
            Latch.Latch(cause, _converter.Readings, isFirst: false);
        }
    }

    /// <summary>An input that is still out of range, or a heat sink that is still hot, would only waste a retry.</summary>
    private bool IsRestartDue(int elapsedMicroseconds) => _restart.State switch
    {
        RestartState.WaitingForInput => _converter.Protection.IsInputWellInRange(),
        RestartState.WaitingToRetry =>
            _restart.IsRetryDue(elapsedMicroseconds) && _converter.Protection.IsInputWellInRange() && !_converter.Thermometer.IsDerating,
        _ => false,
    };

    private void StartByItself()
    {
        if (State == ConverterState.Fault)
        {
            LeaveFault();
        }

        _restart.Begin();
        BeginSelfTest();
    }

    private void BeginSelfTest()
    {
        _selfTest.Begin();
        State = ConverterState.SelfTest;
    }

    private void AdvanceSelfTest()
    {
        if (!_selfTest.HasPassed)
        {
            Trip(_selfTest.Advance(_settings));
            if (_selfTest.HasPassed)
            {
                PrepareSoftStart();
            }
        }
        else if (_output.TryEnable(fromPresentVoltage: true))
        {
            _restart.Withdraw();
            State = ConverterState.SoftStart;
        }
    }

    /// <summary>A round ahead of the gate, since one slice has no room for both.</summary>
    private void PrepareSoftStart()
    {
        _setpoint.SetTrim(0);
        _softStart.Begin(_settings);
        _converter.Overload.Begin();
        _converter.Plausibility.ForgetLoss();
        _limits.Apply(starting: true);
        _output.Permit();
    }

    private void EndSoftStart(FaultCause cause)
    {
        Trip(cause);
        if (cause == FaultCause.None)
        {
            _converter.Overload.ForgiveTheStart();
            State = ConverterState.Running;
        }
    }

    private void LeaveFault()
    {
        // If the trip could not reach the enable pin, only the stopped heartbeat has held the driver off.
        OpenSwitches();
        _converter.RideThrough.Renew();
        State = _settings == null ? ConverterState.Unconfigured : ConverterState.Off;
    }

    private void TurnOff()
    {
        OpenSwitches();
        State = ConverterState.Off;
    }

    /// <summary>In this order: a cycle that follows has no current limit, and one in an interrupt acts on that at once.</summary>
    private void OpenSwitches()
    {
        _rest.End();
        _output.ShutDown();
        _engine.Cycle.Follow();
        _converter.Floor.Release();
    }
}
