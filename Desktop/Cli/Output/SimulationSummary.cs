using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Models;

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

    internal static string VerdictOf(Simulation run) =>
        run.Problems.Count == 0
            ? (
                run.Model.Log.Exists(entry => entry.IsRetry)
                    ? "Every unit that tripped came back by itself."
                    : "No trip and no lasting oscillation.")
                + Unsettled(run)
                + InputSummary.Ending(run)
            : string.Join('\n', run.Problems.Take(MostPrintedRows))
                + (
                    run.Problems.Count > MostPrintedRows
                        ? Text.Of($"\nand {run.Problems.Count - MostPrintedRows} more in summary.json")
                        : "");

    /// <summary>One paragraph for each kind of trip in the run.</summary>
    internal static IEnumerable<string> Explanations(Simulation run) =>
        run.Model.Log.Select(entry => entry.Cause).OfType<string>().Distinct().Select(cause => $"{cause}: {TripExplanation.Of(cause)}");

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

    /// <summary>The lowest first; empty without buses.</summary>
    internal static List<string[]> BusRows(Simulation run) => run.Model.Scenario.Buses.Count == 0 ? [] :
    [
        ["Bus", "Voltage", "At the end"],
        .. BusesLowestFirst(run).Take(MostPrintedRows).Select(node => new[]
        {
            Text.OneLine(run.Model.Scenario.Nodes[node].Name),
            Text.Of($"{run.Recorder.Volts.RangeOf(node).Least:0.00} to {run.Recorder.Volts.RangeOf(node).Greatest:0.00} V"),
            Text.Of($"{run.Recorder.FinalVolts(node):0.00} V"),
        }),
    ];

    internal static IEnumerable<int> BusesLowestFirst(Simulation run) =>
        Enumerable.Range(run.Model.Circuit.Units, run.Model.Scenario.Buses.Count).OrderBy(node => run.Recorder.Volts.RangeOf(node).Least);

    /// <summary>Empty without a coordinator.</summary>
    internal static List<string[]> SharingRows(Simulation run) => run.Model.Scenario.Sharing is null ? [] :
    [
        ["Sharing at the end", "Voltage", "Current", "Of its limit", "Trim"],
        .. run.Model.Scenario.Units.Take(MostPrintedRows).Select((unit, index) => new[]
        {
            run.Model.Scenario.Nodes[index].Label,
            Text.Of($"{run.Recorder.FinalVolts(index):0.00} V"),
            Text.Of($"{run.Recorder.FinalAmperes(index):0.00} A"),
            Text.Of($"{100 * run.Recorder.FinalAmperes(index) / unit.CurrentLimitAmperes:0.0} %"),
            Text.Of($"{run.Model.TrimVolts[index]:+0.000;-0.000;0.000} V"),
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
        List<string[]>[] tables = [BusRows(run), InputSummary.Rows(run, MostPrintedRows), SharingRows(run)];
        string log = TextTable.Of(LogRows(run, MostPrintedRows));
        string more = run.Events.Count > MostPrintedRows ? Text.Of($"and {run.Events.Count - MostPrintedRows} more in summary.json\n") : "";
        return $"{Text.OneLine(run.Model.Scenario.Title)}\n{MethodOf(run)}\n\n"
            + $"{TextTable.Of(EventRows(run).Take(MostPrintedRows + 1))}{more}\n"
            + string.Concat(tables.Where(rows => rows.Count > 0).Select(rows => TextTable.Of(rows) + "\n"))
            + string.Concat(run.Warnings.Select(warning => $"Warning: {warning}\n\n"))
            + $"{log}{(log.Length > 0 ? "\n" : "")}{string.Concat(Explanations(run).Select(text => text + "\n\n"))}{VerdictOf(run)}\n";
    }

    /// <summary>A unit that its source holds is not on its way to its reference, so its error does not count.</summary>
    private static string Unsettled(Simulation run)
    {
        double volts = Enumerable.Range(0, run.Model.Circuit.Units)
            .Max(unit => run.Model.Regulating[unit] == 0 || run.Holds.IsHeld(unit) ? 0 : Math.Abs(run.Recorder.FinalErrorVolts(unit)));
        return run.Events[^1].SettlingSeconds is null && volts > run.Recorder.SettledVolts
            ? Text.Of($" But it has not settled, and ends {volts:0.###} V from its reference.")
            : "";
    }
}
