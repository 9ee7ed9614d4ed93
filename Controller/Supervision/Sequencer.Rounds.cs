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
    private int _underVoltageMicroseconds;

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
        else if (_autoStartPending && _protection.CheckInputRange() == FaultCause.None)
        {
            _ = Start();
        }
    }

    /// <summary>The second half of a round while regulating, in a slice of its own.</summary>
    internal void UpdateLimits()
    {
        if (State is not (ConverterState.Running or ConverterState.SoftStart))
        {
            return;
        }

        int forward = _settings[Setting.CurrentLimitMilliamps];
        int reverse = _settings[Setting.ReverseLimitMilliamps];
        if (reverse == 0)
        {
            RestWhileAboveReference();
        }

        // While V* is on its way up, a live bus may stand above it, and must not be pulled down.
        if ((State == ConverterState.SoftStart || _ramp.Recovering) && reverse > forward / 20)
        {
            reverse = forward / 20;
        }

        if (_output.Switching)
        {
            // Aiming 1/64 under the limit keeps the noise under it too.
            _loop.SetCurrentLimits(forward - (forward >> 6), reverse - (reverse >> 6), _protection.TrimMillivoltsQ5 >> 5);
            _ramp.FoldBackIfSaturated();
            WatchUnderVoltage(_roundMicroseconds);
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
            _stateMicroseconds = 0;
        }
        else if (_stateMicroseconds > rampMicroseconds + MatchSlackMicroseconds || _stateMicroseconds >= LongestCountMicroseconds)
        {
            Trip(FaultCause.BusMismatch);
        }
    }

    /// <summary>
    /// A limit of zero is only as exact as the current sensor, so a source that cannot sink also stops switching while
    /// nothing is drawn from it. It resumes as it starts: from the voltage that it finds.
    /// </summary>
    private void RestWhileAboveReference()
    {
        int millivolts = _readings.Millivolts;
        if (!_output.Switching)
        {
            if (millivolts < _ramp.Millivolts)
            {
                _loop.Preload(_ramp.Millivolts, millivolts + (_protection.TrimMillivoltsQ5 >> 5), 0);
                _output.Switch(true);
            }
        }
        else if ((_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) < _settings[Setting.CurrentLimitMilliamps] >> 6
            && millivolts > _ramp.Millivolts + (_settings[Setting.NominalMillivolts] >> 7))
        {
            _output.Switch(false);
            _loop.SetCurrentLimits(0, 0, _protection.TrimMillivoltsQ5 >> 5);
        }
    }

    private void WatchUnderVoltage(int elapsedMicroseconds)
    {
        // A low voltage is expected on the way up, unless it is the current limit that holds it down.
        bool expected = State == ConverterState.SoftStart && _readings.Milliamps < _settings[Setting.CurrentLimitMilliamps] * 3 / 4;
        if (expected || _readings.Millivolts >= _settings[Setting.UnderVoltageMillivolts])
        {
            _underVoltageMicroseconds = _underVoltageMicroseconds > elapsedMicroseconds ? _underVoltageMicroseconds - elapsedMicroseconds : 0;
            return;
        }

        _underVoltageMicroseconds += elapsedMicroseconds;
        if (_underVoltageMicroseconds > _settings[Setting.UnderVoltageMilliseconds] * 1000)
        {
            Trip(FaultCause.UnderVoltage);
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
