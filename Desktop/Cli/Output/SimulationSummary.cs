using System.Text.Json.Nodes;
using Plugbuck.Design;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Models;
using Plugbuck.Simulator.Recording;

namespace Plugbuck.Cli.Output;

/// <summary>A run as tables and as summary.json.</summary>
internal static class SimulationSummary
{
    private const int MostPrintedRows = 30;

    internal static string MethodOf(Simulation run)
    {
        Scenario scenario = run.Model.Scenario;
        string size = Text.Of($"{scenario.Units.Count} unit{(scenario.Units.Count == 1 ? "" : "s")} for {scenario.DurationSeconds} s");
        if (run.Options.Model == ControllerModel.Ideal)
        {
            return $"Simulated: the continuous law, {size}.";
        }

        string rates = string.Join(", ", scenario.Units.Select(unit => Text.Of($"{unit.Timing.RateHertz:0.#}")).Distinct().Take(4));
        string gains = run.Options.Gains == GainSource.Auto ? "designed" : "given";
        return $"Simulated: the firmware at {rates} Hz, {gains} gains, noise {(run.Options.Noise ? "on" : "off")}, {size}.";
    }

    internal static string VerdictOf(Simulation run) => run.Problems.Count == 0
        ? "No trip and no lasting oscillation." + (run.Events[^1] is { SettlingSeconds: null, FinalErrorVolts: { } volts }
            ? Text.Of($" But it has not settled, and ends {Math.Abs(volts):0.###} V from its reference.")
            : "")
        : string.Join('\n', run.Problems.Take(MostPrintedRows))
            + (run.Problems.Count > MostPrintedRows ? Text.Of($"\nand {run.Problems.Count - MostPrintedRows} more in summary.json") : "");

    internal static List<string[]> EventRows(Simulation run) =>
    [
        ["Time", "Event", "Largest deviation", "Settling", "Final error"],
        .. run.Events.Select(response => new[]
        {
                    Text.Of($"{response.AtSeconds:0.000###} s"),
                    response.Description,
                    response.WorstUnit is null
                        ? "-"
                        : Text.Of($"{response.LargestDeviationVolts:+0.0000;-0.0000;0.0000} V at unit {response.WorstUnit}"),
                    response.SettlingSeconds is { } seconds ? Text.Of($"{seconds * 1e3:0.0} ms")
                    : response.FinalErrorVolts is null ? "-"
                    : "not settled",
                    response.FinalErrorVolts is { } volts ? Text.Of($"{volts * 1e3:+0.0;-0.0;0.0} mV") : "all off",
                }),
        ];

    /// <summary>Empty if every unit simply ran throughout.</summary>
    internal static List<string[]> LogRows(Simulation run, int most)
    {
        List<LogEntry> entries = run.Model.Log.FindAll(entry => entry.Seconds > 0 || entry.State != "running" || entry.Detail.Length > 0);
        return entries.Count == 0
            ? []
            :
            [
                ["Time", "Unit", "State", "Cause"],
                .. entries
                    .OrderBy(entry => entry.Cause is null)
                    .Take(most)
                    .OrderBy(entry => entry.Seconds)
                    .Select(entry => LogCells(run.Model.Scenario, entry)),
                .. entries.Count > most
                    ?
                    [
                        ["", "", "", Text.Of($"and {entries.Count - most} more in summary.json")],
                    ]
                    : Array.Empty<string[]>(),
            ];
    }

    internal static string[] LogCells(Scenario scenario, LogEntry entry) =>
        [
            Text.Of($"{entry.Seconds:0.0000} s"),
            Text.OneLine(scenario.Units[entry.Unit].Name),
            entry.State,
            entry.Cause is null ? entry.Detail : $"{entry.Cause}: {entry.Detail}",
        ];

    internal static string ToText(Simulation run)
    {
        string log = TextTable.Of(LogRows(run, MostPrintedRows));
        string more = run.Events.Count > MostPrintedRows ? Text.Of($"and {run.Events.Count - MostPrintedRows} more in summary.json\n") : "";
        return $"{Text.OneLine(run.Model.Scenario.Title)}\n{MethodOf(run)}\n\n{TextTable.Of(EventRows(run).Take(MostPrintedRows + 1))}{more}\n"
            + $"{log}{(log.Length > 0 ? "\n" : "")}{VerdictOf(run)}\n";
    }

    internal static JsonObject ToJson(Simulation run)
    {
        Scenario scenario = run.Model.Scenario;
        return new()
        {
            ["title"] = scenario.Title,
            ["method"] = MethodOf(run),
            ["ok"] = run.Problems.Count == 0,
            ["problems"] = Json.Array(run.Problems, problem => problem),
            ["events"] = Json.Array(run.Events, response => new JsonObject
            {
                ["at_s"] = Json.Number(response.AtSeconds),
                ["description"] = response.Description,
                ["worst_unit"] = response.WorstUnit,
                ["largest_deviation_V"] = Json.Number(response.LargestDeviationVolts),
                ["settling_s"] = Json.Number(response.SettlingSeconds),
                ["final_error_V"] = Json.Number(response.FinalErrorVolts),
                ["ripple_V"] = Json.Number(response.RippleVolts),
            }),
            ["units"] = new JsonArray([.. Enumerable.Range(0, scenario.Units.Count).Select(unit => UnitToJson(run, unit))]),
            ["log"] = Json.Array(run.Model.Log, entry => new JsonObject
            {
                ["at_s"] = Json.Number(entry.Seconds),
                ["unit"] = scenario.Units[entry.Unit].Name,
                ["state"] = entry.State,
                ["cause"] = entry.Cause,
                ["detail"] = entry.Detail,
            }),
        };
    }

    private static JsonObject UnitToJson(Simulation run, int unit)
    {
        Recorder recorder = run.Recorder;
        return new()
        {
            ["name"] = run.Model.Scenario.Units[unit].Name,
            ["final_state"] = run.Model.StateOf(unit),
            ["largest_deviation_V"] = Json.Number(recorder.PeakVolts[unit]),
            ["min_V"] = Json.Number(recorder.Volts.RangeOf(unit).Least),
            ["max_V"] = Json.Number(recorder.Volts.RangeOf(unit).Greatest),
            ["min_A"] = Json.Number(recorder.Amperes.RangeOf(unit).Least),
            ["max_A"] = Json.Number(recorder.Amperes.RangeOf(unit).Greatest),
        };
    }
}
