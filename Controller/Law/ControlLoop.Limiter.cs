using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Law;

// The current limit. It does nothing until the current passes a limit I*, or, if it looks ahead, until the law's output
// would drive it past. Then it takes over, until the law asks for less:
//     u = φ V_smoothed + (K + R) I* + loss - K I + Ki Σ(I* - I)
// On a slow filter φ is about 1, and the bridge's loss makes the current exact. On a fast one its error of millivolts
// would be amperes, so the sum starts from the last output, and makes it exact.
internal sealed partial class ControlLoop
{
    private const int SmoothingShift = 12;
    private const int BandPartsOfLimit = 8;
    private const int BehindPartsOfNominal = 8;
    private const int NoisePartsOfLimit = 48;
    private const int PushFactor = 3;
    private const int MostPushPartsOfNominal = 32;

    // Twice the height at which a unit that may not sink rests. That ends what holding its output makes it sink.
    private const int RaisedPartsOfNominal = 80;

    // Of what is wrong with the sum, in each period. More would follow a brief dip down, and the bus would be slow to return.
    private const long GapShareQ20 = OneQ20 / 4;

    private long _limiterGainQ20;
    private long _limiterIntegralQ20;
    private long _limiterFollowQ20;
    private long _limiterSmoothingQ12;
    private long _looksAhead;
    private long _windowOhmsQ20;
    private long _bandMilliamps;
    private long _noiseMilliamps;
    private long _sinkingMilliamps;
    private long _drawnBackMilliamps;
    private long _nominalMillivolts;
    private long _behindMillivolts;
    private long _raisedMillivolts;
    private long _pushGainQ20;
    private long _mostPushQ20;
    private long _gapShareQ20;

    private long _windowFloorQ20;
    private long _openWindowHeightQ20;
    private long _forwardMilliamps;
    private long _reverseMilliamps;

    // The bridge's loss is added to the output if the limit looks ahead, and otherwise lies in the sum. The other is 0.
    private long _lossQ20;
    private long _lossInSumMillivolts;
    private long _liftingLossQ20;

    /// <summary>0 while it follows, which puts every cycle outside the window.</summary>
    private long _windowHeightQ20;
    private long _limiterSumQ20;
    private long _followedQ20;
    private bool _following;

    internal override void SetCurrentLimits(int forwardMilliamps, int reverseMilliamps, int lossMillivolts, int noiseMilliamps)
    {
        // A load within a sixteenth of the limit may touch it; a lighter one must not.
        int forwardSlack = noiseMilliamps - (forwardMilliamps >> 4);
        int reverseSlack = noiseMilliamps - (reverseMilliamps >> 4);
        int ceiling = forwardSlack > 0 ? forwardMilliamps + forwardSlack : forwardMilliamps;
        int floor = reverseSlack > 0 ? reverseMilliamps + reverseSlack : reverseMilliamps;
        long ohmsQ20 = _limiterGainQ20 + _resistanceQ20;
        _forwardMilliamps = forwardMilliamps;
        _reverseMilliamps = reverseMilliamps;
        _lossInSumMillivolts = (1 - _looksAhead) * lossMillivolts;
        _windowFloorQ20 = (_lossQ20 = (_looksAhead * lossMillivolts) << 20) - (ohmsQ20 * floor);
        _openWindowHeightQ20 = ohmsQ20 * (ceiling + floor);
        _windowHeightQ20 = _following ? 0 : _openWindowHeightQ20;
        _liftingLossQ20 = _lossQ20 > 0 ? _lossQ20 : 0;

        // At a limit of zero, noise alone would pass for sinking, unless the limit looks ahead and keeps the current from turning.
        _sinkingMilliamps = _looksAhead == 0 && reverseMilliamps == 0 ? -_noiseMilliamps : 0;
    }

    internal override void Follow()
    {
        _following = true;
        Limiting = 0;
        _windowHeightQ20 = 0;
    }

    private void ConfigureLimiter(int[] settings)
    {
        _limiterGainQ20 = settings[Setting.LimiterGainQ20];
        _limiterIntegralQ20 = settings[Setting.LimiterIntegralQ20];
        _limiterFollowQ20 = settings[Setting.LimiterFollowQ20];
        _limiterSmoothingQ12 = settings[Setting.LimiterSmoothingQ20] >> (20 - SmoothingShift);
        _looksAhead = settings[Setting.LimiterLooksAhead];
        _windowOhmsQ20 = _looksAhead != 0 ? _limiterGainQ20 : _limiterGainQ20 + _resistanceQ20;
        _bandMilliamps = _limiterIntegralQ20 == 0 ? int.MaxValue : settings[Setting.CurrentLimitMilliamps] / BandPartsOfLimit;
        _noiseMilliamps = settings[Setting.CurrentLimitMilliamps] / NoisePartsOfLimit;
        _raisedMillivolts = settings[Setting.NominalMillivolts] / RaisedPartsOfNominal;
        _drawnBackMilliamps = -settings[Setting.CurrentLimitMilliamps] / BandPartsOfLimit;
        _nominalMillivolts = settings[Setting.NominalMillivolts];
        _behindMillivolts = _nominalMillivolts / BehindPartsOfNominal;

        // Only a fast filter has its voltage smoothed. A slow one's capacitor is a stiff bus, on which the push would overshoot.
        _pushGainQ20 = settings[Setting.LimiterSmoothingQ20] < OneQ20 ? PushFactor * _limiterIntegralQ20 : 0;
        _mostPushQ20 = settings[Setting.NominalMillivolts] * (OneQ20 / MostPushPartsOfNominal);
        _gapShareQ20 = settings[Setting.PulseLimitMilliamps] == 0 ? 0 : GapShareQ20;
    }

    /// <summary>Flat like <see cref="Step"/>, since this path sets the longest period. The side is 1 forward, and -1 in reverse.</summary>
    private long Limit(long askedQ20, int side, long milliamps, long millivolts)
    {
        if (milliamps < _drawnBackMilliamps && IsLeftBehind(millivolts))
        {
            return CatchUp(millivolts);
        }

        long limitMilliamps = side > 0 ? _forwardMilliamps : -_reverseMilliamps;
        long dropQ20 = (_resistanceQ20 * limitMilliamps) + _lossQ20;
        long spareMilliamps = limitMilliamps - milliamps;
        if (Limiting == 0)
        {
            Begin(side, _outputQ20 - dropQ20, millivolts);
        }
        else
        {
            long followedQ20 = _limiterFollowQ20 * millivolts;
            _followedQ20 += (_limiterSmoothingQ12 * (followedQ20 - _followedQ20)) >> SmoothingShift;

            // Far over the limit, gains that suit a stiff bus would take 0.1 s on a resistor. In reverse, this push would rectify
            // the filter's ringing and lift the bus. What goes to the smoothed voltage fades again, and damps the rest.
            long surplusMilliamps = -spareMilliamps - _bandMilliamps;
            if (surplusMilliamps > 0 && side > 0)
            {
                long pushQ20 = _pushGainQ20 * surplusMilliamps;
                if (pushQ20 > _mostPushQ20)
                {
                    pushQ20 = _mostPushQ20;
                }

                _limiterSumQ20 -= pushQ20;
                _followedQ20 -= pushQ20 + pushQ20;
            }

            // While pulses are cut, the current does not show how wrong the sum is. At this voltage it should be (1 - φ) V + loss.
            if (surplusMilliamps > 0 || spareMilliamps > _bandMilliamps)
            {
                long gapMillivolts = ((_limiterSumQ20 + followedQ20) >> 20) - millivolts - _lossInSumMillivolts;
                if (gapMillivolts * spareMilliamps < 0)
                {
                    _limiterSumQ20 -= _gapShareQ20 * gapMillivolts;
                }
            }
        }

        long outputQ20 =
            _followedQ20 + dropQ20 + (_limiterGainQ20 * spareMilliamps) + (_limiterSumQ20 += _limiterIntegralQ20 * spareMilliamps);
        if (side > 0 ? askedQ20 > outputQ20 : askedQ20 < (outputQ20 = WithoutLeadingTheBusUp(outputQ20, milliamps, millivolts)))
        {
            Limiting = side;
            return outputQ20;
        }

        Limiting = 0;
        return askedQ20;
    }

    /// <summary>True if another source has brought a collapsed bus back. The filter's own ringing about V* does not count.</summary>
    private bool IsLeftBehind(long millivolts) =>
        (_outputQ20 >> 20) + _behindMillivolts < (millivolts < _nominalMillivolts ? millivolts : _nominalMillivolts);

    /// <summary>Goes straight to the bus voltage, and limits in reverse from there. Every period under it pumps the input up.</summary>
    private long CatchUp(long millivolts)
    {
        Limiting = -1;
        long startQ20 = (millivolts + _lossInSumMillivolts) << 20;
        Begin(-1, startQ20, millivolts);
        return startQ20 + _lossQ20;
    }

    /// <summary>
    /// Following V late, or dividing by an input that has risen since, the reverse limit could lift the bus. So above V*, its
    /// output rises only while it sinks. Nor does it add the bridge's loss meanwhile, which may be that of a load that has left.
    /// </summary>
    private long WithoutLeadingTheBusUp(long outputQ20, long milliamps, long millivolts)
    {
        if (milliamps <= _sinkingMilliamps
            || millivolts <= (_referenceQ20 >> 20) + _raisedMillivolts
            || (outputQ20 -= _liftingLossQ20) <= _outputQ20)
        {
            return outputQ20;
        }

        _limiterSumQ20 -= _limiterIntegralQ20 == 0 ? 0 : outputQ20 - _outputQ20;
        return _outputQ20;
    }

    /// <summary>Sets the limiter's state so that it continues from the voltage, or from the last output less the drop at I*.</summary>
    private void Begin(int side, long startQ20, long millivolts)
    {
        if (_looksAhead != 0)
        {
            startQ20 = millivolts << 20;
        }
        else if (side < 0 && millivolts < (startQ20 >> 20) - _lossInSumMillivolts)
        {
            // That is a trough of the filter's ringing. Its return to the centre must not pass for a rising bus.
            millivolts = (startQ20 >> 20) - _lossInSumMillivolts;
        }

        _limiterSumQ20 = startQ20 - (_followedQ20 = _limiterFollowQ20 * millivolts);
    }
}
