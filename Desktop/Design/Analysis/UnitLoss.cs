using Plugbuck.Design.Network;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>The grid once one unit has tripped and left its load behind, in the most loaded state in which that unit runs.</summary>
/// <param name="Unit">The one that is lost.</param>
/// <param name="State">That state's label.</param>
/// <param name="IsStable">Null if neither the certificates nor eigenvalues can tell.</param>
/// <param name="Shortfall">Why the rest cannot carry the load; null if it can.</param>
/// <param name="SpareAmperes">What the units that it is joined to have left under their limits.</param>
/// <param name="Lowest">The loaded node with the lowest voltage; null if the voltage collapses.</param>
internal sealed record UnitLoss(
    Node Unit,
    string State,
    bool? IsStable,
    string? Shortfall,
    double SpareAmperes,
    (Node Node, double Volts)? Lowest)
{
    // Each loss costs a load flow, and its eigenvalues the cube of the grid's size.
    private const int MostLossesTimesNodes = 100_000;
    private const double MostEigenvalueWork = 2e8;

    /// <summary>Of every unit in turn; in a large grid, of those with the highest limits.</summary>
    internal static List<UnitLoss> AllOf(Scenario scenario, LawGains[] gains, bool allCertified)
    {
        int[] units =
        [
            .. Enumerable.Range(0, scenario.Units.Count)
                .OrderByDescending(unit => scenario.Units[unit].CurrentLimitAmperes)
                .Take(MostLossesTimesNodes / scenario.Nodes.Count)
                .Order(),
        ];
        (GridState? State, double Amperes)[] heaviest = new (GridState?, double)[units.Length];
        foreach (GridState state in GridState.AllOf(scenario))
        {
            double amperes = state.Loads.Sum(load => load.AmperesAt(scenario.NominalVolts, scenario.NominalVolts));
            foreach ((int index, int unit) in units.Index().Where(unit => state.Running[unit.Item]))
            {
                heaviest[index] = IsHeavier(state, amperes, heaviest[index]) ? (state, amperes) : heaviest[index];
            }
        }

        (LoadFlow flow, List<UnitLoss> losses) = (new(scenario), []);
        foreach ((int index, int unit) in units.Index().Where(unit => heaviest[unit.Index].State is not null))
        {
            GridState state = heaviest[index].State!.Without(unit);
            LiveGrid grid = new(scenario, gains, state, flow);
            bool? isStable = grid.States == 0 || (allCertified && grid.ActiveNodes.Length == 0) ? true
                : units.Length * Math.Pow(grid.States, 3) <= MostEigenvalueWork ? grid.PolesWith()?.AreStable
                : null;
            losses.Add(Of(scenario, state, grid, unit, isStable));
        }

        return losses;
    }

    /// <summary>Of equal loads, the state with more units running and joined is the grid as it is meant to be.</summary>
    private static bool IsHeavier(GridState state, double amperes, (GridState? State, double Amperes) other)
    {
        return other.State is null || (amperes != other.Amperes ? amperes > other.Amperes : InUse(state) > InUse(other.State));

        static int InUse(GridState state) => state.Running.AsSpan().Count(true) + state.Connected.AsSpan().Count(true);
    }

    private static UnitLoss Of(Scenario scenario, GridState state, LiveGrid grid, int lost, bool? isStable)
    {
        (OperatingPoint point, double nominalVolts) = (grid.Point, scenario.NominalVolts);

        // By the lines as they were, since the unit's own contactor may have cut its neighbours off from each other.
        GridState before = state with { Running = [.. state.Running.Select((running, unit) => running || unit == lost)] };
        int[] islands = Islands.Of(scenario.Nodes.Count, before.ClosedLines(scenario));
        int[] joined = [.. Enumerable.Range(0, islands.Length).Where(node => islands[node] == islands[lost])];
        int[] loaded = Array.FindAll(joined, node => state.Loads[node].AmperesAt(nominalVolts, nominalVolts) > 0);
        HashSet<int> fed = [.. joined.Where(node => state.IsRunning(node) || HasBattery(node)).Select(node => grid.Islands[node])];
        HashSet<int> held = [.. joined.Where(node => HasRoom(node) || HasBattery(node)).Select(node => grid.Islands[node])];
        int? lowest = point.Exists && loaded.Length > 0 ? loaded.MinBy(node => point.Volts[node]) : null;
        string? shortfall =
            loaded.Where(node => !fed.Contains(grid.Islands[node])).Select(node => scenario.Nodes[node]).FirstOrDefault() is { } dark
                ? $"nothing feeds {dark.Label}"
            : !point.Exists ? "the voltage collapses"
            : loaded.Any(node => !held.Contains(grid.Islands[node])) ? "every unit is at its limit"
            : lowest is { } low && point.Volts[low] < ZipLoad.TierFraction * nominalVolts ? "the voltage falls under 0.7 V0"
            : null;
        double spareAmperes = joined.Where(state.IsRunning).Sum(unit => scenario.Units[unit].MostAmperes - point.Amperes[unit]);
        return new(
            scenario.Nodes[lost],
            state.Label,
            isStable,
            shortfall,
            point.Exists ? Math.Max(0, spareAmperes) : 0,
            lowest is { } node ? (scenario.Nodes[node], point.Volts[node]) : null);

        bool HasRoom(int node) => state.IsRunning(node) && point.Limiting[node] <= 0;

        bool HasBattery(int node) => scenario.Nodes[node].Battery is not null;
    }
}
