using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>
/// Draws less so as to keep the input above a floor. A soft source is held by the <see cref="DutyCeiling"/>. A stiff one would
/// drive any current at a wrong duty, so it is held by the current limit: I* = I + G (V_in - floor). The work takes three
/// slices: <see cref="Watch"/>, and if that says so, <see cref="BackOff"/> and <see cref="Review"/>.
/// </summary>
internal sealed partial class InputFloor
{
    internal readonly DutyCeiling Ceiling;

    /// <summary>Only an input under this needs to be watched.</summary>
    internal int WakeMillivolts;

    /// <summary>True if the unit's own current moves its input far.</summary>
    internal bool IsSoft;

    /// <summary>True from the input reaching the floor until the source has had enough for a while.</summary>
    internal bool IsHolding;

    private const int ShortestReleaseMicroseconds = 120_000;
    private const int LookAheadsToRelease = 5;
    private const int NearPartsOfFloor = 128;

    private readonly Readings _readings;
    private readonly CurrentLimits _limits;
    private readonly OutputStage _output;
    private readonly EngineInUse _engine;
    private readonly InputTrend _trend;
    private readonly PowerTracker _tracker;
    private readonly StarvationWatch _starvation;
    private int _lowestMillivolts;
    private int _millisiemens;
    private int _maxDutySteps;
    private int _releaseMicroseconds;
    private int _millivolts;
    private int _engagedMicroseconds;

    internal InputFloor(Converter converter)
    {
        _readings = converter.Readings;
        _limits = converter.Limits;
        _output = converter.Output;
        _engine = converter.Engine;
        _trend = new InputTrend(converter);
        Ceiling = new DutyCeiling(_engine, _readings, _trend);
        _tracker = new PowerTracker(_readings);
        _starvation = new StarvationWatch(converter);
    }

    internal bool IsTracking => IsHolding && _tracker.IsOn;

    /// <summary>True while an input under its range may be the unit's own doing, which it is putting right.</summary>
    internal bool ExcusesALowInput => IsSoft && _trend.IsBearable && _output.Switching && _starvation.IsGiving;

    internal void Configure(int[] settings)
    {
        _lowestMillivolts = settings[Setting.InputFloorMillivolts];
        _millisiemens = settings[Setting.FloorMillisiemens];
        _maxDutySteps = settings[Setting.MaxDutySteps];
        IsSoft = settings[Setting.FloorPerSecond] != 0;
        Ceiling.Configure(settings);
        _trend.Configure(settings);
        _tracker.Configure(settings, _trend.LookAheadMicroseconds);
        _starvation.Configure(settings);
        _releaseMicroseconds = ShortestReleaseMicroseconds + (LookAheadsToRelease * _trend.LookAheadMicroseconds);
        Release();
    }

    /// <summary>The output has gone off, or the source has enough.</summary>
    internal void Release()
    {
        IsHolding = false;
        _engagedMicroseconds = 0;
        _limits.SourceMilliamps = int.MaxValue;
        _starvation.End();
        Ceiling.Lift();
        _millivolts = _tracker.IsOn ? _tracker.StandBy() : _lowestMillivolts;
        WakeMillivolts = IsSoft ? int.MaxValue : _millivolts;
    }

    /// <summary>True if the input has come to the floor, or is about to.</summary>
    internal bool Watch(int elapsedMicroseconds)
    {
        if (IsSoft)
        {
            _trend.Advance(elapsedMicroseconds);
        }

        if (_output.Switching && (IsSoft ? NeedsTheCeiling() : _readings.InputMillivolts < _millivolts))
        {
            _engagedMicroseconds = _releaseMicroseconds;
            WakeMillivolts = int.MaxValue;
        }

        return _engagedMicroseconds > 0;
    }

    internal FaultCause BackOff(int elapsedMicroseconds)
    {
        if (_starvation.State != StarvationState.Fed)
        {
            return _starvation.Advance(elapsedMicroseconds) ? FaultCause.None : FaultCause.InputLow;
        }

        if (IsSoft && _starvation.IsSinking && _trend.IsSagging)
        {
            // The ceiling would overrule the reverse limit. Ringing is better left at a steady duty.
            Ceiling.Lift();
        }
        else if (IsSoft)
        {
            Ceiling.Move(_millivolts, elapsedMicroseconds);
        }
        else
        {
            int milliamps = _readings.Milliamps + (int)((long)_millisiemens * (_readings.InputMillivolts - _millivolts) / 1000);
            _limits.SourceMilliamps = milliamps > 0 ? milliamps : 0;
        }

        return FaultCause.None;
    }

    /// <summary>Decides whether the floor is still needed, and where it is to be.</summary>
    internal void Review(int elapsedMicroseconds)
    {
        if (_starvation.State != StarvationState.Fed)
        {
            return;
        }

        bool holdsBack = IsSoft ? _readings.DutySteps >= Ceiling.Steps : _engine.Cycle.Limiting > 0;
        bool isAtTheFloor = _readings.InputMillivolts - _millivolts < (holdsBack ? _millivolts / NearPartsOfFloor : 0)
            || (IsSoft && _readings.DutySteps >= _maxDutySteps);
        IsHolding |= isAtTheFloor;
        _engagedMicroseconds = isAtTheFloor ? _releaseMicroseconds : _engagedMicroseconds - elapsedMicroseconds;
        if (_engagedMicroseconds <= 0 || !_output.Switching)
        {
            Release();
        }
        else if (_starvation.IsStarved(isAtTheFloor, elapsedMicroseconds))
        {
            Retreat();
        }
        else if (IsSoft && (_starvation.IsThrottled || (isAtTheFloor && _starvation.IsInDoubt(elapsedMicroseconds))))
        {
            IsHolding &= !_starvation.IsThrottled;
            Pause();
        }
        else if (IsHolding && _tracker.IsOn)
        {
            _millivolts = _tracker.Lead(_millivolts, elapsedMicroseconds);
        }
    }

    /// <summary>A soft input also moves behind a stuck reading. The ceiling keeps the duty from jumping when that comes back.</summary>
    private bool NeedsTheCeiling() =>
        _trend.ComingMillivolts < _millivolts
        || _readings.DutySteps >= _maxDutySteps
        || _readings.InputSensor.IsSuspect
        || _starvation.IsThrottled;

    private void Retreat()
    {
        if (_millivolts > _lowestMillivolts)
        {
            _millivolts = _tracker.Retreat(_readings.InputMillivolts < _millivolts ? _readings.InputMillivolts : _millivolts);
            _starvation.End();
            return;
        }

        _tracker.Forget();
        Pause();
    }

    private void Pause()
    {
        _starvation.Pause();
        Ceiling.Lift();
    }
}
