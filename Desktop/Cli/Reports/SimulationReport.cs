using Plugbuck.Cli.Output;
using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Recording;

namespace Plugbuck.Cli.Reports;

/// <summary>The report of a run. Its size does not grow with the grid: plots and tables take the worst units.</summary>
internal static class SimulationReport
{
    private const string WholeRun = "run";
    private const int MostListedUnits = 20;
    private const int MostListedEvents = 100;
    private const int MostMarkedTrips = 10;

    internal static string Of(Simulation run)
    {
        Scenario scenario = run.Model.Scenario;
        Recorder recorder = run.Recorder;
        Page page = new(scenario.Title, SimulationSummary.MethodOf(run));
        page.Verdict(run.Problems.Count == 0, SimulationSummary.VerdictOf(run));
        run.Warnings.ToList().ForEach(warning => page.Paragraph("Warning: " + warning));
        page.Table(SimulationSummary.EventRows(run).Take(MostListedEvents + 1));
        page.Paragraph(
            Text.Of($"Deviations are from each unit's reference, less its droop. ")
                + Text.Of($"Settled means that all units stay within {run.Recorder.SettledVolts:0.###} V."));

        page.Heading("The whole run");
        page.Paragraph(
            Text.Of($"The plots keep the least and greatest value of every {recorder.Volts.SliceSeconds * 1e3:G3} ms. ")
                + "The events have close-ups below, and trace.csv has the rows.");
        List<int> units = Plotted(run, recorder.PeakVolts, page);
        Axis time = Axis.Time with { Link = WholeRun };
        page.Figures(
            Keys(run, units),
            VoltageChart(run, time, units, recorder.Volts),
            CurrentChart(run, time, units, recorder.Amperes),
            GridDiagram.Of(scenario, units),
            ChartOf(run, time, Axis.Duty, units, recorder.Duty).ToFigure());
        AddInputs(run, page);
        AddBuses(run, page);
        if (scenario.Sharing is not null)
        {
            page.Heading("Sharing");
            page.Table(SimulationSummary.SharingRows(run));
        }

        foreach (CloseUp closeUp in recorder.CloseUps)
        {
            page.Heading(Text.Of($"At {closeUp.Response.AtSeconds:0.######} s, {closeUp.Response.Description}"));
            units = Plotted(run, closeUp.PeakVolts, page);
            time = Axis.Time with { Link = Text.Of($"event at {closeUp.Response.AtSeconds}") };
            page.Figures(
                Keys(run, units),
                [
                    VoltageChart(run, time, units, closeUp.Volts),
                    CurrentChart(run, time, units, closeUp.Amperes),
                    .. InputCharts(run, time, units, closeUp.InputVolts),
                ]);
        }

        if (run.Events.Count > Recorder.MostCloseUps + 1)
        {
            page.Paragraph(Text.Of($"Only the first {Recorder.MostCloseUps} events have close-ups; summary.json has the figures of all."));
        }

        AddEnergy(run, page);
        if (SimulationSummary.LogRows(run, MostListedEvents) is { Count: > 0 } log)
        {
            page.Heading("States and trips");
            page.Table(log);
            SimulationSummary.Explanations(run).ToList().ForEach(page.Paragraph);
        }

        AddUnits(run, page);
        return page.Finish();
    }

    /// <summary>Tripped units, then those that strayed furthest.</summary>
    private static List<int> WorstFirst(Simulation run, double[] peakVolts, int most)
    {
        double[] rank = new double[run.Model.Circuit.Units];
        int[] units = new int[rank.Length];
        for (int unit = 0; unit < rank.Length; unit++)
        {
            (rank[unit], units[unit]) = (-peakVolts[unit], unit);
        }

        run.Model.Log.ForEach(entry => rank[entry.Unit] -= entry.Cause is null ? 0 : 1e6);
        Array.Sort(units, (one, other) => rank[one] != rank[other] ? rank[one].CompareTo(rank[other]) : one - other);
        return [.. units.AsSpan(0, Math.Min(most, units.Length))];
    }

    private static List<int> Plotted(Simulation run, double[] peakVolts, Page page)
    {
        int count = run.Model.Circuit.Units;
        List<int> units = WorstFirst(run, peakVolts, MostListedUnits);
        if (count <= Chart.MostShownAtFirst)
        {
            // A small grid keeps its colours from plot to plot.
            units.Sort();
        }
        else
        {
            page.Paragraph(Text.Of($"The worst {units.Count} of {count} units, worst first; {Chart.MostShownAtFirst} are ticked."));
        }

        return units;
    }

    private static IEnumerable<string> Keys(Simulation run, List<int> nodes) => nodes.Select(node => run.Model.Scenario.Nodes[node].Label);

    private static Chart ChartOf(Simulation run, Axis time, Axis axis, List<int> nodes, Envelope envelope, Func<int, double>? whole = null)
    {
        Chart chart = new(time, axis);
        foreach ((int key, int node) in nodes.Index())
        {
            chart.Add(new Trace(envelope.CurveOf(node), key) { Whole = whole?.Invoke(node) });
            chart.Marks.AddRange(TripsOf(run, node, key));
        }

        return chart;
    }

    private static Figure VoltageChart(Simulation run, Axis time, List<int> units, Envelope volts) =>
        ChartOf(run, time, Axis.Voltage, units, volts, unit => run.Model.Scenario.Units[unit].NominalVolts)
            .With(LevelsOf(run, units, (levels, key) => levels.OfVoltage(key)))
            .ToFigure();

    private static Figure CurrentChart(Simulation run, Axis time, List<int> units, Envelope amperes) =>
        ChartOf(run, time, Axis.Current, units, amperes, unit => run.Model.Scenario.Units[unit].CurrentLimitAmperes)
            .With(LevelsOf(run, units, (levels, key) => levels.OfCurrent(key)))
            .ToFigure();

    /// <summary>One chart of those of the units whose input moved, or none. A curve keeps its unit's place in the legend.</summary>
    private static Figure[] InputCharts(Simulation run, Axis time, List<int> units, Envelope? inputVolts)
    {
        Chart chart = new(time, Axis.Voltage with { Name = "Input voltage" });
        foreach ((int key, int index) in units.Index().Where(entry => InputSummary.RangeOf(run, entry.Item) is not null))
        {
            Unit unit = run.Model.Scenario.Units[index];
            chart.Add(new Trace(inputVolts!.CurveOf(index), key) { Whole = unit.Source.Volts });
            chart.Levels.AddRange(UnitLevels.OfInput(unit, key));
            chart.Marks.AddRange(TripsOf(run, index, key));
        }

        return chart.Traces.Count > 0 ? [chart.ToFigure()] : [];
    }

    private static IEnumerable<Mark> TripsOf(Simulation run, int node, int key) => run.Model.Log
        .Where(entry => entry.Unit == node && entry.Cause is not null)
        .Take(MostMarkedTrips)
        .Select(trip => new Mark(trip.Seconds, trip.Cause!, key));

    /// <summary>The ideal law has neither trips nor limits.</summary>
    private static IEnumerable<Level> LevelsOf(Simulation run, List<int> units, Func<UnitLevels, int, Level[]> pick) =>
        run.Options.Model == ControllerModel.Ideal
            ? []
            : units.SelectMany((unit, key) => pick(UnitLevels.Of(run.Model.Scenario.Units[unit]), key));

    private static void AddInputs(Simulation run, Page page)
    {
        List<int> units = [.. InputSummary.Moved(run).Take(MostListedUnits)];
        if (units.Count > 0)
        {
            page.Heading("Inputs that moved");
            page.Figures(Keys(run, units), InputCharts(run, Axis.Time with { Link = WholeRun }, units, run.Recorder.InputVolts));
            page.Table(InputSummary.Rows(run, MostListedUnits));
        }
    }

    private static void AddBuses(Simulation run, Page page)
    {
        List<int> buses = [.. SimulationSummary.BusesLowestFirst(run).Take(MostListedUnits)];
        if (buses.Count > 0)
        {
            (Axis time, Axis volts) = (Axis.Time with { Link = WholeRun }, Axis.Voltage with { Name = "Bus voltage" });
            page.Heading("Buses, lowest first");
            Chart chart = ChartOf(run, time, volts, buses, run.Recorder.Volts, _ => run.Model.Scenario.NominalVolts);
            page.Figures(Keys(run, buses), chart.ToFigure());
            page.Table(SimulationSummary.BusRows(run));
        }
    }

    private static void AddEnergy(Simulation run, Page page)
    {
        page.Heading("Energy function H");
        page.Paragraph(
            run.Options.Model == ControllerModel.Ideal
                ? "The energy of the distance from equilibrium. Under the paper's conditions it never rises between events."
                : "The paper's H, with each law's equivalent r1 and kI. Sampling and noise let it rise, "
                + "and it is undefined while a unit is off.");
        Curve energy = run.Recorder.EnergyJoules;
        double floor = 1e-12;
        foreach (double joules in energy.Y)
        {
            floor = double.IsFinite(joules) ? Math.Max(floor, joules * 1e-9) : floor;
        }

        Chart chart = new(
            Axis.Time with { Link = WholeRun, Range = (0, run.Model.Scenario.DurationSeconds) },
            new("H", "J") { IsLogarithmic = true });
        chart.Add(new Trace(Curve.Of(energy.X.Count, index => energy.X[index], index => Math.Max(energy.Y[index], floor)), Key: null));
        page.Figures([], chart.ToFigure());
    }

    private static void AddUnits(Simulation run, Page page)
    {
        Recorder recorder = run.Recorder;
        int count = run.Model.Circuit.Units;
        page.Heading(count <= MostListedUnits ? "Units, worst first" : Text.Of($"The worst {MostListedUnits} of {count} units"));
        List<string[]> rows = [["Unit", "Final state", "Largest deviation", "Voltage", "Current"]];
        foreach (int unit in WorstFirst(run, recorder.PeakVolts, MostListedUnits))
        {
            rows.Add(
            [
                run.Model.Scenario.Units[unit].Name, run.Model.StateOf(unit), Text.Of($"{recorder.PeakVolts[unit]:0.000} V"),
                Text.Of($"{recorder.Volts.RangeOf(unit).Least:0.00} to {recorder.Volts.RangeOf(unit).Greatest:0.00} V"),
                Text.Of($"{recorder.Amperes.RangeOf(unit).Least:0.00} to {recorder.Amperes.RangeOf(unit).Greatest:0.00} A"),
            ]);
        }

        page.Table(rows);
    }
}
