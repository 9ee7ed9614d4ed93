using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>Follows the input of a soft source: where it is heading, and for how long it has been too low.</summary>
internal sealed class InputTrend
{
    /// <summary>About as long as the input takes to answer the duty; 0 on a stiff source.</summary>
    internal int LookAheadMicroseconds;

    /// <summary>Where the input will be by then.</summary>
    internal int ComingMillivolts;

    /// <summary>How far the output has moved since the round before, either way.</summary>
    internal int BusMoveMillivolts;

    /// <summary>False once the input has been under its range, and not on its way back, for too long.</summary>
    internal bool IsBearable;

    private const int FineBits = 8;
    private const int LeastLookAheadRounds = 3;
    private const int TrailPartsOfLookAhead = 6;
    private const int LongestLowMicroseconds = 150_000;
    private const int RisingPartsOfInput = 64;

    // The look ahead times the ceiling's integral gain is its proportional gain.
    private const int ProportionalGain = 4;

    private const int QuietPartsOfInput = 256;
    private const int RaisedPartsOfNominal = 64;
    private const int MicrosecondsPerWeight = 1500;
    private const int GreatestWeight = 5;
    private const int RaisedWeight = 10;

    private readonly Readings _readings;
    private readonly ReferenceRamp _ramp;
    private int _inputMinMillivolts;
    private int _raisedMillivolts;
    private int _longestLowMicroseconds;
    private int _trailingMillivoltsQ8;
    private int _lastBusMillivolts;
    private int _lowMicroseconds;

    internal InputTrend(Readings readings, ReferenceRamp ramp)
    {
        _readings = readings;
        _ramp = ramp;
    }

    internal void Configure(int[] settings)
    {
        int perSecond = settings[Setting.FloorPerSecond];
        LookAheadMicroseconds = perSecond == 0 ? 0 : ProportionalGain * 1_000_000 / perSecond;
        _inputMinMillivolts = settings[Setting.InputMinMillivolts];
        _raisedMillivolts = settings[Setting.NominalMillivolts] / RaisedPartsOfNominal;
        _longestLowMicroseconds = settings[Setting.RideThroughMilliseconds] == 0 ? 0 : LongestLowMicroseconds;
    }

    internal void Advance(int elapsedMicroseconds)
    {
        Readings readings = _readings;
        int millivolts = readings.InputMillivolts;
        int rounds = LookAheadMicroseconds / elapsedMicroseconds;
        rounds = rounds > LeastLookAheadRounds ? rounds : LeastLookAheadRounds;

        // The slope is taken against a trailing value, since the noise of one round would swamp a long look ahead.
        int slopeQ8 = ((millivolts << FineBits) - _trailingMillivoltsQ8) / (1 + (rounds / TrailPartsOfLookAhead));
        _trailingMillivoltsQ8 += slopeQ8;
        int riseMillivolts = (int)(((long)rounds * slopeQ8) >> FineBits);
        ComingMillivolts = millivolts + riseMillivolts;
        int moveMillivolts = readings.Millivolts - _lastBusMillivolts;
        BusMoveMillivolts = moveMillivolts < 0 ? -moveMillivolts : moveMillivolts;
        _lastBusMillivolts = readings.Millivolts;
        if (millivolts >= _inputMinMillivolts)
        {
            _lowMicroseconds = _lowMicroseconds > elapsedMicroseconds ? _lowMicroseconds - elapsedMicroseconds : 0;
        }
        else if (riseMillivolts < millivolts / RisingPartsOfInput && IsBearable)
        {
            _lowMicroseconds += elapsedMicroseconds;
        }

        IsBearable = _lowMicroseconds < _longestLowMicroseconds;

        // This input moves with every load, and a mean of 16 slow rounds would leave the duty wrong for a fifth of a second.
        int leadMillivolts = millivolts - (readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits);
        int weight = 1 + (elapsedMicroseconds / MicrosecondsPerWeight);
        readings.InputWeight = leadMillivolts * QuietPartsOfInput < millivolts && leadMillivolts * -QuietPartsOfInput < millivolts ? 1
            : leadMillivolts > 0 && readings.Millivolts > _ramp.Millivolts + _raisedMillivolts ? RaisedWeight
            : weight < GreatestWeight ? weight
            : GreatestWeight;
    }
}
