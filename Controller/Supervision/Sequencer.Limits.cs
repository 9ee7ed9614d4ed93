using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;

namespace Plugbuck.Controller.Supervision;

// The current limits while regulating, and what follows when they act.
internal sealed partial class Sequencer
{
    /// <summary>True while a regulating unit that may not sink has stopped switching.</summary>
    internal bool Resting;

    private int _underVoltageMicroseconds;

    /// <summary>The second half of a round, in a slice of its own.</summary>
    internal void UpdateLimits()
    {
        if (Resting || State is not (ConverterState.Running or ConverterState.SoftStart))
        {
            return;
        }

        int forward = _settings[Setting.CurrentLimitMilliamps];
        int reverse = _settings[Setting.ReverseLimitMilliamps];
        if (_readings.DutySteps >= _settings[Setting.MaxDutySteps] && _readings.Milliamps < -reverse - (forward >> 4))
        {
            // The greatest duty cannot reach the bus, so nothing limits the current that is boosted back into the source.
            Trip(FaultCause.InputLow);
        }
        else if (reverse == 0 && IsIdleAboveReference(forward))
        {
            // A limit of zero is only as exact as the current sensor.
            Resting = true;
            _output.Switch(false);
            _loop.SetCurrentLimits(0, 0, _protection.TrimMillivoltsQ5 >> 5);
        }
        else
        {
            OpenLimits(forward, reverse);
            _ramp.FoldBackIfSaturated();
            WatchUnderVoltage(_roundMicroseconds);
        }
    }

    /// <summary>Called in every period of a rest, since a load would empty the capacitor within a round.</summary>
    internal void WakeIfLoaded()
    {
        int code = (int)(_loop.History[_loop.Newest] >> (ControlLoop.DutyBits + ControlLoop.CodeBits));
        if (_loop.MillivoltsByCode[code] < _ramp.Millivolts)
        {
            Resting = false;
            _loop.Preload(_ramp.Millivolts, _ramp.Millivolts + (_protection.TrimMillivoltsQ5 >> 5), 0);
            OpenLimits(_settings[Setting.CurrentLimitMilliamps], 0);
            _output.Switch(true);
        }
    }

    /// <summary>Noise against a limit of zero pushes out a few per cent of the forward limit, which still counts as idle.</summary>
    private bool IsIdleAboveReference(int forwardMilliamps) =>
        (_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits) < forwardMilliamps >> 3
        && _readings.Millivolts > _ramp.Millivolts + (_settings[Setting.NominalMillivolts] >> 7);

    private void OpenLimits(int forward, int reverse)
    {
        // While V* is on its way up, a live bus may stand above it, and must not be pulled down.
        if ((State == ConverterState.SoftStart || _ramp.Recovering) && reverse > forward / 20)
        {
            reverse = forward / 20;
        }

        // Aiming 1/64 under the limit keeps the noise under it too.
        _loop.SetCurrentLimits(forward - (forward >> 6), reverse - (reverse >> 6), _protection.TrimMillivoltsQ5 >> 5);
    }

    private void WatchUnderVoltage(int elapsedMicroseconds)
    {
        // A low voltage is expected on the way up, unless it is the current limit that holds it down.
        bool expected = State == ConverterState.SoftStart && _readings.Milliamps < _settings[Setting.CurrentLimitMilliamps] * 3 / 4;
        if (expected || _readings.Millivolts >= _settings[Setting.UnderVoltageMillivolts])
        {
            _underVoltageMicroseconds =
                _underVoltageMicroseconds > elapsedMicroseconds ? _underVoltageMicroseconds - elapsedMicroseconds : 0;
            return;
        }

        _underVoltageMicroseconds += elapsedMicroseconds;
        if (_underVoltageMicroseconds > _settings[Setting.UnderVoltageMilliseconds] * 1000)
        {
            Trip(FaultCause.UnderVoltage);
        }
    }
}
