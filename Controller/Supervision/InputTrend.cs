using Plugbuck.Controller.Law;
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
    private const int PlungePartsOfInput = 4;

    // The look ahead times the ceiling's integral gain is its proportional gain.
    private const int ProportionalGain = 4;

    private const int QuietPartsOfInput = 256;
    private const int IdlePartsOfLimit = 8;
    private const int LiftPartsOfNominal = 40;
    private const int MicrosecondsPerWeight = 1500;
    private const int GreatestWeight = 5;
    private const int LiftedWeight = 10;

    private readonly Readings _readings;
    private readonly ReferenceRamp _ramp;
    private readonly OutputStage _output;
    private readonly CurrentLimits _limits;
    private readonly EngineInUse _engine;
    private int _idleMilliamps;
    private int _inputMinMillivolts;
    private int _liftMillivolts;
    private int _longestLowMicroseconds;
    private int _trailingMillivoltsQ8;
    private int _lastBusMillivolts;
    private int _lowMicroseconds;

    internal InputTrend(Converter converter)
    {
        _readings = converter.Readings;
        _ramp = converter.Ramp;
        _output = converter.Output;
        _limits = converter.Limits;
        _engine = converter.Engine;
    }

    /// <summary>True of an input that falls gently. One that rises or plunges while the current is reversed is ringing.</summary>
    internal bool IsSagging =>
        ComingMillivolts <= _readings.InputMillivolts
        && ComingMillivolts > _readings.InputMillivolts - (_readings.InputMillivolts / PlungePartsOfInput);

    internal void Configure(int[] settings)
    {
        int perSecond = settings[Setting.FloorPerSecond];
        LookAheadMicroseconds = perSecond == 0 ? 0 : ProportionalGain * 1_000_000 / perSecond;
        _idleMilliamps = settings[Setting.CurrentLimitMilliamps] / IdlePartsOfLimit;
        _inputMinMillivolts = settings[Setting.InputMinMillivolts];
        _liftMillivolts = settings[Setting.NominalMillivolts] / LiftPartsOfNominal;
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

        readings.InputWeight = _output.Switching ? WeightOfTheNextInput(elapsedMicroseconds) : 1 << Readings.SmoothingBits;
    }

    /// <summary>This input moves with every load, and a mean of 16 slow rounds would leave the duty wrong for 0.2 s.</summary>
    private int WeightOfTheNextInput(int elapsedMicroseconds)
    {
        Readings readings = _readings;
        int leadMillivolts = readings.InputMillivolts - (readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits);
        int usualMillivolts = readings.SmoothMillivoltsQ4 >> Readings.SmoothingBits;
        readings.LiftedMillivolts = (usualMillivolts > _ramp.Millivolts ? usualMillivolts : _ramp.Millivolts) + _liftMillivolts;
        bool isLifted = readings.Millivolts > readings.LiftedMillivolts;
        if (leadMillivolts > 0 && readings.Milliamps < _idleMilliamps && !isLifted)
        {
            // Then the bus may be pumping the input up, and following it would keep that going.
            return IsHeldAtNothing() ? 0 : 1;
        }

        int weight = 1 + (elapsedMicroseconds / MicrosecondsPerWeight);
        return (leadMillivolts < 0 ? -leadMillivolts : leadMillivolts) < readings.InputMillivolts / QuietPartsOfInput ? 1
            : leadMillivolts > 0 && isLifted ? LiftedWeight
            : weight < GreatestWeight ? weight
            : GreatestWeight;
    }

    /// <summary>By a current limit, or by a battery that stands over V*.</summary>
    private bool IsHeldAtNothing() =>
        (_engine.Cycle.Limiting != 0 && 2 * _readings.Milliamps < _limits.ForwardMilliamps && _limits.SourceMilliamps == int.MaxValue)
        || _readings.Millivolts > _ramp.Millivolts + (_readings.Milliamps < 0 ? 0 : _liftMillivolts / 4);
}
