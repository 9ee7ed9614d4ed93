using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>Leads V* from the voltage found to the reference. A unit with a contactor first meets the bus, and closes it.</summary>
internal sealed class SoftStart
{
    internal bool HasEnded;

    // Long enough for the estimate of the bridge's loss to settle before the full reverse limit opens.
    private const int ShortestMicroseconds = 60_000;
    private const int ChargingMicroseconds = 1_000_000;
    private const int MatchHoldMicroseconds = 40_000;
    private const int MatchSlackMicroseconds = 2_000_000;
    private const int LongestCountMicroseconds = 1 << 30;
    private const int ArrivedPartsOfNominal = 256;
    private const int MatchedPartsOfNominal = 200;
    private const int LeadPartsOfNominal = 64;
    private const int PumpedPartsOfInput = 64;
    private const int BusUpPercentOfReference = 75;

    private readonly Readings _readings;
    private readonly ReferenceRamp _ramp;
    private readonly Setpoint _setpoint;
    private readonly OutputStage _output;
    private int[] _settings;
    private int _microseconds;
    private int _matchedMicroseconds;
    private int _pumpedMillivolts;

    internal SoftStart(Converter converter)
    {
        _readings = converter.Readings;
        _ramp = converter.Ramp;
        _setpoint = converter.Setpoint;
        _output = converter.Output;
    }

    internal void Begin(int[] settings)
    {
        _settings = settings;
        _microseconds = _matchedMicroseconds = 0;
        _pumpedMillivolts = _readings.InputMillivolts + (_readings.InputMillivolts / PumpedPartsOfInput);
        HasEnded = false;
    }

    internal FaultCause Advance(int elapsedMicroseconds)
    {
        if (_microseconds < LongestCountMicroseconds)
        {
            _microseconds += elapsedMicroseconds;
        }

        if (_readings.HasContactor && !_output.ContactorClosed)
        {
            return MatchBus(elapsedMicroseconds);
        }

        if (_microseconds > ChargingMicroseconds && _ramp.Recovering && IsBusUp())
        {
            // A battery may hold the unit at its limit for hours, and that is running, not starting.
            HasEnded = true;
            return FaultCause.None;
        }

        _ramp.Approach(_setpoint.Millivolts, elapsedMicroseconds);
        if (_readings.Milliamps < 0 && _readings.InputMillivolts > _pumpedMillivolts)
        {
            // A neighbour that started sooner lifts the bus. Trailing it all the way would pump up a source that cannot sink.
            int aheadMillivolts = _readings.Millivolts + (_settings[Setting.NominalMillivolts] / LeadPartsOfNominal);
            _ramp.LiftTo(aheadMillivolts < _setpoint.Millivolts ? aheadMillivolts : _setpoint.Millivolts);
        }

        int gap = _setpoint.Millivolts - _ramp.Millivolts;
        int near = _settings[Setting.NominalMillivolts] / ArrivedPartsOfNominal;
        HasEnded = gap <= near && gap >= -near && _microseconds >= ShortestMicroseconds;
        return FaultCause.None;
    }

    private bool IsBusUp() =>
        _readings.Millivolts > _setpoint.Millivolts * BusUpPercentOfReference / 100
        && _readings.Millivolts > _settings[Setting.UnderVoltageMillivolts];

    private FaultCause MatchBus(int elapsedMicroseconds)
    {
        Readings readings = _readings;
        int bus = readings.SmoothBusMillivoltsQ4 >> Readings.SmoothingBits;
        int drooped = (int)(((long)_settings[Setting.DroopQ20] * readings.SmoothMilliampsQ4) >> (20 + Readings.SmoothingBits));
        int highest = _setpoint.HighestMillivolts;
        int wanted = (bus < highest ? bus : highest) + drooped;
        _ramp.Approach(wanted > 0 ? wanted : 0, elapsedMicroseconds);

        int gap = bus - (readings.SmoothMillivoltsQ4 >> Readings.SmoothingBits);
        int allowed = _settings[Setting.NominalMillivolts] / MatchedPartsOfNominal;
        _matchedMicroseconds = gap <= allowed && gap >= -allowed ? _matchedMicroseconds + elapsedMicroseconds : 0;
        if (_matchedMicroseconds >= MatchHoldMicroseconds && readings.BusSensor.IsSound(readings.BusCode))
        {
            _output.CloseContactor();
            _ramp.GoGently();
            _microseconds = 0;
            return FaultCause.None;
        }

        long rampMicroseconds = (long)highest * 1_000_000 / _settings[Setting.SoftStartMillivoltsPerSecond];
        return _microseconds > rampMicroseconds + MatchSlackMicroseconds || _microseconds >= LongestCountMicroseconds
            ? FaultCause.BusMismatch
            : FaultCause.None;
    }
}
