using Plugbuck.Design.Network;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>
/// The part of a grid that a running unit or a battery feeds in one state, linearised where it comes to rest. A unit that is
/// off is a bus, with its capacitor and its load.
/// </summary>
internal sealed class LiveGrid
{
    private readonly Scenario _scenario;
    private readonly LawGains[] _gains;
    private readonly GridState _state;
    private readonly LoadFlow _flow;
    private readonly int[] _units;
    private readonly int[] _nodes;

    internal LiveGrid(Scenario scenario, LawGains[] gains, GridState state, LoadFlow flow)
    {
        (_scenario, _gains, _state, _flow) = (scenario, gains, state, flow);
        Line[] closed = state.ClosedLines(scenario);
        Islands = Network.Islands.Of(scenario.Nodes.Count, closed);
        int[] all = [.. Enumerable.Range(0, scenario.Nodes.Count)];
        HashSet<int> fed = [.. all.Where(node => state.IsRunning(node) || scenario.Nodes[node].Battery is not null).Select(IslandOf)];
        _units = Array.FindAll(all, state.IsRunning);
        _nodes = [.. _units, .. all.Where(node => !state.IsRunning(node) && fed.Contains(IslandOf(node)))];
        Lines = Array.FindAll(closed, line => fed.Contains(IslandOf(line.From)));
        States = _units.Sum(unit => scenario.Units[unit].Sensors.LagSeconds > 0 ? 6 : 4)
            + _nodes.Sum(node => state.Loads[node].Lags ? 2 : 1) + Lines.Length;

        int IslandOf(int node) => Islands[node];
    }

    /// <summary>For each node, a number that it shares with those that closed lines join it to.</summary>
    internal int[] Islands { get; }

    internal Line[] Lines { get; }

    /// <summary>The size of the closed loop; 0 if nothing is fed.</summary>
    internal int States { get; }

    internal OperatingPoint Point => field ??= SolveFlow();

    internal SampledLaw[] Laws => field ??= [.. _units.Select(unit => SampledLaw.Of(_scenario.Units[unit], _gains[unit]))];

    /// <summary>The fed nodes without a running unit whose load is not passive, so that no certificate covers them.</summary>
    internal int[] ActiveNodes => field ??= [.. _nodes.Skip(_units.Length).Where(node => SlopeSiemens(node) < 0)];

    /// <summary>At rest, with the battery's.</summary>
    internal double SlopeSiemens(int node) => _state.Loads[node].Siemens + _scenario.Nodes[node].BatterySiemens + PowerSiemens(node);

    /// <param name="activeCapacitance">Scales the capacitors of the <see cref="ActiveNodes"/>.</param>
    internal LinearPlant Plant(double activeCapacitance = 1)
    {
        Dictionary<int, int> places = _nodes.Index().ToDictionary(node => node.Item, node => node.Index);
        return new(
            [.. _nodes.Select(node => FilterOf(node).Scaled(1, ActiveNodes.Contains(node) ? activeCapacitance : 1))],
            [.. _nodes.Select(node => SlopeSiemens(node) - (_state.Loads[node].Lags ? PowerSiemens(node) : 0))],
            [.. Lines.Select(line => line with { From = places[line.From], To = places[line.To] })],
            [.. _units.Select(unit => _scenario.Units[unit].Sensors.LagSeconds)],
            [
                .. _nodes.Where(node => _state.Loads[node].Lags)
                    .Select(node => new LaggingLoad(places[node], PowerSiemens(node), _state.Loads[node].BandwidthHertz)),
            ]);
    }

    /// <summary>Null if the units' periods have no short common multiple.</summary>
    internal Poles? PolesWith(double activeCapacitance = 1) => SampledGrid.PolesOf(Plant(activeCapacitance), Laws);

    private Filter FilterOf(int node) =>
        node < _scenario.Units.Count ? _scenario.Units[node].PlantFilter : new(0, 0, _scenario.Nodes[node].CapacitanceFarads);

    private double PowerSiemens(int node)
    {
        // A load that pulls the voltage down collapses it where its slope is steepest.
        double tierVolts = ZipLoad.TierFraction * _scenario.NominalVolts;
        double volts = _state.IsRunning(node) ? _state.ReferencesVolts[node]
            : _state.Loads[node].Watts != 0 && Point.Exists ? Point.Volts[node]
            : tierVolts;
        return _state.Loads[node].PowerSiemensAt(volts, _scenario.NominalVolts);
    }

    private OperatingPoint SolveFlow()
    {
        Supply?[] supplies = new Supply?[_scenario.Nodes.Count];
        foreach (int index in _units)
        {
            Unit unit = _scenario.Units[index];
            supplies[index] =
                new(_state.ReferencesVolts[index], unit.Control.DroopOhms, unit.MostAmperes, unit.ReverseLimitAmperes);
        }

        HashSet<int> fed = [.. _nodes];
        HashSet<Line> closed = new(Lines, ReferenceEqualityComparer.Instance);
        ZipLoad[] loads = [.. _state.Loads.Select((load, node) => fed.Contains(node) ? load : ZipLoad.None)];
        return _flow.Solve(supplies, loads, closed.Contains, _scenario.NominalVolts);
    }
}
