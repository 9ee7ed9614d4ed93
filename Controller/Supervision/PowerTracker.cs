using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>
/// Finds the input voltage at which the source gives most. It leads the floor to either side of a centre in turn, measures the
/// power there, and moves the centre uphill. Each power is set against the mean of its two neighbours, which cancels a changing sun.
/// </summary>
internal sealed class PowerTracker
{
    internal bool IsOn;

    private const int DitherPartsOfCentre = 64;
    private const int LongestMovePartsOfCentre = 40;
    private const int StandByPartsOfCentre = 20;
    private const int RetreatPartsOfFloor = 100;
    private const int SettleMicroseconds = 30_000;
    private const int MeasureMicroseconds = 120_000;

    // A step of the floor would send a pulse of the input capacitor's charge into the bus.
    private const int StairPartsOfFloor = 200;
    private const int StairMicroseconds = 8000;

    private readonly Readings _readings;
    private int _lowestMillivolts;
    private int _highestMillivolts;
    private int _firstMillivolts;
    private int _microfarads;
    private int _centreMillivolts;
    private int _side;
    private int _settledMicroseconds;
    private int _measuredMicroseconds;
    private int _fromMillivolts;
    private int _samples;
    private long _sumMicrowatts;
    private long _lastMicrowatts;
    private long _earlierMicrowatts;

    internal PowerTracker(Readings readings) => _readings = readings;

    /// <summary>The floor of a unit that has enough. It lies under the peak, so that an old centre cannot hold a load back.</summary>
    internal int StandByMillivolts => Bounded(_centreMillivolts - (_centreMillivolts / StandByPartsOfCentre));

    internal void Configure(int[] settings)
    {
        _lowestMillivolts = settings[Setting.InputFloorMillivolts];
        _highestMillivolts = settings[Setting.InputMaxMillivolts];
        _firstMillivolts = settings[Setting.PeakMillivolts];
        _microfarads = settings[Setting.InputMicrofarads];
        IsOn = _firstMillivolts != 0;
    }

    internal void Forget() => BeginAt(_firstMillivolts);

    /// <summary>The next floor of a source that gives nothing at this one.</summary>
    internal int Retreat(int floorMillivolts)
    {
        BeginAt(floorMillivolts - (floorMillivolts / RetreatPartsOfFloor));
        return _centreMillivolts;
    }

    /// <summary>The next floor.</summary>
    internal int Lead(int floorMillivolts, int elapsedMicroseconds)
    {
        int gap = Bounded(_centreMillivolts + (_side * _centreMillivolts / DitherPartsOfCentre)) - floorMillivolts;
        if (gap != 0)
        {
            int stair = floorMillivolts / StairPartsOfFloor;
            stair = 1 + (elapsedMicroseconds < StairMicroseconds ? stair * elapsedMicroseconds / StairMicroseconds : stair);
            return floorMillivolts + (gap > stair ? stair : gap < -stair ? -stair : gap);
        }

        Readings readings = _readings;
        if (_settledMicroseconds < SettleMicroseconds)
        {
            _settledMicroseconds += elapsedMicroseconds;
            _fromMillivolts = readings.InputMillivolts;
            return floorMillivolts;
        }

        _sumMicrowatts += (long)readings.Millivolts * readings.Milliamps;
        _samples++;
        if ((_measuredMicroseconds += elapsedMicroseconds) > MeasureMicroseconds)
        {
            // What went into the input capacitor came from the source too.
            long squares = (long)(readings.InputMillivolts - _fromMillivolts) * (readings.InputMillivolts + _fromMillivolts);
            Climb((_sumMicrowatts / _samples) + (squares / 1000 * _microfarads / (_measuredMicroseconds / 500)));
        }

        return floorMillivolts;
    }

    private void Climb(long microwatts)
    {
        if (_earlierMicrowatts > 0 && _lastMicrowatts > 0)
        {
            long gainedMicrowatts = _side * (((microwatts + _earlierMicrowatts) / 2) - _lastMicrowatts);
            long move = _centreMillivolts * gainedMicrowatts / (2 * _lastMicrowatts);
            int longest = _centreMillivolts / LongestMovePartsOfCentre;
            _centreMillivolts = Bounded(_centreMillivolts + (move > longest ? longest : move < -longest ? -longest : (int)move));
        }

        _earlierMicrowatts = _lastMicrowatts;
        _lastMicrowatts = microwatts;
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
