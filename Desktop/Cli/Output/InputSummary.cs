using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator;

namespace Plugbuck.Cli.Output;

/// <summary>What the units' inputs and sources did in a run.</summary>
internal static class InputSummary
{
    private const double MovedShare = 1e-3;
    private const int MostNamedUnits = 5;

    /// <summary>The least and greatest input voltage; null if it stayed at its source's.</summary>
    internal static (double Least, double Greatest)? RangeOf(Simulation run, int unit)
    {
        double volts = run.Model.Scenario.Units[unit].Source.Volts;
        return run.Recorder.InputVolts?.RangeOf(unit) is var (least, greatest)
            && Math.Max(volts - least, greatest - volts) > MovedShare * volts
                ? (least, greatest)
                : null;
    }

    /// <summary>The units whose input moved, the nearest to its trip first.</summary>
    internal static IEnumerable<int> Moved(Simulation run) => run.Model.MovingInputs
        .Where(unit => RangeOf(run, unit) is not null)
        .OrderBy(unit => RangeOf(run, unit)!.Value.Least / run.Model.Scenario.Units[unit].Trips.InputMinVolts);

    /// <summary>Empty if no input moved.</summary>
    internal static List<string[]> Rows(Simulation run, int most) => !Moved(run).Any() ? [] :
    [
        ["Input of", "Voltage", "Floor", "Held by its source"],
        .. Moved(run).Take(most).Select(unit => CellsOf(run, unit)),
    ];

    /// <summary>A sentence that names the units that end held by their sources, after a space; or nothing.</summary>
    internal static string Ending(Simulation run)
    {
        string[] names =
        [
            .. run.Model.Scenario.Units.Where((_, unit) => run.Holds.IsHeld(unit)).Select(unit => Text.OneLine(unit.Name)),
        ];
        string more = names.Length > MostNamedUnits ? Text.Of($" and {names.Length - MostNamedUnits} more") : "";
        return names switch
        {
            [] => "",
            [string name] => $" Unit {name} ends held by its source, and gives what that has.",
            _ => $" Units {string.Join(", ", names.Take(MostNamedUnits))}{more} end held by their sources, and give what those have.",
        };
    }

    private static string[] CellsOf(Simulation run, int index)
    {
        (Unit unit, double seconds) = (run.Model.Scenario.Units[index], run.Holds.HeldSeconds(index));
        (double least, double greatest) = RangeOf(run, index)!.Value;
        return
        [
            run.Model.Scenario.Nodes[index].Label,
            Text.Of($"{least:0.00} to {greatest:0.00} V"),
            unit.InputFloorVolts > 0 ? Text.Of($"{unit.InputFloorVolts:0.00} V") : "none",
            run.Holds.IsHeld(index) ? Text.Of($"for {seconds:0.###} s, and at the end")
            : seconds > 0 ? Text.Of($"for {seconds:0.###} s")
            : "never",
        ];
    }
}
