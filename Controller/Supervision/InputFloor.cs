using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>
/// Draws less so as to keep the input above a floor. A soft source is held by the <see cref="DutyCeiling"/>. A stiff one would
/// drive any current at a wrong duty, so it is held by the current limit: I* = I + G (V_in - floor).
/// </summary>
internal sealed class InputFloor
{
    internal readonly DutyCeiling Ceiling;

    /// <summary>Only an input under this needs <see cref="Advance"/>.</summary>
    internal int WakeMillivolts;

    /// <summary>True if the unit's own current moves its input far.</summary>
    internal bool IsSoft;

    /// <summary>True from the input reaching the floor until the source has had enough for a while.</summary>
    internal bool IsHolding;

    /// <summary>True while an input under its range may be the unit's own doing, which it is putting right.</summary>
    internal bool ExcusesALowInput;

    private const int ShortestReleaseMicroseconds = 120_000;
    private const int LookAheadsToRelease = 5;
    private const int LongestExcuseMicroseconds = 400_000;
    private const int NearPartsOfFloor = 128;
    private const int TricklesOfLeast = 2;
    private const int QuietPartsOfInput = 256;
    private const int MicrosecondsPerInputWeight = 1500;
    private const int GreatestInputWeight = 5;
    private const int LiftedInputWeight = 10;
    private const int RaisedPartsOfNominal = 64;

    private readonly Readings _readings;
    private readonly CurrentLimits _limits;
    private readonly OutputStage _output;
    private readonly EngineInUse _engine;
    private readonly ReferenceRamp _ramp;
    private readonly PowerTracker _tracker;
    private readonly StarvationWatch _starvation;
    private int _lowestMillivolts;
    private int _inputMinMillivolts;
    private int _millisiemens;
    private int _raisedMillivolts;
    private int _releaseMicroseconds;
    private int _excuseMicroseconds;
    private int _millivolts;
    private int _lowMicroseconds;
    private int _engagedMicroseconds;

    internal InputFloor(Converter converter)
    {
        _readings = converter.Readings;
        _limits = converter.Limits;
        _output = converter.Output;
        _engine = converter.Engine;
        _ramp = converter.Ramp;
        Ceiling = new DutyCeiling(_engine, _readings);
        _tracker = new PowerTracker(_readings);
        _starvation = new StarvationWatch(converter);
    }

    internal bool IsTracking => IsHolding && _tracker.IsOn;

    internal void Configure(int[] settings)
    {
        _lowestMillivolts = settings[Setting.InputFloorMillivolts];
        _inputMinMillivolts = settings[Setting.InputMinMillivolts];
        _millisiemens = settings[Setting.FloorMillisiemens];
        _raisedMillivolts = settings[Setting.NominalMillivolts] / RaisedPartsOfNominal;
        IsSoft = settings[Setting.FloorPerSecond] != 0;
        _excuseMicroseconds = settings[Setting.RideThroughMilliseconds] == 0 ? 0 : LongestExcuseMicroseconds;
        Ceiling.Configure(settings);
        _releaseMicroseconds = ShortestReleaseMicroseconds + (LookAheadsToRelease * Ceiling.LookAheadMicroseconds);
        _tracker.Configure(settings);
        _starvation.Configure(settings);
        End();
    }

    /// <summary>The output has gone off.</summary>
    internal void End()
    {
        ExcusesALowInput = false;
        _lowMicroseconds = 0;
        _tracker.Forget();
        Release();
    }

    internal void Advance(int elapsedMicroseconds)
    {
        int heightMillivolts = _readings.InputMillivolts - _millivolts;
        bool isFalling = heightMillivolts < 0;
        if (IsSoft)
        {
            isFalling = Ceiling.Foresee(elapsedMicroseconds) < _millivolts;
            CountLowInput(elapsedMicroseconds);
            HurryTheMean(elapsedMicroseconds);
        }

        if (_starvation.State != StarvationState.Fed)
        {
            _starvation.Advance(elapsedMicroseconds);
            _limits.SourceMilliamps = TricklesOfLeast * _starvation.LeastMilliamps;
        }
        else if (!_output.Switching)
        {
            Release();
        }
        else if (isFalling || _engagedMicroseconds > 0)
        {
            Hold(heightMillivolts, isFalling, elapsedMicroseconds);
        }
    }

    private void CountLowInput(int elapsedMicroseconds)
    {
        Readings readings = _readings;
        _lowMicroseconds = readings.InputMillivolts < _inputMinMillivolts ? _lowMicroseconds + elapsedMicroseconds
            : _lowMicroseconds > elapsedMicroseconds ? _lowMicroseconds - elapsedMicroseconds
            : 0;

        // One sample of reverse current may be the filter's ringing; a mean means that the bus feeds the source.
        ExcusesALowInput = _lowMicroseconds < _excuseMicroseconds
            && (_output.Switching || IsHolding)
            && _starvation.State != StarvationState.Trickling
            && (readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) > -TricklesOfLeast * _starvation.LeastMilliamps;
    }

    /// <summary>A soft input moves with every load, and a mean of 16 slow rounds would leave the duty wrong for 0.2 s.</summary>
    private void HurryTheMean(int elapsedMicroseconds)
    {
        Readings readings = _readings;
        int leadMillivolts = readings.InputMillivolts - (readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits);
        int quietMillivolts = readings.InputMillivolts / QuietPartsOfInput;
        int weight = 1 + (elapsedMicroseconds / MicrosecondsPerInputWeight);
        readings.InputWeight = leadMillivolts < quietMillivolts && leadMillivolts > -quietMillivolts ? 1
            : leadMillivolts > 0 && readings.Millivolts > _ramp.Millivolts + _raisedMillivolts ? LiftedInputWeight
            : weight < GreatestInputWeight ? weight
            : GreatestInputWeight;
    }

    private void Hold(int heightMillivolts, bool isFalling, int elapsedMicroseconds)
    {
        WakeMillivolts = int.MaxValue;
        bool holdsBack = IsSoft ? _readings.DutySteps >= Ceiling.Steps : _engine.Cycle.Limiting > 0;
        bool isAtTheFloor = heightMillivolts < (holdsBack ? _millivolts / NearPartsOfFloor : 0);
        IsHolding |= isAtTheFloor;
        _engagedMicroseconds = isAtTheFloor || isFalling ? _releaseMicroseconds : _engagedMicroseconds - elapsedMicroseconds;
        if (_engagedMicroseconds <= 0)
        {
            Release();
        }
        else if (!_starvation.IsStarved(isAtTheFloor, elapsedMicroseconds))
        {
            BackOff(heightMillivolts, elapsedMicroseconds);
            _millivolts = IsTracking ? _tracker.Lead(_millivolts, elapsedMicroseconds) : _millivolts;
        }
        else if (_millivolts > _lowestMillivolts)
        {
            BackOff(heightMillivolts, elapsedMicroseconds);
            _millivolts = _tracker.Retreat(_millivolts);
        }
        else
        {
            _starvation.Pause();
            _tracker.Forget();
            Ceiling.Lift();
        }
    }

    private void BackOff(int heightMillivolts, int elapsedMicroseconds)
    {
        if (IsSoft)
        {
            _limits.SourceMilliamps = int.MaxValue;
            Ceiling.Move(_millivolts, elapsedMicroseconds);
            return;
        }

        int allowedMilliamps = _readings.Milliamps + (int)((long)_millisiemens * heightMillivolts / 1000);
        _limits.SourceMilliamps = allowedMilliamps > 0 ? allowedMilliamps : 0;
    }

    private void Release()
    {
        IsHolding = false;
        _engagedMicroseconds = 0;
        _limits.SourceMilliamps = int.MaxValue;
        _starvation.End();
        Ceiling.Lift();
        _millivolts = _tracker.IsOn ? _tracker.StandByMillivolts : _lowestMillivolts;
        WakeMillivolts = IsSoft ? int.MaxValue : _millivolts;
    }
}
