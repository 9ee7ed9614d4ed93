using System.Text.Json.Nodes;
using Plugbuck.Design;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Cli.Output;

/// <summary>summary.json.</summary>
internal static class SimulationJson
{
    internal static string Of(Simulation run) => Json.Document(new()
    {
        ["title"] = run.Model.Scenario.Title,
        ["method"] = SimulationSummary.MethodOf(run),
        ["ok"] = run.Problems.Count == 0,
        ["problems"] = Json.Array(run.Problems, problem => problem),
        ["events"] = Json.Array(run.Events, EventOf),
        ["units"] = Json.Array(Enumerable.Range(0, run.Model.Scenario.Units.Count), unit => UnitOf(run, unit)),
        ["buses"] = Json.Array(Enumerable.Range(run.Model.Circuit.Units, run.Model.Scenario.Buses.Count), node => BusOf(run, node)),
        ["warnings"] = Json.Array(run.Warnings, warning => warning),
        ["log"] = Json.Array(run.Model.Log, entry => EntryOf(run.Model.Scenario, entry)),
    });

    private static JsonObject EventOf(EventResponse response) => new()
    {
        ["at_s"] = Json.Number(response.AtSeconds),
        ["description"] = response.Description,
        ["worst_unit"] = response.WorstUnit,
        ["largest_deviation_V"] = Json.Number(response.LargestDeviationVolts),
        ["settling_s"] = Json.Number(response.SettlingSeconds),
        ["final_error_V"] = Json.Number(response.FinalErrorVolts),
        ["ripple_V"] = Json.Number(response.RippleVolts),
    };

    private static JsonObject UnitOf(Simulation run, int unit) => new()
    {
        ["name"] = run.Model.Scenario.Units[unit].Name,
        ["final_state"] = run.Model.StateOf(unit),
        ["largest_deviation_V"] = Json.Number(run.Recorder.PeakVolts[unit]),
        ["min_V"] = Json.Number(run.Recorder.Volts.RangeOf(unit).Least),
        ["max_V"] = Json.Number(run.Recorder.Volts.RangeOf(unit).Greatest),
        ["min_A"] = Json.Number(run.Recorder.Amperes.RangeOf(unit).Least),
        ["max_A"] = Json.Number(run.Recorder.Amperes.RangeOf(unit).Greatest),
        ["final_V"] = Json.Number(run.Recorder.FinalVolts(unit)),
        ["final_A"] = Json.Number(run.Recorder.FinalAmperes(unit)),
        ["trim_V"] = Json.Number(run.Model.TrimVolts[unit]),
        ["min_input_V"] = Json.Number(InputSummary.RangeOf(run, unit)?.Least),
        ["max_input_V"] = Json.Number(InputSummary.RangeOf(run, unit)?.Greatest),
        ["source_limited_s"] = Json.Number(run.Holds.HeldSeconds(unit)),
        ["ends_source_limited"] = run.Holds.IsHeld(unit),
    };

    private static JsonObject BusOf(Simulation run, int node) => new()
    {
        ["name"] = run.Model.Scenario.Nodes[node].Name,
        ["min_V"] = Json.Number(run.Recorder.Volts.RangeOf(node).Least),
        ["max_V"] = Json.Number(run.Recorder.Volts.RangeOf(node).Greatest),
        ["final_V"] = Json.Number(run.Recorder.FinalVolts(node)),
    };

    private static JsonObject EntryOf(Scenario scenario, LogEntry entry) => new()
    {
        ["at_s"] = Json.Number(entry.Seconds),
        ["unit"] = scenario.Units[entry.Unit].Name,
        ["state"] = entry.State,
        ["cause"] = entry.Cause,
        ["detail"] = entry.Detail,
        ["explanation"] = entry.Cause is null ? null : TripExplanation.Of(entry.Cause).ToString(),
    };
}
