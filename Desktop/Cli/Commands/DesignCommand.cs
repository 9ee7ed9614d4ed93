using System.CommandLine;
using System.Text.Json.Nodes;
using Plugbuck.Cli.Output;
using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Trials;

namespace Plugbuck.Cli.Commands;

internal static class DesignCommand
{
    internal static Command Create(Terminal terminal)
    {
        Option<bool> fromPaper = new("--from-paper")
        {
            Description = "Only predict over the delay, with the file's r1 and kI; do not refine",
        };
        Option<bool> json = Options.Json();
        Command command = new("design", "Compute each unit's integer gains from its own data") { fromPaper, json };
        ScenarioOptions source = new(command);
        command.SetAction(parsed =>
        {
            Scenario scenario = source.Load(parsed);
            IReadOnlyList<Unit> units = scenario.Units;
            LawGains[] gains = parsed.GetValue(fromPaper) ? [.. units.Select(Predictive)] : GainDesigner.GainsFor(units, GainSource.Auto);
            UnitCertificate[] certificates = UnitCertificate.OfAll(units, gains);
            Certification.Try(certificates, Certification.StartsAlone(scenario));
            TuningTrade[] trade = parsed.GetValue(fromPaper) ? [] : TuningTrade.AllFor(units[0]);
            DipAdvice? dip = parsed.GetValue(fromPaper) ? null : DipAdvice.ForTheWorstOf(certificates);
            terminal.Out.Write(parsed.GetValue(json)
                ? Json.Document(new JsonObject
                {
                    ["units"] = Json.Array(certificates, CheckSummary.ToJson),
                    ["tunings"] = Json.Array(trade, GainTables.ToJson),
                    ["load_step"] = dip is null ? null : DipSummary.ToJson(dip),
                })
                : GainTables.ToText(certificates) + GainTables.ToText(units[0], trade) + (dip is null ? "" : DipSummary.ToText(dip)));
            return certificates.All(certificate => certificate.IsCertified) ? App.Good : App.AnswerIsNo;
        });
        return command;
    }

    private static LawGains Predictive(Unit unit)
    {
        (double dampingOhms, double integralPerSecond) = LawGains.GivenParameters(unit);
        return PredictiveLaw.For(unit.Filter, dampingOhms, integralPerSecond, unit.DelayPeriods * unit.Timing.PeriodSeconds);
    }
}
