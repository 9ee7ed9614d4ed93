using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Trials;

/// <summary>What keeps a unit's dip from its floor.</summary>
internal enum DipBound
{
    Droop,
    Rate,
    PwmSteps,
    Noise,
    Passivity,
}

/// <summary>A change to the file, and the dip that the unit has after it.</summary>
internal sealed record DipHelp(string Change, double DipVolts);

/// <summary>A unit's dip. If that is far above its floor, also what bounds it, and each change that was tried and helps.</summary>
internal sealed record DipAdvice(Unit Unit, DipTrial Dip, DipBound? Bound, DipHelp[] Helps)
{
    private const double FarTimesTheFloor = 3;
    private const double HelpfulShare = 0.9;

    /// <summary>For the unit that is farthest above its floor by calculation; null if none is certified.</summary>
    internal static DipAdvice? ForTheWorstOf(IEnumerable<UnitCertificate> units) =>
        units.Where(unit => unit.IsCertified).MaxBy(CalculatedTimesTheFloor) is { } worst ? For(worst.Unit, worst.Gains) : null;

    internal static DipAdvice For(Unit unit, LawGains gains)
    {
        DipTrial dip = DipTrial.Of(unit, gains);
        if (dip.TimesTheFloor <= FarTimesTheFloor)
        {
            return new(unit, dip, null, []);
        }

        GainDesigner designer = new();
        (string[] settings, Unit fast) = WithAFastLaw(unit);
        DipHelp? faster = settings.Length == 0 ? null : Tried(new(string.Join(", ", settings), fast), dip.DipVolts);

        // What only lets a fast law work is tried with one, and must add to what that gives alone.
        IEnumerable<(Change Change, double BeforeVolts)> changes =
        [
            .. ForAnyLaw(unit).Select(change => (change, dip.DipVolts)),
            .. ForAFastLaw(fast).Select(change =>
                (change with { Words = string.Join(", ", [change.Words, .. settings]) }, faster?.DipVolts ?? dip.DipVolts)),
        ];
        DipHelp?[] helps = [faster, .. changes.AsParallel().AsOrdered().Select(each => Tried(each.Change, each.BeforeVolts))];
        return new(unit, dip, BoundOf(unit, gains, dip), [.. helps.OfType<DipHelp>().OrderBy(help => help.DipVolts)]);

        DipHelp? Tried(Change change, double beforeVolts)
        {
            Unit changed = SamplingPeriod.Unlocked(change.Unit);
            LawGains redesigned = designer.Design(changed);
            if (new UnitCertificate(changed, redesigned) is not { IsCertified: true } certificate
                || DipTrial.Of(changed, redesigned) is not { Trips: false } after
                || after.DipVolts > HelpfulShare * beforeVolts)
            {
                return null;
            }

            Certification.Try([certificate], startsAlone: false);
            return certificate.IsCertified ? new(change.Words, after.DipVolts) : null;
        }
    }

    internal static DipBound BoundOf(Unit unit, LawGains gains, DipTrial dip)
    {
        DesignBrief brief = DesignBrief.For(unit);
        (_, double rippleVolts, double outputVolts) = new LoneUnitResponse(new(brief.Stage, brief.WeakestSiemens), brief.Noise).Of(gains);

        // A law that has next to no proportional gain is not held back by its noise, however much of it the integrator makes.
        bool isLoud = Math.Max(rippleVolts / brief.RippleVolts, outputVolts / brief.OutputNoiseVolts) > 0.9 && gains.B > 1;
        return unit.Control.DroopOhms * brief.Step.Amperes > 0.75 * dip.DipVolts ? DipBound.Droop
            : brief.Stage.IsFast ? DipBound.Rate
            : brief.HasCoarseSteps && gains.IsIntegralOnly ? DipBound.PwmSteps
            : isLoud ? DipBound.Noise
            : unit.Timing.IsNative ? DipBound.Passivity
            : DipBound.Rate;
    }

    private static double CalculatedTimesTheFloor(UnitCertificate certificate) =>
        DesignBrief.For(certificate.Unit).DipModel().VoltsWith(certificate.Gains) / DipTrial.FloorVoltsOf(certificate.Unit);

    private static (string[] Settings, Unit Unit) WithAFastLaw(Unit unit) => (
        [
            .. unit.Timing.IsNative ? [] : (string[])["timing = { engine = \"native\" }"],
            .. unit.Control.Tuning == Tuning.Stiff ? [] : (string[])["control.tuning = \"stiff\""],
            .. unit.Control.RippleVolts is null ? [] : (string[])["no control.ripple_V"],
        ],
        unit with { Timing = unit.Timing.On(Engine.Native), Control = unit.Control with { Tuning = Tuning.Stiff, RippleVolts = null } });

    private static IEnumerable<Change> ForAnyLaw(Unit unit)
    {
        double farads = Advised.RoundedUp(4 * unit.Filter.CapacitanceFarads);
        yield return new(
            $"filter.C_F = \"{Text.Prefixed(farads, "F")}\"",
            unit with { Filter = unit.Filter with { CapacitanceFarads = farads } });
        if (unit.Control.DroopOhms > 0)
        {
            double ohms = Advised.RoundedDown(unit.Control.DroopOhms / 2);
            yield return new(Text.Of($"control.droop_ohm = {ohms}"), unit with { Control = unit.Control with { DroopOhms = ohms } });
        }
    }

    private static IEnumerable<Change> ForAFastLaw(Unit unit)
    {
        double esrOhms = Advised.RoundedUp(unit.Filter.ImpedanceOhms / 20);
        if (esrOhms > 1.5 * unit.Filter.EsrOhms)
        {
            double? greatestOhms = unit.GreatestEsrOhms > esrOhms ? unit.GreatestEsrOhms : null;
            yield return new(
                Text.Of($"a lossier capacitor: filter.ESR_ohm = {esrOhms}")
                    + (greatestOhms == unit.GreatestEsrOhms ? "" : ", no filter.ESR_max_ohm"),
                unit with { Filter = unit.Filter with { EsrOhms = esrOhms }, GreatestEsrOhms = greatestOhms });
        }

        double siemens = Advised.RoundedDown(LoadStep.LightShare * unit.CurrentLimitAmperes / unit.NominalVolts);
        if (siemens > 1.5 * unit.AllLoads.Min(load => load.Siemens))
        {
            yield return new(
                Text.Of($"a least load of {siemens * unit.NominalVolts * unit.NominalVolts:0} W (Y_S = {siemens} or more in every load)"),
                unit with { Load = AtLeast(unit.Load), OtherLoads = [.. unit.OtherLoads.Select(AtLeast)] });
        }

        double hertz = Timing.DefaultHertzOf(Engine.Native);
        if (unit.Sensors.LagSeconds > 2 / (2 * Math.PI * hertz))
        {
            yield return new(
                Text.Of($"sensors.bandwidth_Hz = {hertz}"),
                unit with { Sensors = unit.Sensors with { LagSeconds = 1 / (2 * Math.PI * hertz) } });
        }

        if (unit.Sensors.NoiseCodes >= 2)
        {
            double codes = Advised.RoundedDown(unit.Sensors.NoiseCodes / 2);
            yield return new(Text.Of($"sensors.noise_codes = {codes}"), unit with { Sensors = unit.Sensors with { NoiseCodes = codes } });
        }

        ZipLoad AtLeast(ZipLoad load) => load with { Siemens = Math.Max(load.Siemens, siemens) };
    }

    private sealed record Change(string Words, Unit Unit);
}
