using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>
/// Finds the input voltage at which the source gives most. It leads the floor to either side of a centre in turn, measures the
/// power there, and moves the centre uphill. A power counts only as far as both its neighbours differ from it alike,
/// since a changing sun makes them differ in opposite ways.
/// </summary>
internal sealed class PowerTracker
{
    internal bool IsOn;

    private const int DitherPartsOfCentre = 64;
    private const int LongestMovePartsOfCentre = 40;
    private const int StandByPartsOfCentre = 20;
    private const int RetreatPartsOfInput = 5;
    private const int NearPartsOfFloor = 160;
    private const int PatienceUnderTheFloor = 6;
    private const int ShortestSettleMicroseconds = 10_000;
    private const int ShortestMeasureMicroseconds = 100_000;

    // A step of the floor would send a pulse of the input capacitor's charge into the bus.
    private const int StairPartsOfFloor = 200;
    private const int StairMicroseconds = 8000;

    private readonly Readings _readings;
    private int _lowestMillivolts;
    private int _highestMillivolts;
    private int _firstMillivolts;
    private int _microfarads;
    private int _settleMicroseconds;
    private int _measureMicroseconds;
    private int _centreMillivolts;
    private int _side;
    private int _settledMicroseconds;
    private int _measuredMicroseconds;
    private int _fromMillivolts;
    private int _samples;
    private long _sumMicrowatts;
    private long _microwatts;
    private long _lastMicrowatts;
    private long _earlierMicrowatts;

    internal PowerTracker(Readings readings) => _readings = readings;

    /// <param name="settings">Valid ones.</param>
    /// <param name="answerMicroseconds">About as long as the input takes to follow the floor.</param>
    internal void Configure(int[] settings, int answerMicroseconds)
    {
        _settleMicroseconds = ShortestSettleMicroseconds + answerMicroseconds;
        _measureMicroseconds = ShortestMeasureMicroseconds + (2 * answerMicroseconds);
        _lowestMillivolts = settings[Setting.InputFloorMillivolts];
        _highestMillivolts = settings[Setting.InputMaxMillivolts];
        _firstMillivolts = settings[Setting.PeakMillivolts];
        _microfarads = settings[Setting.InputMicrofarads];
        IsOn = _firstMillivolts != 0;
        Forget();
    }

    internal void Forget() => BeginAt(_firstMillivolts);

    /// <summary>The floor of a unit that has enough. It lies under the peak, so that an old centre cannot hold a load back.</summary>
    internal int StandBy()
    {
        BeginAt(_centreMillivolts);
        return Bounded(_centreMillivolts - (_centreMillivolts / StandByPartsOfCentre));
    }

    /// <summary>The next floor of a source that gives nothing at this input. A panel's peak is near 0.8 of its open voltage.</summary>
    internal int Retreat(int inputMillivolts)
    {
        BeginAt(inputMillivolts - (inputMillivolts / RetreatPartsOfInput));
        return _centreMillivolts;
    }

    /// <summary>The next floor.</summary>
    internal int Lead(int floorMillivolts, int elapsedMicroseconds)
    {
        if (_measuredMicroseconds > _measureMicroseconds)
        {
            // In a round of its own, since one slice has no room for a sample too.
            Climb();
            return floorMillivolts;
        }

        int gap = Bounded(_centreMillivolts + (_side * _centreMillivolts / DitherPartsOfCentre)) - floorMillivolts;
        if (gap != 0)
        {
            int stair = floorMillivolts / StairPartsOfFloor;
            stair = 1 + (elapsedMicroseconds < StairMicroseconds ? stair * elapsedMicroseconds / StairMicroseconds : stair);
            return floorMillivolts + (gap > stair ? stair : gap < -stair ? -stair : gap);
        }

        Readings readings = _readings;
        if (_settledMicroseconds < _settleMicroseconds)
        {
            // An input that stays above the floor shows that the unit has enough, and says nothing about the peak.
            // One that stays under it is slow, or cannot get there.
            int offMillivolts = (readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits) - floorMillivolts;
            int nearMillivolts = floorMillivolts / NearPartsOfFloor;
            _settledMicroseconds += offMillivolts > nearMillivolts ? 0
                : offMillivolts > -nearMillivolts ? elapsedMicroseconds
                : elapsedMicroseconds / PatienceUnderTheFloor;
            _fromMillivolts = readings.InputMillivolts;
            return floorMillivolts;
        }

        _sumMicrowatts += (long)readings.Millivolts * readings.Milliamps;
        _samples++;
        _measuredMicroseconds += elapsedMicroseconds;
        if (_measuredMicroseconds > _measureMicroseconds)
        {
            // What went into the input capacitor came from the source too.
            long squares = (long)(readings.InputMillivolts - _fromMillivolts) * (readings.InputMillivolts + _fromMillivolts);
            _microwatts = (_sumMicrowatts / _samples) + (squares / 1000 * _microfarads / (_measuredMicroseconds / 500));
        }

        return floorMillivolts;
    }

    private void Climb()
    {
        if (_earlierMicrowatts > 0 && _lastMicrowatts > 0)
        {
            long before = _earlierMicrowatts - _lastMicrowatts;
            long after = _microwatts - _lastMicrowatts;
            long gainedMicrowatts = (before > 0) != (after > 0) ? 0 : (before > 0) == (before < after) ? before : after;
            long move = _side * _centreMillivolts * gainedMicrowatts / _lastMicrowatts;
            int longest = _centreMillivolts / LongestMovePartsOfCentre;
            _centreMillivolts = Bounded(_centreMillivolts + (move > longest ? longest : move < -longest ? -longest : (int)move));
        }

        _earlierMicrowatts = _lastMicrowatts;
        _lastMicrowatts = _microwatts;
        _side = -_side;
        _sumMicrowatts = _samples = _settledMicroseconds = _measuredMicroseconds = 0;
    }

    private void BeginAt(int millivolts)
    {
        _centreMillivolts = Bounded(millivolts);
        _side = -1;
        _earlierMicrowatts = _lastMicrowatts = _sumMicrowatts = _samples = _settledMicroseconds = _measuredMicroseconds = 0;
    }

    private int Bounded(int millivolts) =>
        millivolts < _lowestMillivolts ? _lowestMillivolts : millivolts > _highestMillivolts ? _highestMillivolts : millivolts;
}
