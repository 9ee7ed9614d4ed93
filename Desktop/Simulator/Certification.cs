using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Trials;

namespace Plugbuck.Simulator;

/// <summary>What 'plugbuck check' does: the calculated check, and a trial of each distinct unit with the firmware in the loop.</summary>
public static class Certification
{
    /// <summary>Checks a scenario with the rounded gains that its chips would use.</summary>
    /// <exception cref="InputException">Given gains are asked for, and a unit has none.</exception>
    public static GridCheck Run(Scenario scenario, GainSource gains = GainSource.Auto) => Run(scenario, gains, Progress.Unwatched);

    internal static GridCheck Run(Scenario scenario, GainSource gains, Progress progress)
    {
        GridCheck check = GridCheck.Run(scenario, gains, progress);
        return progress.Run("Trying the stages", _ =>
        {
            Try(check.Units, StartsAlone(scenario));
            return check;
        });
    }

    /// <summary>True if no neighbour can help a unit to lift its load.</summary>
    internal static bool StartsAlone(Scenario scenario) => scenario.Start != StartMode.Steady && scenario.Lines.Count == 0;

    /// <summary>Gives each certificate its trial. Units that differ only in what the trial replaces share one.</summary>
    internal static void Try(IReadOnlyList<UnitCertificate> certificates, bool startsAlone)
    {
        foreach (UnitCertificate certificate in certificates)
        {
            certificate.Trial = certificate is { Works: true, Refusal: null, WorstPoles.AreStable: true } ? null : UnitTrial.Skipped;
        }

        _ = Parallel.ForEach(certificates.Where(certificate => certificate.Trial is null).GroupBy(StageOf), alike =>
        {
            TrialResult result = UnitTrial.Run(TrialRig.Alone(alike.First().Unit), alike.First().Gains);
            foreach (UnitCertificate certificate in alike)
            {
                Unit unit = certificate.Unit;
                certificate.Trial = startsAlone && StageFindings.Lift(unit, [unit.Load], required: true) is { Holds: false } lift
                    ? result with { Findings = [.. result.Findings, lift] }
                    : result;
            }
        });
    }

    /// <summary>Adds the upsets, and what source it bears, to each unit that passed. Only a report needs them.</summary>
    internal static void TryUpsets(IReadOnlyList<UnitCertificate> certificates) =>
        Parallel.ForEach(certificates.Where(certificate => certificate.Trial?.LoadStepAmperes is not null).GroupBy(StageOf), alike =>
        {
            (Unit unit, LawGains gains) = (TrialRig.Alone(alike.First().Unit), alike.First().Gains);
            (Finding upsets, UpsetFigures figures) = new UpsetTrial(TrialRig.FullyFed(unit), gains).Run();
            Finding[] findings = unit.Source.IsStiff ? [upsets, SourceFindings.Assumed(unit, gains)] : [upsets];
            foreach (UnitCertificate certificate in alike)
            {
                certificate.Trial = certificate.Trial! with { Findings = [.. certificate.Trial.Findings, .. findings], Upsets = figures };
            }
        });

    private static object StageOf(UnitCertificate certificate)
    {
        Unit unit = TrialRig.Alone(certificate.Unit);
        int checksum = FirmwareSettings.For(unit, certificate.Gains, certified: false)[Setting.Checksum];
        return (
            checksum,
            certificate.Stage,
            unit.Source,
            unit.Timing,
            unit.Sensors,
            unit.Safeguards,
            unit.DeadTimeSeconds,
            unit.SaturationAmperes);
    }
}
