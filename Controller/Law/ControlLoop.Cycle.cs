using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Law;

/// <summary>
/// The control law, once each period T:
/// <code>
///     e[k] = V* - V[k] - droop I[k]
///     u[k] = -a I[k] + b e[k] + c T Σe + h e[k-1] - f u[k-1]        duty = u / V_in
/// </code>
/// The sum includes the newest error, and also holds V* and the load feedforward. With a = r1 - R, b = kI L, c = kI r1
/// and f = h = 0 this is the law of Strehle et al.
/// <para>
/// Signals are in mV and mA, gains are times 2^20, and u is in mV times 2^20. Valid settings bound the readings and V*
/// by 2^21, the gains by 2^30 and the droop by 2^24. So e stays under 2^26, each product under 2^56, and since the sum
/// never grows against a limit, no value reaches 2^60, whatever the ADC returns.
/// </para>
/// </summary>
internal sealed partial class ControlLoop : ControlCycle
{
    /// <summary>
    /// One flat method on plain fields, because on the interpreter the same work split into objects costs two and a half
    /// times as much. Only what is rare is a call.
    /// </summary>
    internal override CycleOutcome Step(int nowMicroseconds)
    {
        int currentCode = _readCurrent();
        int voltageCode = _readVoltage();
        long milliamps = (_interceptMilliampsQ7[currentCode >> 7] + (_milliampsPerCodeQ7[currentCode >> 7] * currentCode)) >> 7;
        long millivolts = (_interceptMillivoltsQ7[voltageCode >> 7] + (_millivoltsPerCodeQ7[voltageCode >> 7] * voltageCode)) >> 7;

        // Taken as unsigned, a value under the start of its range is huge, so one comparison guards both sides.
        if ((uint)(currentCode - _firstSafeCurrentCode) >= (uint)_safeCurrentCodes
            || (uint)(voltageCode - _firstSafeVoltageCode) >= (uint)_safeVoltageCodes)
        {
            Excursion excursion = JudgeExcursion(currentCode, voltageCode, milliamps, millivolts);
            if (excursion != Excursion.Readable)
            {
                return CoastOrGiveUp(excursion, currentCode, voltageCode, nowMicroseconds);
            }
        }

        long errorMillivolts = ((_referenceQ20 - (_droopQ20 * milliamps)) >> 20) - millivolts;
        long sumQ20 = _sumQ20 + (_integralGainQ20 * errorMillivolts);
        long askedQ20 = sumQ20 + _pastTermsQ20 + (_errorGainQ20 * errorMillivolts) - (_currentGainQ20 * milliamps);
        long outputQ20 = askedQ20;
        if (Limiting != 0)
        {
            outputQ20 = Limit(askedQ20, Limiting, milliamps, millivolts);
        }
        else
        {
            // Likewise, a height under the floor of the limiter's window is huge.
            long heightQ20 = (_looksAhead * (askedQ20 - (millivolts << 20))) + (_windowOhmsQ20 * milliamps) - _windowFloorQ20;
            if ((ulong)heightQ20 >= (ulong)_windowHeightQ20)
            {
                outputQ20 = _following ? millivolts << 20 : Limit(askedQ20, heightQ20 < 0 ? -1 : 1, milliamps, millivolts);
            }
        }

        // Noise on the divisor would reach the output, so only a swing beyond the noise is followed.
        long stepQ20 = _outputPerStepQ20;
        if ((uint)((InputCode = _readInput()) - _lowestQuietInputCode) > (uint)_quietInputCodes)
        {
            stepQ20 = FollowInputSwing(millivolts);
        }

        long wantedQ20 = outputQ20 + _carryQ20;
        long dutySteps = wantedQ20 / stepQ20;
        if (dutySteps > _ceilingSteps || dutySteps < _minDutySteps)
        {
            dutySteps = dutySteps < _minDutySteps ? _minDutySteps
                : milliamps < _drawnBackMilliamps ? MeetTheBus(dutySteps, stepQ20, millivolts)
                : _ceilingSteps;
            wantedQ20 = dutySteps * stepQ20;
            _limiterSumQ20 += _limiterIntegralQ20 == 0 || Limiting == 0 ? 0 : wantedQ20 - outputQ20;
            outputQ20 = wantedQ20;
        }

        DelayMicroseconds = _drive((int)dutySteps) - nowMicroseconds;

        // The duty is out; the rest adds nothing to the delay. The sum stands still while it pushes against a limit.
        if (outputQ20 == askedQ20 || (outputQ20 > askedQ20) == (errorMillivolts > 0))
        {
            _sumQ20 = sumQ20;
        }

        _carryQ20 = wantedQ20 % stepQ20;
        if (_deadBandMillivolts != 0)
        {
            RestOnAStep(errorMillivolts, stepQ20);
        }

        _outputQ20 = outputQ20;
        _pastTermsQ20 = (_pastErrorGainQ20 * errorMillivolts) - (_pastOutputGainQ20 * (outputQ20 >> 20));
        History[Newest = (Newest + 1) % HistoryLength] = ((long)((voltageCode << CodeBits) | currentCode) << DutyBits) | dutySteps;
        return CycleOutcome.Healthy;
    }

    /// <summary>The ceiling gives way to a bus that has come back, but only as far as the bus: more would ring the filter.</summary>
    private long MeetTheBus(long askedSteps, long stepQ20, long millivolts)
    {
        if ((_ceilingSteps * stepQ20) >> 20 < millivolts - _behindMillivolts)
        {
            // It stays there. Falling back whenever the current has turned would pump the input up.
            long steps = (millivolts << 20) / stepQ20;
            _ceilingSteps = steps < _maxDutySteps ? steps : _maxDutySteps;
        }

        return askedSteps < _ceilingSteps ? askedSteps : _ceilingSteps;
    }

    private long FollowInputSwing(long millivolts)
    {
        int code = InputCode;
        if (code <= Calibration.LowRailCode || code >= Calibration.HighRailCode)
        {
            return _outputPerStepQ20;
        }

        // Behind the delay, correcting all of a ripple would add to it; a jump is corrected whole.
        code -= code < _lowestQuietInputCode ? _lowestQuietInputCode : _lowestQuietInputCode + _quietInputCodes;

        // Where that would ring a soft source against a battery, only a rise that lifts the output is, until the mean has caught up.
        // An output that sags meanwhile draws from the bus, and following on would pump the input up.
        bool isWhole = code > _inputJumpCodes || code < -_inputJumpCodes
            || (_followsARise = _followsARise
                ? code > CaughtUpCodes && millivolts > _saggedMillivolts
                : code > RiseCodes && millivolts > _liftedMillivolts);
        long stepQ20 = _outputPerStepQ20 + (code * (isWhole ? _stepPerInputCodeQ20 : _stepPerRippleCodeQ20));
        return stepQ20 > _leastStepQ20 ? stepQ20 : _leastStepQ20;
    }

    /// <summary>Where one PWM step makes the filter ring, the duty is rounded, not dithered, and stays on the nearest step.</summary>
    private void RestOnAStep(long errorMillivolts, long stepQ20)
    {
        if (Limiting == 0 && errorMillivolts < _deadBandMillivolts && errorMillivolts > -_deadBandMillivolts)
        {
            _sumQ20 += (stepQ20 / 2) - _carryQ20;
        }

        _carryQ20 = stepQ20 / 2;
    }
}
