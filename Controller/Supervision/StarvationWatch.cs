using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>
/// Tells a source that is gone from one that gives next to nothing at the floor, since a battery would hold either input there
/// for ever. A pause lets a weak source lift the input. If none does, a trickle takes the input down to its trip, unless
/// a source holds it.
/// </summary>
internal sealed class StarvationWatch
{
    internal StarvationState State;

    // Less than this may be the current sensor's error. The other currents are multiples of it.
    private const int LeastPartsOfLimit = 64;
    private const int TrickleOfLeast = 2;
    private const int DoubtfulOfLeast = 4;
    private const int MostTrickleOfLeast = 16;

    private const int StarvedMicroseconds = 60_000;
    private const int FirstDoubtMicroseconds = 500_000;
    private const int NextDoubtMicroseconds = 8_000_000;
    private const int PauseMicroseconds = 150_000;
    private const int TrickleGrowthMicroseconds = 16_000;
    private const int RecoveredPartsOfInput = 64;
    private const int ShotUpPartsOfInput = 32;

    private readonly Readings _readings;
    private readonly CurrentLimits _limits;
    private readonly ReferenceRamp _ramp;
    private readonly OutputStage _output;
    private readonly FaultLine _faultLine;
    private readonly EngineInUse _engine;
    private int _leastMilliamps;
    private int _floorMillivolts;
    private int _maxDutySteps;
    private int _recoveredMillivolts;
    private bool _wasSinking;
    private int _microseconds;
    private int _doubtMicroseconds;
    private int _trickleMilliamps;

    internal StarvationWatch(Converter converter)
    {
        _readings = converter.Readings;
        _limits = converter.Limits;
        _ramp = converter.Ramp;
        _output = converter.Output;
        _faultLine = converter.FaultLine;
        _engine = converter.Engine;
    }

    /// <summary>One sample of reverse current may be the filter's ringing; a mean shows that the bus feeds the source.</summary>
    internal bool IsGiving =>
        State == StarvationState.Fed && (_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) > -TrickleOfLeast * _leastMilliamps;

    internal bool IsSinking => _readings.Milliamps < -DoubtfulOfLeast * _leastMilliamps;

    /// <summary>A limit of zero is only as exact as its sensor, and the error would pump up a source that cannot sink.</summary>
    internal bool IsThrottled =>
        _limits.ForwardMilliamps < _leastMilliamps && (_limits.ReverseMilliamps == 0 || _readings.Millivolts < _ramp.Millivolts);

    private bool IsLittle => (_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) < DoubtfulOfLeast * _leastMilliamps;

    internal void Configure(int[] settings)
    {
        _leastMilliamps = settings[Setting.CurrentLimitMilliamps] / LeastPartsOfLimit;
        _floorMillivolts = settings[Setting.InputFloorMillivolts];
        _doubtMicroseconds = FirstDoubtMicroseconds;
        _maxDutySteps = settings[Setting.MaxDutySteps];
    }

    internal void End()
    {
        State = StarvationState.Fed;
        _microseconds = 0;
    }

    /// <summary>True once the unit has given next to nothing at its floor for a while.</summary>
    internal bool IsStarved(bool isAtTheFloor, int elapsedMicroseconds)
    {
        bool isHungry = isAtTheFloor
            && (_readings.Milliamps < _leastMilliamps || (_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) < _leastMilliamps / 2);
        _microseconds = isHungry ? _microseconds + elapsedMicroseconds
            : _microseconds > elapsedMicroseconds ? _microseconds - elapsedMicroseconds
            : 0;

        // A bus that feeds the source cannot be waited out.
        bool wasSinking = _wasSinking;
        _wasSinking = isHungry && IsSinking;
        return isHungry && (_microseconds >= StarvedMicroseconds || (wasSinking && _wasSinking));
    }

    /// <summary>True now and then, while it gives so little that a sensor's drift could be all of it.</summary>
    internal bool IsInDoubt(int elapsedMicroseconds) =>
        (_doubtMicroseconds = IsLittle ? _doubtMicroseconds - elapsedMicroseconds : FirstDoubtMicroseconds) < 0;

    internal void Pause()
    {
        State = StarvationState.Paused;
        _doubtMicroseconds = NextDoubtMicroseconds;
        _microseconds = 0;
        int millivolts = _readings.InputMillivolts > _floorMillivolts && !IsThrottled ? _readings.InputMillivolts : _floorMillivolts;
        _recoveredMillivolts = millivolts + (millivolts / RecoveredPartsOfInput);
        _limits.SourceMilliamps = _trickleMilliamps = TrickleOfLeast * _leastMilliamps;
        _faultLine.LookAndDisable();
        _engine.Cycle.Follow();
    }

    /// <summary>Carries a pause or a trickle on. False if the source is gone, and no trickle can take the input to its trip.</summary>
    internal bool Advance(int elapsedMicroseconds)
    {
        bool hasRecovered = (_readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits) > _recoveredMillivolts;
        bool mayBeThere = State == StarvationState.Paused ? Wait(hasRecovered, elapsedMicroseconds) : Trickle(elapsedMicroseconds);
        if (State == StarvationState.Trickling && (hasRecovered || IsThrottled))
        {
            End();
            _limits.SourceMilliamps = int.MaxValue;
        }

        return mayBeThere;
    }

    private bool Wait(bool hasRecovered, int elapsedMicroseconds)
    {
        if (IsThrottled || (!hasRecovered && _microseconds < PauseMicroseconds))
        {
            _microseconds = IsThrottled ? 0 : _microseconds + elapsedMicroseconds;
            return true;
        }

        // No current flows in a pause, so a reading of one is the sensor's error, and would hide the trickle.
        if (!hasRecovered && (_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) > _leastMilliamps
            && _readings.Milliamps > _leastMilliamps)
        {
            return false;
        }

        // The duty goes by the input of this round, so one that has shot up since would draw a surge.
        bool hasShotUp = _engine.Cycle.InputCode - _readings.InputCode > _readings.InputCode / ShotUpPartsOfInput;
        if (!hasShotUp && _output.TryEnable(fromPresentVoltage: true))
        {
            State = StarvationState.Trickling;
            _microseconds = 0;
        }

        return true;
    }

    private bool Trickle(int elapsedMicroseconds)
    {
        // Where the duty pins the input, so small a limit moves it hardly at all. So the limit grows until the current flows.
        int wantedMilliamps = TrickleOfLeast * _leastMilliamps;
        int mostMilliamps = MostTrickleOfLeast * _leastMilliamps;
        int milliamps = _trickleMilliamps
            + (int)((long)(wantedMilliamps - _readings.Milliamps) * elapsedMicroseconds / TrickleGrowthMicroseconds);
        _limits.SourceMilliamps = _trickleMilliamps =
            milliamps < wantedMilliamps ? wantedMilliamps : milliamps < mostMilliamps ? milliamps : mostMilliamps;

        // A battery may hold the input above its trip even through the greatest duty.
        return !IsStarved(_readings.DutySteps >= _maxDutySteps, elapsedMicroseconds);
    }
}
