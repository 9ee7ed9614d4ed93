using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Trials;

/// <summary>Tries the changes that an engineer would try on a unit that fails its trial, and names the first that works.</summary>
internal static class Remedies
{
    // Three decades.
    private const int MostInputCapacitors = 9;
    private const double SlowerStart = 4;
    private const double LongestStartSeconds = 10;

    /// <param name="unit">The unit that failed.</param>
    /// <param name="gains">Its law.</param>
    /// <param name="passes">The trial that it failed.</param>
    internal static string Find(Unit unit, LawGains gains, Func<Unit, LawGains, bool> passes)
    {
        GainDesigner designer = new();
        foreach ((string advice, Unit candidate) in Candidates(unit))
        {
            Unit changed = SamplingPeriod.Unlocked(candidate);
            LawGains redesigned = designer.Design(changed);
            if (
                (candidate != unit || redesigned != gains)
                && new UnitCertificate(changed, redesigned).IsCertified
                && passes(changed, redesigned))
            {
                return $"it passes with {advice}";
            }
        }

        return "no single change that was tried cures it; lower current_limit_A, or use less L with more C";
    }

    /// <summary>Names the least capacitor of the E3 series with which the unit passes, or else a slower start into a battery.</summary>
    internal static string OnASource(Unit unit, bool failsCharging, Func<Unit, bool> passes)
    {
        double[] larger =
        [
            .. Enumerable.Range(-6, 8)
                .SelectMany(decade => ((double[])[1, 2.2, 4.7]).Select(digits => Advised.RoundedUp(digits * Math.Pow(10, decade))))
                .Where(farads => farads > 1.3 * unit.Source.CapacitanceFarads)
                .Take(MostInputCapacitors),
        ];
        double cure = Array.Find(larger, farads => passes(unit with { Source = unit.Source with { CapacitanceFarads = farads } }));
        double slowerSeconds = Math.Min(LongestStartSeconds, Advised.RoundedUp(SlowerStart * unit.Control.SoftStartSeconds));
        return cure > 0 ? $"it passes with source.C_F = \"{Text.Prefixed(cure, "F")}\""
            : failsCharging && passes(unit with { Control = unit.Control with { SoftStartSeconds = slowerSeconds } })
                ? Text.Of($"it passes with control.soft_start_s = {slowerSeconds}")
            : "no input capacitor that was tried cures it; use a stiffer source or a shorter lead, or lower current_limit_A";
    }

    private static IEnumerable<(string Advice, Unit Unit)> Candidates(Unit unit)
    {
        yield return ("designed gains (--gains auto)", unit);
        if (unit.Control is { Tuning: not Tuning.Quiet } or { RippleVolts: not null })
        {
            yield return (
                "control.tuning = \"quiet\"" + (unit.Control.RippleVolts is null ? "" : " and no control.ripple_V"),
                unit with
                {
                    Control = unit.Control with { Tuning = Tuning.Quiet, RippleVolts = null },
                });
        }

        if (SampleNoise.Of(unit).RippleAmperes > 0.02 * unit.CurrentLimitAmperes)
        {
            double hertz = Advised.SensorHertz(unit);
            yield return (
                Text.Of($"sensors.bandwidth_Hz = {hertz}"),
                unit with
                {
                    Sensors = unit.Sensors with { LagSeconds = 1 / (2 * Math.PI * hertz) },
                });
        }

        if (PwmSteps.StepVolts(unit) > 0.003 * unit.NominalVolts)
        {
            int hertz = PwmSteps.HighestHertz(unit, PwmSteps.StepVolts(unit) / 2);
            yield return (Text.Of($"finer PWM steps: pwm.frequency_Hz = {hertz}"), unit with { Wiring = unit.Wiring.At(hertz) });
        }

        if (unit.SaturationAmperes < 2 * unit.CurrentLimitAmperes)
        {
            double amperes = Advised.RoundedUp(2 * unit.CurrentLimitAmperes);
            yield return (Text.Of($"filter.saturation_A = {amperes}"), unit with { SaturationAmperes = amperes });
        }

        if (unit.Safeguards.ComparatorAmperes > 0)
        {
            double amperes = Advised.RoundedUp((2.2 * unit.CurrentLimitAmperes) + (1.5 * SampleNoise.InductorRippleAmperes(unit)));
            yield return (
                Text.Of($"safeguards.comparator_A = {amperes}"),
                unit with
                {
                    Safeguards = unit.Safeguards with { ComparatorAmperes = amperes },
                });
        }

        foreach (double factor in (double[])[2, 5])
        {
            double farads = Advised.RoundedUp(factor * unit.Filter.CapacitanceFarads);
            yield return (Text.Of($"filter.C_F = {farads:0.0e0}"), unit with { Filter = unit.Filter with { CapacitanceFarads = farads } });
        }

        double ohms = Advised.RoundedUp(Math.Max(2 * unit.Filter.ResistanceOhms, 0.1 * unit.Filter.ImpedanceOhms));
        yield return (Text.Of($"more damping: filter.R_ohm = {ohms}"), unit with { Filter = unit.Filter with { ResistanceOhms = ohms } });
    }
}
