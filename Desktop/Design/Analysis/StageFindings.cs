using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>What a power stage's values alone say about whether it can hold its voltage and its current limit.</summary>
internal static class StageFindings
{
    /// <summary>A unit must hold its voltage up to this share of its current limit.</summary>
    internal const double RatedShare = 0.9;

    // The top of the estimate in docs/performance.md.
    private const double FastestExpectedHertz = 1000;

    internal static IEnumerable<Finding> Of(Unit unit, LawGains gains) =>
        [Headroom(unit), .. Ripple(unit), Steps(unit, gains), .. Cautions(unit), .. SourceFindings.Cautions(unit), .. PulseSizing.Of(unit)];

    /// <summary>The input voltage at which the greatest duty just holds the given voltage at the given current.</summary>
    internal static double NeededInputVolts(Unit unit, double volts, double amperes)
    {
        double duty = unit.MaxDuty - (unit.DeadTimeSeconds * unit.Wiring.PwmHertz);
        return ((volts + (amperes * unit.Filter.ResistanceOhms)) / duty)
            + (unit.Source.ResistanceOhms * duty * amperes)
            + unit.Source.RippleVolts;
    }

    /// <summary>A constant-power load draws most at 0.7 V0, through which a start or the way back from an overload must pass.</summary>
    internal static Finding Lift(Unit unit, IEnumerable<ZipLoad> loads, bool required)
    {
        double volts = ZipLoad.TierFraction * unit.NominalVolts;
        double amperes = loads
            .Where(load => load.Watts > 0)
            .Select(load => load.AmperesAt(volts, unit.NominalVolts))
            .DefaultIfEmpty()
            .Max();
        return new(
            required ? "starts into its load" : "lifts its load",
            amperes < 0.97 * unit.CurrentLimitAmperes,
            required,
            Text.Of($"at {volts:0.#} V its constant-power load takes {amperes:0.#} A of {unit.CurrentLimitAmperes:0.#} A"),
            "alone, it stays at that voltage after a start or an overload; "
                + Text.Of($"raise current_limit_A to {Advised.RoundedUp(Math.Max(0.1, 1.08 * amperes))}, or switch the load on later"));
    }

    private static Finding Headroom(Unit unit)
    {
        double[] references = [unit.ReferenceVolts, .. unit.OtherReferencesVolts];
        (double lowest, double highest) = (references.Min(), references.Max());

        // What a weak source cannot give is no matter of headroom.
        double amperes = unit.IsSourceWeak ? 0 : RatedShare * unit.CurrentLimitAmperes;
        double neededVolts = 1.005 * NeededInputVolts(unit, highest - (unit.Control.DroopOhms * amperes), amperes);
        neededVolts = Math.Max(neededVolts, 1.005 * NeededInputVolts(unit, highest, 0));
        bool reachesDown = unit.MinDuty * unit.Source.Volts < lowest;
        return new(
            "duty headroom",
            neededVolts <= unit.Source.Volts && reachesDown,
            true,
            Text.Of($"{highest:0.##} V{(amperes > 0 ? Text.Of($" at {amperes:0.#} A") : "")} ")
                + Text.Of($"needs an input of {neededVolts:0.0} V, and has {unit.Source.Volts:0.0} V"),
            reachesDown
                ? Text.Of($"raise input_voltage_V to {Math.Ceiling(10.1 * neededVolts) / 10} V or more, or lower the reference")
                : Text.Of($"the least duty gives too much; lower pwm.min_duty to {0.5 * lowest / unit.Source.Volts:0.000}"));
    }

    private static IEnumerable<Finding> Ripple(Unit unit)
    {
        double least = 1 - unit.FilterTolerance;
        SampleNoise noise = SampleNoise.Of(unit);
        double peakAmperes = unit.CurrentLimitAmperes + (SampleNoise.InductorRippleAmperes(unit) / least);
        double sampledAmperes = unit.CurrentLimitAmperes + noise.PeakAmperes + (noise.RippleAmperes * ((1 / least) - 1));
        bool underComparator = unit.Safeguards.ComparatorAmperes == 0 || peakAmperes < unit.Safeguards.ComparatorAmperes;
        Sensor sensor = unit.Sensors.Current;
        double roomMillivolts = Math.Min(
            unit.Adc.UsableToMillivolts - sensor.ZeroMillivolts,
            sensor.ZeroMillivolts - unit.Adc.UsableFromMillivolts);
        double steepest = roomMillivolts / (1.11 * sampledAmperes);
        string rescale = sensor.MillivoltsPerUnit > steepest ? Text.Of($" with sensors.current_mV_per_A = {0.99 * steepest:G3}") : "";
        yield return new(
            "switching ripple",
            underComparator && sampledAmperes < unit.Trips.OverCurrentAmperes,
            true,
            Text.Of($"at the limit the current peaks at {peakAmperes:G3} A, and its samples at {sampledAmperes:G3} A"),
            underComparator
                ? Text.Of($"they reach the trip; filter the sensors (sensors.bandwidth_Hz = {Advised.SensorHertz(unit)}), ")
                    + Text.Of($"or raise trips.over_current_A to {1.1 * sampledAmperes:G3}{rescale}")
                : Text.Of($"that fires the comparator; raise safeguards.comparator_A to {1.25 * peakAmperes:G3}, or filter.L_H"));
    }

    private static Finding Steps(Unit unit, LawGains gains)
    {
        // Sooner or later a resting duty moves by a step, however steady the load.
        double stepVolts = PwmSteps.StepVolts(unit);
        double swingVolts = PwmSteps.DeadBandVolts(unit, gains) > 0 ? stepVolts * (1 + PwmSteps.Overshoot(unit)) : 0;
        double allowedVolts = 0.02 * unit.ReferenceVolts;
        int hertz = swingVolts > allowedVolts ? PwmSteps.HighestHertz(unit, stepVolts * allowedVolts / swingVolts) : 0;
        return new(
            "PWM steps",
            swingVolts <= allowedVolts,
            true,
            Text.Of($"{unit.Wiring.PwmSteps} steps of {stepVolts * 1e3:0.#} mV; ")
                + (swingVolts > 0
                    ? Text.Of($"the duty rests on the nearest, and each move swings by {swingVolts * 1e3:0} mV")
                    : "the duty dithers between them"),
            Text.Of($"that is more than 2 %; lower pwm.frequency_Hz to {hertz}"));
    }

    private static Finding KernelTime(Unit unit)
    {
        double microseconds = 1e6 * KernelTiming.ReadySeconds(unit);
        return new(
            "rate within reach",
            microseconds <= unit.Timing.PeriodMicroseconds - KernelTiming.SpareMicroseconds,
            false,
            Text.Of($"native engine: the duty is ready after {microseconds:0} us (estimated), ")
                + Text.Of($"and loaded after {1e6 * (unit.Timing.PeriodSeconds - KernelTiming.StartSeconds(unit)):0} us"),
            "the chip's self-test is expected to refuse this rate; try --rate 20000");
    }

    private static IEnumerable<Finding> Cautions(Unit unit)
    {
        double loadAmperes = unit.AllLoads.Max(load => load.AmperesAt(unit.ReferenceVolts, unit.NominalVolts));
        yield return new(
            "load within limit",
            loadAmperes < unit.CurrentLimitAmperes,
            false,
            Text.Of($"its own load takes up to {loadAmperes:0.#} A of {unit.CurrentLimitAmperes:0.#} A"),
            "the certificate does not hold in the current limit; lighten the load, or raise current_limit_A");

        if (unit.AllLoads.Any(load => load.Watts > 0))
        {
            yield return Lift(unit, unit.AllLoads, required: false);
        }

        yield return unit.Timing.IsNative ? KernelTime(unit) : new(
            "rate within reach",
            unit.Timing.RateHertz <= FastestExpectedHertz,
            false,
            Text.Of($"{unit.Timing.RateHertz:0} Hz; the interpreter is estimated to hold up to {FastestExpectedHertz:0} Hz"),
            "the chip is not expected to hold this rate, and 'plugbuck configure' will design for the one that it does; try --rate 1000");

        if (PulseSizing.ReturningBus(unit) is { } returning)
        {
            yield return returning;
        }

        double slopeVolts = SampleNoise.SlopeAllowanceVolts(unit);
        if (slopeVolts > unit.Trips.PlausibilityVolts)
        {
            yield return new(
                "plausibility trip",
                false,
                false,
                Text.Of($"noise in L dI/dt needs {slopeVolts:G3} V of allowance, more than trips.plausibility_V"),
                "it is widened, up to V0, and finds less; is filter.L_H in henries?");
        }

        double amperesPerMillisecond = unit.NominalVolts / unit.Filter.InductanceHenries / 1000;
        double unseenAmperes = amperesPerMillisecond * 1000 * unit.Timing.PeriodSeconds * (1 + unit.DelayPeriods);
        yield return new(
            "short circuit",
            unit.Safeguards.ComparatorAmperes > 0 && unit.Safeguards.HeartbeatPeriods > 0,
            false,
            Text.Of($"rises {amperesPerMillisecond:0.#} A/ms: up to {unseenAmperes:0} A more before the firmware acts, ")
                + $"so the {(unit.Safeguards.WorkingPulseLimit is null ? "comparator" : "pulse limit")} must",
            "fit the over-current comparator and the heartbeat circuit");
    }
}
