using Plugbuck.Design.Analysis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Synthesis;

/// <summary>All that a design depends on. It holds one unit's data only, and equal briefs share one design.</summary>
/// <param name="Stage">As labelled.</param>
/// <param name="CreditSiemens">The damping that the design may count on from the load; negative if it must supply some.</param>
/// <param name="WeakestSiemens">The slope of the load that the response is judged with: none, or a constant-power one.</param>
/// <param name="Noise">On the samples.</param>
/// <param name="RippleVolts">The most that noise may move the voltage, rms.</param>
/// <param name="OutputNoiseVolts">The most that noise may move the bridge's output, rms.</param>
/// <param name="HasCoarseSteps">True if the duty should rest on one PWM step.</param>
/// <param name="Step">Whose dip is to be small.</param>
/// <param name="LookAheadOhms">The current limit's gain, if that acts on the law's output.</param>
/// <param name="LeastPastOutputGain">The least f, which smooths the output most.</param>
internal sealed record DesignBrief(
    SampledStage Stage,
    double CreditSiemens,
    double WeakestSiemens,
    SampleNoise Noise,
    double RippleVolts,
    double OutputNoiseVolts,
    bool HasCoarseSteps,
    LoadStep Step,
    double? LookAheadOhms,
    double LeastPastOutputGain)
{
    /// <summary>
    /// How the tail's length counts against the dip's depth. At the native engine's rates, a tail twice as long counts as a dip a
    /// tenth deeper. A slower loop can take little off a dip, so there both count alike.
    /// </summary>
    internal double TailWeight { get; init; }

    /// <summary>How many times a load step the current may rise without firing the comparator; null if that is no concern.</summary>
    internal double? BearableRise { get; init; }

    /// <summary>The plainer choice, whose dip this design must not exceed: balanced for stiff, or else managed for native.</summary>
    internal DesignBrief? Plainer { get; init; }

    internal DipModel DipModel() => new(new(Stage, WeakestSiemens), Step, LookAheadOhms);

    internal static DesignBrief For(Unit unit)
    {
        double credit = CreditOf(unit);

        // A start takes a constant-power load through 0.7 V0, where its slope is twice as steep.
        double startSiemens = unit.AllLoads.Min(load => load.SlopeSiemensAt(ZipLoad.TierFraction * unit.NominalVolts, unit.NominalVolts));

        // At the nominal voltage, so that units with their own references share a design.
        LoadStep step = LoadStep.Of(unit, unit.NominalVolts);
        LimiterGains limiter = LimiterGains.For(unit);
        bool isStiff = unit.Control.Tuning == Tuning.Stiff;
        return new(
            SampledStage.Of(unit),
            credit,
            unit.LeastLoadSiemens < 0 ? startSiemens : 0,
            SampleNoise.Of(unit),
            unit.AllowedRippleVolts,
            OutputNoiseOf(unit, step, limiter),
            PwmSteps.AreCoarse(unit),
            step,
            limiter.LooksAhead ? limiter.Ohms : null,
            LeastPastOutputGainOf(unit))
        {
            TailWeight = unit.Timing.PeriodMicroseconds <= SettingsRules.LongestNativePeriodMicroseconds ? 0.14 : 1,
            BearableRise = unit.Timing.IsNative && !limiter.LooksAhead ? BearableRiseOf(unit) : null,
            Plainer = isStiff ? For(unit with { Control = unit.Control with { Tuning = Tuning.Balanced } })
                : unit.Timing.IsNative ? For(SamplingPeriod.Unlocked(unit with { Timing = unit.Timing.On(Engine.Managed) }))
                : null,
        };
    }

    /// <summary>In the trial's steps, from 10 to 90 % and from 75 to 120 %, with a tenth left for tolerance and noise.</summary>
    private static double? BearableRiseOf(Unit unit)
    {
        if (unit.Safeguards is not { ComparatorAmperes: > 0, WorkingPulseLimit: null })
        {
            return null;
        }

        double rippleAmperes = SampleNoise.InductorRippleAmperes(unit) / (1 - unit.FilterTolerance);
        double roomShare = (unit.Safeguards.ComparatorAmperes - rippleAmperes) / unit.CurrentLimitAmperes;
        return 0.9 * Math.Min((roomShare - 0.1) / 0.8, (roomShare - 0.75) / 0.45);
    }

    /// <summary>
    /// With f near -1 the output follows V* and leaves a limit slowly, and the chip's rounding of u[k-1] to 1 mV is magnified.
    /// This keeps the first under 5 ms, and the second under 0.1 % of V0.
    /// </summary>
    private static double LeastPastOutputGainOf(Unit unit) =>
        Math.Min(0.2, Math.Max(unit.Timing.PeriodSeconds / 5e-3, 1e-3 / (0.001 * unit.NominalVolts))) - 1;

    /// <summary>
    /// Noise that reaches the greatest duty or the current limit is rectified, and pulls the voltage down. Where the limit waits
    /// for the measured current, nothing but weak gains keeps a large step from firing the comparator.
    /// </summary>
    private static double OutputNoiseOf(Unit unit, LoadStep step, LimiterGains limiter)
    {
        double wantedVolts = unit.NominalVolts * (unit.Control.Tuning != Tuning.Stiff ? 0.01 : limiter.LooksAhead ? 0.05 : 0.02);

        // A limit that looks ahead makes room for noise, up to half of itself. Another sees what one period's output adds to the current.
        double ratedSpare = 1 - StageFindings.RatedShare;
        double toTheLimitVolts = unit.CurrentLimitAmperes * (limiter.LooksAhead
            ? (0.5 + ratedSpare) * (limiter.Ohms + unit.Filter.ResistanceOhms)
            : ratedSpare * ((unit.Filter.InductanceHenries / unit.Timing.PeriodSeconds) + unit.Filter.ResistanceOhms));
        return Math.Clamp(Math.Min(step.SpareVolts, toTheLimitVolts) / SampleNoise.PeakDeviations, 0.002 * unit.NominalVolts, wantedVolts);
    }

    /// <summary>
    /// Between a quarter and a half of the load's damping, so that the rest is margin. Rounding to a power of two lets
    /// similar units share a design; past 1 / Z0, more damping buys nothing.
    /// </summary>
    private static double CreditOf(Unit unit)
    {
        double siemens = Math.Min(unit.LeastLoadSiemens, 1 / unit.Filter.ImpedanceOhms);
        if (siemens >= 0)
        {
            return siemens == 0 ? 0 : Math.Pow(2, Math.Floor(Math.Log2(siemens / 2)));
        }

        // At high frequency only the capacitor's ESR can outweigh a constant-power load.
        return unit.Filter.EsrOhms > 0 ? 1.1 * siemens : 0;
    }
}
