using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>Leads the law's V* to a target without overshoot, and folds it back while the output is held by a limit.</summary>
internal sealed class ReferenceRamp
{
    internal int Millivolts;

    /// <summary>True from a foldback until V* is back at its target.</summary>
    internal bool Recovering;

    /// <summary>True ramps straight to the target, which makes the filter ring, as a test of it needs.</summary>
    internal bool Abrupt;

    // V* stands this far above an overloaded bus. While the load fades, the voltage rides above V*; holding V* as far under
    // its target for a while keeps that from overshooting.
    private const int HeadroomPartsOfNominal = 32;
    private const int RecoveryHoldMicroseconds = 120_000;

    // A faster law lets it ride less high.
    private const int NativeRecoveryHoldMicroseconds = 90_000;

    // V* moves once a round. A stair of at most a quarter of what is left cannot ring past the target.
    private const int LeastStairs = 4;
    private const int RecoverySpeedUp = 4;

    private const int LiftedPartsOfNominal = 64;

    private readonly EngineInUse _engine;
    private readonly Readings _readings;
    private readonly Plausibility _plausibility;
    private int[] _settings;
    private long _spareNanovolts;
    private int _recoveryHoldMicroseconds;
    private int _holdMicroseconds;
    private bool _gentle;
    private bool _mayHurry;

    internal ReferenceRamp(EngineInUse engine, Readings readings, Plausibility plausibility)
    {
        _engine = engine;
        _readings = readings;
        _plausibility = plausibility;
    }

    internal void Configure(int[] settings)
    {
        _settings = settings;
        Abrupt = false;
        _recoveryHoldMicroseconds = SettingsRules.IsNative(settings) ? NativeRecoveryHoldMicroseconds : RecoveryHoldMicroseconds;

        // A limit that waits for the measured current is too late for a fast ramp into a large capacitor.
        _mayHurry = settings[Setting.LimiterLooksAhead] != 0 || settings[Setting.PulseLimitMilliamps] != 0;
    }

    /// <summary>Starts from the given voltage with the law at rest there.</summary>
    internal void StartAt(int millivolts, int outputMillivolts, int milliamps)
    {
        Millivolts = millivolts > 0 ? millivolts : 0;
        _gentle = true;
        _holdMicroseconds = 0;
        Recovering = false;
        _engine.Cycle.Regulate(Millivolts, outputMillivolts, milliamps);
    }

    /// <summary>The way to the next target is at the soft-start rate.</summary>
    internal void GoGently() => _gentle = true;

    internal void LiftTo(int millivolts)
    {
        if (millivolts > Millivolts)
        {
            _engine.Cycle.MoveReference(Millivolts = millivolts);
        }
    }

    internal void Approach(int targetMillivolts, int elapsedMicroseconds)
    {
        int gap = targetMillivolts - Millivolts;
        if (gap == 0)
        {
            _gentle = false;
            Recovering = false;
            return;
        }

        int[] settings = _settings;
        if (_holdMicroseconds > 0)
        {
            _holdMicroseconds -= elapsedMicroseconds;
            int heldBack = settings[Setting.NominalMillivolts] / HeadroomPartsOfNominal;
            gap = gap > heldBack ? gap - heldBack : gap > 0 ? 0 : gap;
        }

        long distance = gap < 0 ? -gap : gap;

        // The way back from an overload is a ramp already, and a load is waiting for it.
        int lagMicroseconds = settings[Setting.ReferenceLagMicroseconds] / (Recovering ? RecoverySpeedUp : 1);
        if (lagMicroseconds != 0 && !Abrupt && gap != 0)
        {
            distance = 1 + (distance * elapsedMicroseconds / (lagMicroseconds + (LeastStairs * elapsedMicroseconds)));
        }

        long nanovolts = _spareNanovolts + (Recovering && _mayHurry && IsHoldingTheBusBack()
            ? RecoveryNanovolts(elapsedMicroseconds)
            : (long)settings[_gentle ? Setting.SoftStartMillivoltsPerSecond : Setting.SlewMillivoltsPerSecond] * elapsedMicroseconds);
        _spareNanovolts = nanovolts % 1_000_000;
        int stride = (int)(distance * 1_000_000 < nanovolts ? distance : nanovolts / 1_000_000);
        _engine.Cycle.MoveReference(Millivolts += gap < 0 ? -stride : stride);
    }

    /// <summary>
    /// In an overload V* stays just above the voltage, which then returns on a ramp. Otherwise the output
    /// would arrive at V* with the full limit current flowing, and overshoot.
    /// </summary>
    internal void FoldBack()
    {
        int[] settings = _settings;
        int milliamps = _readings.Milliamps;
        int above = _readings.Millivolts + (settings[Setting.NominalMillivolts] / HeadroomPartsOfNominal);
        int ceiling = above + (int)(((long)settings[Setting.DroopQ20] * milliamps) >> 20);
        if (Millivolts > ceiling && ceiling > 0)
        {
            int dropMillivolts = (int)(((long)settings[Setting.ResistanceQ20] * milliamps) >> 20)
                + (_plausibility.LossMillivoltsQ5 >> Plausibility.LossBits);
            _gentle = Recovering = true;
            _holdMicroseconds = _recoveryHoldMicroseconds;
            _engine.Cycle.Regulate(Millivolts = ceiling, above + dropMillivolts, milliamps);
        }
    }

    /// <summary>Not while the limit holds it, nor while a fading load lifts the voltage over V*: that would overshoot.</summary>
    private bool IsHoldingTheBusBack()
    {
        int limiting = _engine.Cycle.Limiting;
        return limiting < 0
            || (limiting == 0 && _readings.Millivolts - Millivolts <= _settings[Setting.NominalMillivolts] / LiftedPartsOfNominal);
    }

    /// <summary>Faster than a start, as far as a stair stays inside the headroom. A taller one would overload a stiff bus.</summary>
    private long RecoveryNanovolts(int elapsedMicroseconds)
    {
        long gentle = (long)_settings[Setting.SoftStartMillivoltsPerSecond] * elapsedMicroseconds;
        long tallest = _settings[Setting.NominalMillivolts] * (1_000_000L / HeadroomPartsOfNominal);
        return gentle > tallest ? gentle : RecoverySpeedUp * gentle < tallest ? RecoverySpeedUp * gentle : tallest;
    }
}
