using Plugbuck.Controller.Configuration;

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
/// by 2^21, the gains by 2^30 and the droop by 2^24. So e stays under 2^26, each product under 2^56, and since the sum is
/// rebuilt from the clamped u in every cycle, no value reaches 2^60, whatever the ADC returns.
/// </para>
/// </summary>
internal sealed partial class ControlLoop
{
    /// <summary>
    /// One flat method on plain fields, because on the interpreter the same work split into objects costs two and a half
    /// times as much. Each field read, operator and local counts (docs/performance.md).
    /// </summary>
    internal CycleOutcome Cycle(int nowMicroseconds)
    {
        int lateMicroseconds = nowMicroseconds - DeadlineMicroseconds;
        DeadlineMicroseconds += PeriodMicroseconds;
        if (lateMicroseconds > LongestJitterMicroseconds)
        {
            if (lateMicroseconds > PeriodMicroseconds)
            {
                return CycleOutcome.Stalled;
            }

            LongestJitterMicroseconds = lateMicroseconds;
        }

        int currentCode = _readCurrent();
        int voltageCode = _readVoltage();
        long milliamps = MilliampsByCode[currentCode];
        long millivolts = MillivoltsByCode[voltageCode];
        if (milliamps + millivolts > Calibration.TripMark / 2)
        {
            Record(currentCode, voltageCode);
            return CycleOutcome.OutOfRange;
        }

        long errorMillivolts = ((_referenceQ20 - (_droopQ20 * milliamps)) >> 20) - millivolts;
        long feedbackQ20 = _pastTermsQ20 + (_errorGainQ20 * errorMillivolts) - (_currentGainQ20 * milliamps);
        long outputQ20 = feedbackQ20 + _sumQ20 + (_integralGainQ20 * errorMillivolts);

        // The current limit is a window around the output that would bring the current to zero. Taken as unsigned, a
        // height under its floor is huge, so one comparison guards both sides.
        long heightQ20 = outputQ20 - (millivolts << 20) + (_limiterGainQ20 * milliamps) - _windowFloorQ20;
        if ((ulong)heightQ20 > (ulong)_windowHeightQ20)
        {
            outputQ20 -= heightQ20 < 0 ? heightQ20 : heightQ20 - _windowHeightQ20;
        }

        if (outputQ20 > _maxOutputQ20)
        {
            outputQ20 = _maxOutputQ20;
        }
        else if (outputQ20 < _minOutputQ20)
        {
            outputQ20 = _minOutputQ20;
        }

        long wantedQ20 = outputQ20 + _roundingErrorQ20;
        long dutySteps = wantedQ20 / _outputPerStepQ20;
        DelayMicroseconds = _drive((int)dutySteps) - nowMicroseconds;

        // The duty is out; the rest adds nothing to the delay.
        _roundingErrorQ20 = wantedQ20 % _outputPerStepQ20;
        _sumQ20 = outputQ20 - feedbackQ20;
        _pastTermsQ20 = (_pastErrorGainQ20 * errorMillivolts) - (_pastOutputGainQ20 * (outputQ20 >> 20));
        History[Newest = (Newest + 1) % HistoryLength] = ((long)((voltageCode << CodeBits) | currentCode) << DutyBits) | dutySteps;
        return CycleOutcome.Healthy;
    }
}
