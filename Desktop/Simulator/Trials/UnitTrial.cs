using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Trials;

/// <summary>The part of a certificate that needs the firmware in the loop.</summary>
internal static class UnitTrial
{
    private const string Holds = "holds its voltage and limit";
    private const string OnSource = "on its source";

    internal static readonly TrialResult Skipped =
        new([new(Holds, false, false, "skipped, since the unit fails above", "mend that first")], null, null, null);

    /// <param name="unit">As <see cref="TrialRig.Alone"/> leaves it.</param>
    /// <param name="gains">Its law.</param>
    internal static TrialResult Run(Unit unit, LawGains gains)
    {
        if (unit.Source.IsStiff)
        {
            return RunFed(unit, gains);
        }

        // A stage that fails on a stiff source has a fault of its own, which no input capacitor cures.
        Unit fed = TrialRig.FullyFed(unit);
        Finding[] findings = OnItsSource(unit, gains);
        if (findings.All(IsMet) && (fed != unit || Passes(unit, gains)))
        {
            TrialResult result = RunFed(fed, gains);
            Finding first = result.Findings[0];
            first = fed == unit ? first : first with { Detail = first.Detail + "; from here on with a stiff source" };
            return result with { Findings = [.. findings, first, .. result.Findings.Skip(1)] };
        }

        if (!Passes(TrialRig.OnAStiffSource(unit), gains))
        {
            return RunFed(TrialRig.OnAStiffSource(unit), gains);
        }

        Finding failure = findings.FirstOrDefault(finding => !IsMet(finding))
            ?? new(OnSource, false, true, "simulated: " + Decisive(unit, gains, LoadTrial.Run(unit, gains, abrupt: true))!.Detail, "");
        bool isCharging = failure.Detail.Contains(SourceTrial.Charging, StringComparison.Ordinal);
        string cure = Remedies.OnASource(unit, isCharging, cured =>
            SourceTrial.Settles(cured) && OnItsSource(cured, gains).All(IsMet) && (fed != unit || Passes(cured, gains)));
        return new([.. findings.TakeWhile(finding => finding.Name != failure.Name), failure with { Advice = cure }], null, null, null);

        static bool IsMet(Finding finding) => finding.Holds || !finding.Required;
    }

    private static Finding[] OnItsSource(Unit unit, LawGains gains)
    {
        Finding filter = SourceFindings.InputFilter(unit, gains);
        if (!filter.Holds)
        {
            return [filter];
        }

        SourceTrial trial = new(unit, gains);
        string? miss = trial.Run();
        string passed = "on a resistor and a battery" + (unit.IsSourceWeak ? ", up to what the source has" : "");
        Finding tried = new(OnSource, miss is null, true, $"simulated: {miss ?? passed}", "");
        return miss is not null || trial.PeakVolts < unit.Trips.OverVoltageVolts ? [filter, tried] :
        [
            filter,
            tried,
            new(
                "input rebound",
                false,
                false,
                Text.Of($"simulated: when the load leaves, the input springs back and the output peaks at {trial.PeakVolts:0.0} V"),
                "a larger source.C_F or a higher control.input_floor_V lowers that; so does a battery on the bus"),
        ];
    }

    private static TrialResult RunFed(Unit unit, LawGains gains)
    {
        Miss? abrupt = LoadTrial.Run(unit, gains, abrupt: true);
        if (Decisive(unit, gains, abrupt) is { } miss)
        {
            return new([Failure(unit, gains, miss)], null, null, null);
        }

        StepSearch steps = new(unit, gains);
        return new(
            [
                new(Holds, true, true, "simulated from no load to 90 %, and in overload", ""),
                new(
                    "abrupt steps",
                    abrupt is null,
                    false,
                    "simulated: " + (abrupt?.Detail ?? "keeps running through steps of 80 % of the limit"),
                    PulseSizing.MendFirst(unit) ?? StepAdvice(unit)),
                Dump(unit, gains),
                InputSteps(steps.SurvivedInputStepVolts()),
            ],
            steps.LoadStepAmperes(),
            steps.LoadDumpAmperes(),
            steps.InputStepVolts());
    }

    private static Finding Failure(Unit unit, LawGains gains, Miss miss)
    {
        Unit uncut = unit with { Safeguards = unit.Safeguards with { PulseLimit = null } };
        bool isThePulseLimit = unit.Safeguards.WorkingPulseLimit is not null && Passes(uncut, gains);
        string remedy = isThePulseLimit
            ? "it passes without the pulse limit; " + (PulseSizing.MendFirst(unit) ?? "raise safeguards.pulse_limit_A")
            : Remedies.Find(unit, gains, Passes);
        return new(Holds, false, true, "simulated: " + miss.Detail, remedy);
    }

    private static bool Passes(Unit unit, LawGains gains) => Decisive(unit, gains, LoadTrial.Run(unit, gains, abrupt: true)) is null;

    /// <summary>Trips that are set tight are the user's choice, and a step may fire them. Such a unit is judged on ramps.</summary>
    private static Miss? Decisive(Unit unit, LawGains gains, Miss? abrupt)
    {
        double limit = 0.999 * unit.CurrentLimitAmperes;
        bool tight = unit.Trips.OverCurrentAmperes < 1.6 * limit
            || (unit.Safeguards.ComparatorAmperes > 0 && unit.Safeguards.ComparatorAmperes < 2 * limit)
            || unit.Trips.OverVoltageVolts < 1.349 * unit.NominalVolts
            || unit.Trips.RideThroughSeconds == 0
            || unit.ReverseLimitAmperes < limit;
        return abrupt is { IsTrip: true } && tight ? LoadTrial.Run(unit, gains, abrupt: false) : abrupt;
    }

    private static string StepAdvice(Unit unit) =>
        Text.Of($"such a step needs trips.over_current_A = {1.6 * unit.CurrentLimitAmperes:G3}, ")
            + Text.Of($"safeguards.comparator_A = {Advised.RoundedUp(RingingAmperes(unit))}, and the means to sink or store it");

    private static double RingingAmperes(Unit unit) =>
        Math.Max(
            2 * unit.CurrentLimitAmperes,
            (1.8 * unit.CurrentLimitAmperes) + (SampleNoise.InductorRippleAmperes(unit) / (1 - unit.FilterTolerance)));

    private static Finding InputSteps(double? survivedVolts) =>
        new(
            "input steps",
            survivedVolts is null,
            false,
            "simulated: keeps running through "
                + (survivedVolts is { } volts ? Text.Of($"up to {volts:G3} V at once") : "any inside its range"),
            "a larger one trips it; enough input capacitance slows such a step, and restart.causes can retry the trip");

    private static Finding Dump(Unit unit, LawGains gains)
    {
        (string? cause, double offVolts, double peakVolts) = TrialRig.InstantsSeconds(unit)
            .Select((atSeconds, index) => DumpAt(unit, gains, atSeconds, endsOnceSettled: index > 0))
            .MaxBy(dump => (dump.Cause is not null, Math.Abs(dump.OffVolts), dump.PeakVolts));

        // The inductor's energy goes into the capacitor, and so does the current while the firmware reacts.
        double amperes = StageFindings.RatedShare * unit.CurrentLimitAmperes;
        double roomVolts =
            unit.ReverseLimitAmperes == 0 && cause is null
                ? 0.01 * unit.ReferenceVolts
                : 0.9 * (unit.Trips.OverVoltageVolts - unit.ReferenceVolts);
        double farads =
            unit.Filter.InductanceHenries * (1 + unit.FilterTolerance) * Math.Pow(amperes / roomVolts, 2) / (1 - unit.FilterTolerance);
        string ending =
            cause is not null ? $"trips: {cause}"
            : offVolts != 0 ? Text.Of($"stays {offVolts:+0.0#;-0.0#} V off")
            : "regulates again";
        return new(
            "load dump",
            ending == "regulates again",
            false,
            Text.Of($"simulated: from 90 % load to none it peaks at {peakVolts:0.0} V, and {ending}"),
            cause is "comparator" or "over-current"
                ? Text.Of($"the current rings back too far; raise safeguards.comparator_A to {Advised.RoundedUp(RingingAmperes(unit))}")
                : Text.Of($"it would take filter.C_F = {Advised.RoundedUp(farads):0.0e0}"));
    }

    /// <summary>The voltage by which it ends off is 0 if it regulates again.</summary>
    private static (string? Cause, double OffVolts, double PeakVolts) DumpAt(
        Unit unit,
        LawGains gains,
        double atSeconds,
        bool endsOnceSettled)
    {
        const int Parts = 15;
        TrialRig rig = new(unit, gains, StageFindings.RatedShare);
        rig.Run(atSeconds);
        rig.SetLoad(0);
        double bandVolts = 0.01 * unit.ReferenceVolts;
        List<Watched> seen = [];
        do
        {
            seen.Add(rig.Watch(1.5 * LoadTrial.HoldSeconds(unit) / Parts));
        }
        while (seen.Count < Parts && rig.Trip is null && !(endsOnceSettled && IsSettled(seen[^1])));

        double endVolts = seen.Count < Parts ? 0 : seen.TakeLast(Parts / 3).Average(part => part.MeanErrorVolts);
        return (rig.Trip?.Cause, Math.Abs(endVolts) > bandVolts ? endVolts : 0, seen.Max(part => part.PeakVolts));

        bool IsSettled(Watched part) => Math.Abs(part.MeanErrorVolts) < bandVolts && part.SwingVolts < 2 * bandVolts;
    }
}
