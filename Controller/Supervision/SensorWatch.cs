using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>Finds a railed, open or frozen sensor, in every state. A live ADC is too noisy to repeat one code for long.</summary>
internal sealed class SensorWatch
{
    private const int StaleRepeats = 2;
    private const int SuspectRepeats = 6;
    private const int DropoutReadings = 12;

    private readonly int _channel;
    private int _lowestGoodCode;
    private int _frozenReadings;
    private int _lastCode;
    private int _repeats;

    internal SensorWatch(int channel) => _channel = channel;

    /// <summary>True well before it counts as frozen; by chance, about once in a million readings.</summary>
    internal bool IsSuspect => _repeats >= SuspectRepeats && IsRepeat(_lastCode, _lastCode);

    internal void Configure(int[] settings)
    {
        _lowestGoodCode = Calibration.HasLiveZero(settings, _channel) ? Calibration.LowRailCode + 1 : 0;
        _frozenReadings = settings[Setting.FrozenReadings];
        _repeats = 0;
    }

    internal bool IsRailed(int code) => code < _lowestGoodCode || code >= Calibration.HighRailCode;

    /// <summary>An open plain divider reads as a true 0 V does, so that is believed only once it has outlasted a dropout.</summary>
    internal bool MayBeADropout(int code) => IsRailed(code) || (code == 0 && (_lastCode != 0 || _repeats < DropoutReadings));

    /// <summary>
    /// Only a change proves that a sensor is live. But the ADC's blind zone is steady by nature, and settings without a frozen
    /// check are for sensors without noise.
    /// </summary>
    internal bool IsRepeat(int code, int earlierCode) => code == earlierCode && code != 0 && _frozenReadings != 0;

    /// <summary>False if the code is railed, or is also that of the last three rounds.</summary>
    internal bool IsSound(int code) => !IsRailed(code) && (_repeats < StaleRepeats || !IsRepeat(code, _lastCode));

    /// <summary>Call it once for each reading.</summary>
    internal bool IsFrozen(int code)
    {
        if (code != _lastCode)
        {
            _lastCode = code;
            _repeats = 0;
            return false;
        }

        if (_repeats < int.MaxValue)
        {
            _repeats++;
        }

        return _repeats >= _frozenReadings && IsRepeat(code, _lastCode);
    }
}
