using Plugbuck.Controller.Configuration;

namespace Plugbuck.Controller.Supervision;

// What each state does once a round.
internal sealed partial class Sequencer
{
    // Long enough for the limiter's trim to settle before the full reverse limit opens.
    private const int ShortestSoftStartMicroseconds = 60_000;
    private const int StopRampMicroseconds = 100_000;
    private const int StopSettleMicroseconds = 10_000;
    private const int MatchHoldMicroseconds = 40_000;
    private const int MatchSlackMicroseconds = 2_000_000;
    private const int LongestCountMicroseconds = 1 << 30;

    private int _lastRoundMicroseconds;
    private int _roundMicroseconds;
    private int _matchedMicroseconds;

    internal void Advance()
    {
        int elapsedMicroseconds = _roundMicroseconds = _loop.DeadlineMicroseconds - _lastRoundMicroseconds;
        _lastRoundMicroseconds = _loop.DeadlineMicroseconds;
        if (State is ConverterState.Running or ConverterState.SoftStart)
        {
            MoveReference(elapsedMicroseconds);
        }
        else if (State == ConverterState.Stopping)
        {
            RampCurrentDown(elapsedMicroseconds);
        }
        else if (State == ConverterState.SelfTest)
        {
            Trip(_selfTest.Advance(_settings));
            if (State == ConverterState.SelfTest && _selfTest.Finished)
            {
                BeginSoftStart();
            }
        }
        else if (_autoStartPending && _protection.IsInputWellInRange())
        {
            _ = Start();
        }
    }

    private void BeginSoftStart()
    {
        // With both limits at zero, the idle cycles have kept the duty at V / V_in, so enabling the gate moves no current.
        int millivolts = _readings.Millivolts;
        _ramp.StartAt(millivolts, millivolts, 0);
        _matchedMicroseconds = 0;
        _underVoltageMicroseconds = 0;
        _protection.TrimMillivoltsQ5 = 0;
        Enter(ConverterState.SoftStart);
        _output.Switch(true);
    }

    private void MoveReference(int elapsedMicroseconds)
    {
        if (_targetChanged)
        {
            _targetChanged = false;
            _scope.Notify(ScopeTrigger.ReferenceStep);
        }

        if (State == ConverterState.SoftStart)
        {
            AdvanceSoftStart(elapsedMicroseconds);
            return;
        }

        _ramp.Approach(TargetMillivolts, elapsedMicroseconds);
        if (_settings[Setting.IntegralGainQ20] == 0)
        {
            _loop.ClearIntegral();
        }
    }

    private void AdvanceSoftStart(int elapsedMicroseconds)
    {
        if (_stateMicroseconds < LongestCountMicroseconds)
        {
            _stateMicroseconds += elapsedMicroseconds;
        }

        if (_readings.HasContactor && !_output.ContactorClosed)
        {
            MatchBus(elapsedMicroseconds);
            return;
        }

        _ramp.Approach(TargetMillivolts, elapsedMicroseconds);
        if (_ramp.Millivolts == TargetMillivolts && _stateMicroseconds >= ShortestSoftStartMicroseconds)
        {
            Enter(ConverterState.Running);
        }
    }

    private void MatchBus(int elapsedMicroseconds)
    {
        int bus = _readings.SmoothBusMillivoltsQ4 >> Readings.SmoothingBits;
        int drooped = (int)(((long)_settings[Setting.DroopQ20] * _readings.SmoothMilliampsQ4) >> (20 + Readings.SmoothingBits));
        int highest = SettingsRules.HighestReferenceMillivolts(_settings);
        int wanted = (bus < highest ? bus : highest) + drooped;
        _ramp.Approach(wanted > 0 ? wanted : 0, elapsedMicroseconds);

        int gap = bus - (_readings.SmoothMillivoltsQ4 >> Readings.SmoothingBits);
        int allowed = _settings[Setting.NominalMillivolts] / 200;
        _matchedMicroseconds = gap <= allowed && gap >= -allowed ? _matchedMicroseconds + elapsedMicroseconds : 0;
        long rampMicroseconds = (long)highest * 1_000_000 / _settings[Setting.SoftStartMillivoltsPerSecond];
        if (_matchedMicroseconds >= MatchHoldMicroseconds)
        {
            _output.CloseContactor();
            _ramp.GoGently();
            _stateMicroseconds = 0;
        }
        else if (_stateMicroseconds > rampMicroseconds + MatchSlackMicroseconds || _stateMicroseconds >= LongestCountMicroseconds)
        {
            Trip(FaultCause.BusMismatch);
        }
    }

    private void RampCurrentDown(int elapsedMicroseconds)
    {
        _stateMicroseconds += elapsedMicroseconds;
        int leftMicroseconds = StopRampMicroseconds - _stateMicroseconds;
        if (leftMicroseconds < -StopSettleMicroseconds)
        {
            TurnOff();
            return;
        }

        int milliamps = leftMicroseconds > 0 ? (int)((long)_stopFromMilliamps * leftMicroseconds / StopRampMicroseconds) : 0;
        int reverse = _settings[Setting.ReverseLimitMilliamps];
        _loop.SetCurrentLimits(milliamps, milliamps < reverse ? milliamps : reverse, _protection.TrimMillivoltsQ5 >> 5);
    }
}
