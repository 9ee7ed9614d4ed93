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

    // Less than this may be the current sensor's error.
    private const int LeastPartsOfLimit = 64;
    private const int TricklesOfLeast = 2;
    private const int MostTricklesOfLeast = 16;
    private const int TrickleGrowthMicroseconds = 16_000;
    private const int StarvedMicroseconds = 60_000;
    private const int PauseMicroseconds = 150_000;
    private const int SinkingOfLeast = 4;
    private const int RecoveredPartsOfFloor = 64;

    private readonly Readings _readings;
    private readonly OutputStage _output;
    private readonly FaultLine _faultLine;
    private readonly EngineInUse _engine;
    private int _leastMilliamps;
    private int _recoveredMillivolts;
    private bool _wasSinking;
    private int _microseconds;
    private int _trickleMilliamps;

    internal StarvationWatch(Converter converter)
    {
        _readings = converter.Readings;
        _output = converter.Output;
        _faultLine = converter.FaultLine;
        _engine = converter.Engine;
    }

    /// <summary>One sample of reverse current may be the filter's ringing; a mean shows that the bus feeds the source.</summary>
    internal bool IsGiving =>
        State == StarvationState.Fed && (_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) > -TricklesOfLeast * _leastMilliamps;

    /// <summary>More than the sensor's error flows back at present.</summary>
    internal bool IsSinking => _readings.Milliamps < -SinkingOfLeast * _leastMilliamps;

    internal void Configure(int[] settings)
    {
        _leastMilliamps = settings[Setting.CurrentLimitMilliamps] / LeastPartsOfLimit;
        _recoveredMillivolts = settings[Setting.InputFloorMillivolts] + (settings[Setting.InputFloorMillivolts] / RecoveredPartsOfFloor);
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

    internal void Pause()
    {
        State = StarvationState.Paused;
        _microseconds = 0;
        _trickleMilliamps = TricklesOfLeast * _leastMilliamps;
        _faultLine.LookAndDisable();
        _engine.Cycle.Follow();
    }

    /// <summary>Ends a pause or a trickle when its time has come. Returns the current that the unit may give.</summary>
    internal int Advance(int elapsedMicroseconds)
    {
        bool hasRecovered = (_readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits) > _recoveredMillivolts;
        if (State == StarvationState.Paused)
        {
            _microseconds += _microseconds < PauseMicroseconds ? elapsedMicroseconds : 0;
            if ((hasRecovered || _microseconds >= PauseMicroseconds) && _output.TryEnable(fromPresentVoltage: true))
            {
                State = StarvationState.Trickling;
            }
        }

        if (State == StarvationState.Trickling && hasRecovered)
        {
            End();
            return int.MaxValue;
        }

        // Where the duty pins the input, so small a limit moves it hardly at all. So the limit grows until the current flows.
        int wantedMilliamps = TricklesOfLeast * _leastMilliamps;
        if (State == StarvationState.Trickling)
        {
            int milliamps = _trickleMilliamps
                + (int)((long)(wantedMilliamps - _readings.Milliamps) * elapsedMicroseconds / TrickleGrowthMicroseconds);
            int mostMilliamps = MostTricklesOfLeast * _leastMilliamps;
            _trickleMilliamps = milliamps < wantedMilliamps ? wantedMilliamps : milliamps < mostMilliamps ? milliamps : mostMilliamps;
        }

        return _trickleMilliamps;
    }
}
