using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;

namespace Plugbuck.Controller.Supervision;

/// <summary>Leads the law's V* to a target at a limited slew rate, and folds it back while the output is saturated.</summary>
internal sealed class ReferenceRamp
{
    internal int Millivolts;

    /// <summary>True from a foldback until V* is back at its target.</summary>
    internal bool Recovering;

    // While a load fades, the voltage rides above V*; holding V* 1/32 low for this long keeps that under the target.
    private const int RecoveryHoldMicroseconds = 120_000;

    private readonly ControlLoop _loop;
    private readonly Readings _readings;
    private int[] _settings;
    private long _spareNanovolts;
    private int _holdMicroseconds;
    private bool _gentle;

    internal ReferenceRamp(ControlLoop loop, Readings readings)
    {
        _loop = loop;
        _readings = readings;
    }

    internal void Configure(int[] settings) => _settings = settings;

    /// <summary>Starts from the given voltage with the law at rest there.</summary>
    internal void StartAt(int millivolts, int outputMillivolts, int milliamps)
    {
        Millivolts = millivolts > 0 ? millivolts : 0;
        _gentle = true;
        _holdMicroseconds = 0;
        Recovering = false;
        _loop.Preload(Millivolts, outputMillivolts, milliamps);
    }

    /// <summary>The way to the next target is at the soft-start rate.</summary>
    internal void GoGently() => _gentle = true;

    internal void Approach(int targetMillivolts, int elapsedMicroseconds)
    {
        int gap = targetMillivolts - Millivolts;
        if (gap == 0)
        {
            _gentle = false;
            Recovering = false;
            return;
        }

        if (_holdMicroseconds > 0)
        {
            _holdMicroseconds -= elapsedMicroseconds;
            int heldBack = _settings[Setting.NominalMillivolts] >> 5;
            gap = gap > heldBack ? gap - heldBack : gap > 0 ? 0 : gap;
        }

        _spareNanovolts += (long)_settings[_gentle ? Setting.SoftStartMillivoltsPerSecond : Setting.SlewMillivoltsPerSecond]
            * elapsedMicroseconds;
        long stride = _spareNanovolts / 1_000_000;
        _spareNanovolts %= 1_000_000;
        if (gap > stride)
        {
            gap = (int)stride;
        }
        else if (gap < -stride)
        {
            gap = (int)-stride;
        }

        Millivolts += gap;
        _loop.MoveReference(Millivolts);
    }

    /// <summary>
    /// In an overload V* stays just above the voltage, which then returns on the soft-start ramp. Otherwise the output
    /// would arrive at V* with the full limit current flowing, and overshoot.
    /// </summary>
    internal void FoldBackIfSaturated()
    {
        int limit = _settings[Setting.CurrentLimitMilliamps];
        if (_readings.Milliamps < limit - (limit >> 3) && _readings.DutySteps < _settings[Setting.MaxDutySteps])
        {
            return;
        }

        int ceiling = _readings.Millivolts + (_settings[Setting.NominalMillivolts] >> 5)
            + (int)(((long)_settings[Setting.DroopQ20] * _readings.Milliamps) >> 20);
        if (Millivolts > ceiling && ceiling > 0)
        {
            Millivolts = ceiling;
            _gentle = true;
            _holdMicroseconds = RecoveryHoldMicroseconds;
            Recovering = true;
            _loop.RebaseReference(ceiling);
        }
    }
}
