using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>A unit that may not sink stops switching while it is idle, since a limit of zero is only as exact as its sensor.</summary>
internal sealed class Rest
{
    internal RestState State;

    // Noise against a limit of zero pushes out a few per cent of the forward limit, which still counts as idle.
    private const int IdlePartsOfLimit = 8;

    // A fast filter pays dearly for a needless rest, so one sample of its current counts only if it is next to nothing.
    private const int RelievedPartsOfLimit = 64;

    private const int RaisedPartsOfNominal = 160;
    private const int SafeGapPartsOfNominal = 8;
    private const int SteadyPartsOfSafeGap = 3;
    private const int PumpedPartsOfInput = 64;
    private const int UnloadedPartsOfRelieved = 4;
    private const int ForgivenPartsOfRise = 4;
    private const int SaggedPartsOfSlack = 4;

    private readonly EngineInUse _engine;
    private readonly Readings _readings;
    private readonly Plausibility _plausibility;
    private readonly CurrentLimits _limits;
    private readonly ReferenceRamp _ramp;
    private readonly OutputStage _output;
    private readonly FaultLine _faultLine;
    private readonly InputFloor _floor;
    private bool _limiterLooksAhead;
    private bool _followsARest;
    private int _idleMilliamps;
    private int _relievedMilliamps;
    private int _raisedMillivolts;
    private int _safeGapMillivolts;
    private int _steadyMillivolts;
    private int _heldUpMicroseconds;
    private int _earlierMillivolts;
    private int _idleInputMillivolts;

    /// <summary>How far under V* a sample may lie without ending the rest.</summary>
    private int _slackMillivolts;

    internal Rest(Converter converter)
    {
        _engine = converter.Engine;
        _readings = converter.Readings;
        _plausibility = converter.Plausibility;
        _limits = converter.Limits;
        _ramp = converter.Ramp;
        _output = converter.Output;
        _faultLine = converter.FaultLine;
        _floor = converter.Floor;
    }

    internal void Configure(int[] settings)
    {
        _limiterLooksAhead = settings[Setting.LimiterLooksAhead] != 0;
        _idleMilliamps = settings[Setting.CurrentLimitMilliamps] / IdlePartsOfLimit;
        _relievedMilliamps = settings[Setting.CurrentLimitMilliamps] / RelievedPartsOfLimit;
        _raisedMillivolts = settings[Setting.NominalMillivolts] / RaisedPartsOfNominal;
        _safeGapMillivolts = settings[Setting.NominalMillivolts] / SafeGapPartsOfNominal;
        _steadyMillivolts = _safeGapMillivolts / SteadyPartsOfSafeGap;
    }

    /// <summary>Stops switching if the unit is idle, and stands above V*.</summary>
    internal bool TryBegin(int elapsedMicroseconds)
    {
        // The mean is slow to fall, and the reverse limit's own error would feed or drain the bus meanwhile.
        bool hasJustGoneIdle = _limiterLooksAhead
            ? _engine.Cycle.Limiting < 0 && _readings.Milliamps < _idleMilliamps
            : _readings.Milliamps < _relievedMilliamps;
        bool idle = (hasJustGoneIdle || (_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) < _idleMilliamps)
            && _readings.Millivolts > _ramp.Millivolts + _raisedMillivolts;

        // A small capacitor is empty before a resting unit wakes, so it rests only while something else holds the bus up.
        // One round, however long, may have seen only the filter's ringing, or the overshoot that follows a rest.
        bool wasIdle = _heldUpMicroseconds > 0;
        _heldUpMicroseconds = idle ? _heldUpMicroseconds + elapsedMicroseconds : 0;
        bool isHeldUp = _limiterLooksAhead
            ? !_followsARest || hasJustGoneIdle
            : wasIdle && _heldUpMicroseconds > OverloadWatch.LastingMicroseconds;
        _followsARest = false;
        if (!idle || !isHeldUp)
        {
            if (!_floor.IsSoft || !IsPumpingTheInput())
            {
                return false;
            }

            // So near V*, noise would end the rest at once.
            _slackMillivolts = _raisedMillivolts;
        }

        State = RestState.Resting;
        _followsARest = true;
        _earlierMillivolts = _readings.Millivolts;
        _faultLine.LookAndDisable();
        return true;
    }

    /// <summary>Keeps the duty at V*. One that followed the bus into a dip would sink the rebound.</summary>
    internal void StandBy()
    {
        if ((_readings.SmoothMillivoltsQ4 >> Readings.SmoothingBits) < _ramp.Millivolts - (_slackMillivolts / SaggedPartsOfSlack))
        {
            _slackMillivolts = 0;
        }

        ControlCycle cycle = _engine.Cycle;
        cycle.Follow();
        cycle.Regulate(_ramp.Millivolts, _ramp.Millivolts + (_plausibility.LossMillivoltsQ5 >> Plausibility.LossBits), 0);
    }

    /// <summary>Called in every period of a rest, since a load would empty the capacitor within a round.</summary>
    internal void WakeIfLoaded()
    {
        int millivolts = _readings.NewestMillivolts();
        if (millivolts < _ramp.Millivolts - _slackMillivolts || _limits.ReverseMilliamps != 0)
        {
            // A dropout is no collapse.
            if (_readings.NewestVoltageMayBeADropout())
            {
                return;
            }

            Wake(millivolts);
        }

        _earlierMillivolts = millivolts;
    }

    internal void End()
    {
        State = RestState.Awake;
        _heldUpMicroseconds = _slackMillivolts = _idleInputMillivolts = 0;
    }

    /// <summary>A full battery just over V* sends back less than the sensor can show, but a source that cannot sink adds it up.</summary>
    private bool IsPumpingTheInput()
    {
        int millivolts = _readings.InputMillivolts;

        // Only the mean shows a light load, but after a heavy one it lags.
        int meanMilliamps = _readings.SmoothMilliampsQ4 >> Readings.SmoothingBits;
        bool isLoaded = meanMilliamps >= _relievedMilliamps / UnloadedPartsOfRelieved
            && (meanMilliamps < _relievedMilliamps || _readings.Milliamps >= _relievedMilliamps);
        int riseMillivolts = millivolts - _idleInputMillivolts;

        // One round's load may be noise, so it forgives only a part of the rise.
        _idleInputMillivolts += riseMillivolts < 0 || _idleInputMillivolts == 0 ? riseMillivolts
            : isLoaded ? riseMillivolts / ForgivenPartsOfRise
            : 0;
        return !isLoaded && millivolts - _idleInputMillivolts > millivolts / PumpedPartsOfInput && _readings.Millivolts >= _ramp.Millivolts;
    }

    private void Wake(int millivolts)
    {
        // A small capacitor may be falling fast, which only a second sample under V* shows.
        int gapMillivolts = _ramp.Millivolts - millivolts;
        if (!_limiterLooksAhead && gapMillivolts > 0 && _earlierMillivolts >= _ramp.Millivolts)
        {
            return;
        }

        if (State == RestState.Resting)
        {
            // A limit that cannot look ahead would miss the surge across a wide gap, so the duty first has to catch up.
            if (!_limiterLooksAhead && (gapMillivolts > _safeGapMillivolts || gapMillivolts < -_safeGapMillivolts))
            {
                State = RestState.Collapsing;
                _engine.Cycle.Follow();
            }
            else if (_output.TryEnable(fromPresentVoltage: false))
            {
                End();
            }
        }
        else if (State == RestState.Collapsing)
        {
            State = RestState.Collapsed;
        }
        else if (_earlierMillivolts - millivolts <= _steadyMillivolts && _output.TryEnable(fromPresentVoltage: true))
        {
            // A load is waiting, as it is after an overload.
            _ramp.Recovering = true;
            End();
        }
    }
}
