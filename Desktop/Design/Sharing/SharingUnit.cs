using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Sharing;

/// <summary>What a running unit reports. The limits are those in force, after derating.</summary>
internal sealed record SharingReading(double Volts, double Amperes, double ForwardLimitAmperes, double ReverseLimitAmperes)
{
    /// <summary>True while its source has no more to give, however far that is under its limit.</summary>
    internal bool IsSourceLimited { get; init; }
}

/// <summary>One unit as the coordinator knows it: from its settings alone, without the lines.</summary>
internal sealed class SharingUnit
{
    // With less, a line of ordinary resistance slows the sharing to minutes, and nothing holds the currents once trims fade.
    private const double LeastDroopShare = 0.0025;
    private const double AdvisedDroopShare = 0.03;

    // The readings are smoothed over 16 rounds, and a slow chip's round takes 8 periods.
    private const double SmoothingPeriods = 16 * 8;

    private readonly double _limitAmperes;

    /// <param name="label">For messages.</param>
    /// <param name="settings">At least the gains, the period, the nominal voltage, the limit and the reference's lag.</param>
    /// <param name="weight">Null follows its current limit.</param>
    internal SharingUnit(string label, int[] settings, double? weight)
    {
        (Label, Weight) = (label, weight);
        NominalVolts = settings[Setting.NominalMillivolts] / 1e3;
        DroopOhms = settings[Setting.DroopQ20] / LawGains.OneQ20;
        _limitAmperes = settings[Setting.CurrentLimitMilliamps] / 1e3;

        // On a stiff bus the integrator moves the current through the law's resistance, and sees it only through the droop.
        LawGains gains = FirmwareSettings.GainsOf(settings);
        double lawOhms = gains.AOhms + ((1 + gains.F) * settings[Setting.ResistanceQ20] / LawGains.OneQ20);
        double integralSeconds = gains.CPerSecond > 0 ? Math.Abs((lawOhms / DroopOhms) + gains.B + gains.H) / gains.CPerSecond : 0;
        LagSeconds = integralSeconds
            + (((SmoothingPeriods * settings[Setting.PeriodMicroseconds]) + settings[Setting.ReferenceLagMicroseconds]) / 1e6);
    }

    internal string Label { get; }

    internal double? Weight { get; }

    internal double NominalVolts { get; }

    internal double DroopOhms { get; }

    /// <summary>The mean delay from a trim to its effect on the readings, at its longest.</summary>
    internal double LagSeconds { get; }

    /// <summary>Null while the unit is not running, or does not answer.</summary>
    internal SharingReading? Reading { get; set; }

    /// <summary>Null until the coordinator has taken the unit in.</summary>
    internal double? TrimVolts { get; set; }

    /// <summary>The trim, as its register takes it.</summary>
    internal int TrimRegister => (int)Math.Round((TrimVolts ?? 0) / NominalVolts * HoldingRegister.TrimPartsInNominal) & 0xFFFF;

    internal double LargestTrimVolts => NominalVolts * HoldingRegister.LargestTrimParts / HoldingRegister.TrimPartsInNominal;

    internal bool IsTrimAtBound => Math.Abs(TrimVolts ?? 0) >= LargestTrimVolts;

    /// <summary>Why no coordinator can be stable with this unit, and what to change; or null.</summary>
    internal string? Refusal => DroopOhms * _limitAmperes >= LeastDroopShare * NominalVolts
        ? null
        : $"{Label} has {(DroopOhms > 0 ? "too little" : "no")} droop, so only the lines decide how far a trim moves its current, "
            + Text.Of($"and no gain is safe. Set control.droop_ohm = {AdvisedDroopShare * NominalVolts / _limitAmperes:G2} for it");
}
