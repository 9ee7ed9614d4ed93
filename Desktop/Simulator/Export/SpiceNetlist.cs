using System.Text;
using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Models;
using Plugbuck.Simulator.Plant;
using Plugbuck.Simulator.Recording;

namespace Plugbuck.Simulator.Export;

/// <summary>How ngspice is to run a netlist. Null takes a value that is safe for any grid.</summary>
internal sealed record SpiceOptions(
    bool Switching = false,
    double? TraceStepSeconds = null,
    double? LongestStepSeconds = null,
    double? RelativeTolerance = null);

/// <summary>A scenario under the continuous law, for ngspice. Units are numbered, so users' text appears only in comments.</summary>
internal sealed partial class SpiceNetlist
{
    internal const string TraceFile = "spice-trace.txt";

    private const double SwitchOhms = 1e-4;

    private readonly StringBuilder _text = new();
    private readonly Scenario _scenario;
    private readonly Circuit _start;
    private readonly SpiceSchedule _schedule;

    private SpiceNetlist(Scenario scenario) => (_scenario, _start, _schedule) = (scenario, new IdealModel(scenario).Circuit, new(scenario));

    internal static string Of(Scenario scenario, SpiceOptions options)
    {
        if (scenario.Sharing is { } sharing)
        {
            throw new InputException($"{sharing.Origin}: a netlist has no coordinator; remove [sharing] to export the rest");
        }

        SpiceNetlist netlist = new(scenario);
        netlist.Add($"Plugbuck scenario \"{Comment(scenario.Title)}\"");
        netlist.Add($"* Run with ngspice -b. It writes {TraceFile}: the time, voltages and filter currents, under their names.");
        ILookup<int, int> linesAt = netlist._start.Lines
            .SelectMany((line, index) => new[] { (Unit: line.From, Line: index), (Unit: line.To, Line: index) })
            .ToLookup(end => end.Unit, end => end.Line);
        for (int node = 0; node < scenario.Nodes.Count; node++)
        {
            if (node < scenario.Units.Count)
            {
                netlist.AddUnit(node, options.Switching);
            }
            else
            {
                netlist.AddBus(node);
            }

            netlist.AddLoad(node);
            netlist.AddCapacitor(node, linesAt[node]);
        }

        netlist.AddLines();
        netlist.AddAnalysis(options);
        return netlist._text.ToString();
    }

    /// <summary>One line of plain characters: ngspice reads some others even in comments.</summary>
    private static string Comment(string text) =>
        string.Concat(
            Text.OneLine(text).Select(character => character is '"' or '{' or '}' or '$' or ';' or '`' or '\'' ? '_' : character));

    private void Add(FormattableString line) => _text.Append(Text.Of(line)).Append('\n');

    /// <summary>A constant, or the voltage of a source that follows the events.</summary>
    private string Signal(string node, List<(double Seconds, double Value)> points)
    {
        if (points.All(point => point.Value == points[0].Value))
        {
            return Text.Of($"{points[0].Value}");
        }

        Add($"V{node} {node} 0 PWL({string.Join("\n+ ", points.Select(point => Text.Of($"{point.Seconds} {point.Value}")))})");
        return $"V({node})";
    }

    private void AddUnit(int index, bool switching)
    {
        Unit unit = _scenario.Units[index];
        Filter filter = unit.PlantFilter;
        LawGains gains = LawGains.GivenFor(unit);
        (double damping, double integral) = LawGains.GivenParameters(unit);
        int n = index + 1;
        Add($"\n* Unit {n}: \"{Comment(unit.Name)}\"");
        List<(double Seconds, double Value)> references = _schedule.References(index);
        string reference = Signal(Text.Of($"ref{n}"), references);
        string drive = Signal(
            Text.Of($"drive{n}"),
            [
                .. references.Select(point =>
                    (
                        point.Seconds,
                        point.Value + (unit.Control.Feedforward ? damping * unit.Load.AmperesAt(point.Value, unit.NominalVolts) : 0))),
            ]);
        string error = Text.Of(
            $"({reference} - V(v{n}){(unit.Control.DroopOhms > 0 ? Text.Of($" - {unit.Control.DroopOhms}*I(Vi{n})") : "")})");
        string law = Text.Of($"{drive} - ({gains.AOhms})*I(Vi{n}) + {gains.B}*{error} - {damping}*V(z{n})");
        Add($"Bz{n} z{n} 0 I = {integral}*{error}");
        Add($"Cz{n} z{n} 0 1 IC={_start.State[(2 * _start.Stride) + index]}");
        if (unit.Source.CanMove)
        {
            AddSource(index);
        }

        double bridgeOhms = AddBridge(unit, n, law, switching);
        Add($"Vi{n} u{n} a{n} 0");
        Add($"R{n} a{n} b{n} {Math.Max(filter.ResistanceOhms - bridgeOhms, 1e-9)}");
        Add($"L{n} b{n} v{n} {filter.InductanceHenries} IC={_start.Amperes(index)}");
    }

    /// <summary>Drives node u, and returns the resistance that it puts in the filter's path.</summary>
    private double AddBridge(Unit unit, int n, string law, bool switching)
    {
        PulseLimit? limit = unit.Safeguards.PulseLimit;
        if (!switching)
        {
            if (limit is not null)
            {
                Add($"* The averaged bridge leaves out the pulse limit of {limit.Amperes} A. Export with --switching to include it.");
            }

            AddAveragedBridge(unit, n, law);
            return 0;
        }

        // A law that asked for more than the whole period would leave no edge to clear the pulse limit's latch.
        (double period, string volts) = (1.0 / unit.Wiring.PwmHertz, RailVolts(unit, n));
        string asked = limit is null ? law : Text.Of($"min(max({law}, {unit.MinDuty}*{volts}), {unit.MaxDuty}*{volts})");
        string node = Text.Of($"{(limit is null ? "u" : "ungated")}{n}");
        if (!unit.Source.CanMove)
        {
            Add($"Vin{n} in{n} 0 {volts}");
        }

        Add($"Bduty{n} duty{n} 0 V = 1000*({asked})/{volts}");
        Add($"Vcarrier{n} carrier{n} 0 PULSE(0 1000 0 {period * 0.49999} {period * 0.49999} {period * 2e-5} {period})");
        Add($"Shigh{n} in{n} {node} duty{n} carrier{n} bridge");
        Add($"Slow{n} {node} 0 carrier{n} duty{n} bridge");
        if (limit is null)
        {
            return SwitchOhms;
        }

        AddPulseLimit(limit, n);
        return 2 * SwitchOhms;
    }

    private void AddAveragedBridge(Unit unit, int n, string law)
    {
        if (!unit.Source.CanMove)
        {
            Add($"Bu{n} u{n} 0 V = {law}");
            return;
        }

        Add($"Bduty{n} duty{n} 0 V = 1000*min(max(({law})/{RailVolts(unit, n)}, 0), 1)");
        Add($"Bu{n} u{n} 0 V = V(duty{n})*V(in{n})/1000");
        Add($"Bdrawn{n} in{n} 0 I = V(duty{n})*I(Vi{n})/1000");
    }

    private void AddBus(int index)
    {
        (Node bus, int n) = (_scenario.Nodes[index], index + 1);
        Add($"\n* Bus {n}: \"{Comment(bus.Name)}\"");
        if (bus.Battery is { } battery)
        {
            Add($"Vbattery{n} e{n} 0 {battery.Volts}");
            Add($"Rbattery{n} e{n} v{n} {battery.ResistanceOhms}");
        }
    }

    private void AddCapacitor(int index, IEnumerable<int> lines)
    {
        Node place = _scenario.Nodes[index];
        int n = index + 1;
        string node = Text.Of($"{(place.EsrOhms > 0 ? "c" : "v")}{n}");
        if (place.EsrOhms > 0)
        {
            Add($"Resr{n} v{n} {node} {place.EsrOhms}");
        }

        // A line's capacitance comes and goes already charged, so it is a share of the capacitor's current.
        ILookup<bool, int> bySwitched = lines
            .Where(line => _start.Lines[line].CapacitanceFarads > 0)
            .ToLookup(line => _schedule.IsSwitched(_start.Lines[line]));
        double farads = place.CapacitanceFarads
            + bySwitched[false].Select(line => _start.Lines[line]).Where(_start.IsClosed).Sum(line => line.CapacitanceFarads / 2);
        if (bySwitched[true].Any())
        {
            string share = string.Join(
                " + ",
                bySwitched[true].Select(line => Text.Of($"{_start.Lines[line].CapacitanceFarads / 2 / farads}*V(closed{line + 1})")));
            Add($"Bshunt{n} {node} 0 I = ({share})*I(Vc{n})");
            Add($"Vc{n} {node} d{n} 0");
            node = Text.Of($"d{n}");
        }

        Add($"C{n} {node} 0 {farads} IC={_start.Volts[index]}");
    }

    private void AddLines()
    {
        Add($"\n* Lines");
        for (int index = 0; index < _start.Lines.Length; index++)
        {
            Line line = _start.Lines[index];
            (int n, int from, int to, double amperes) = (index + 1, line.From + 1, line.To + 1, _start.State[_start.LineOffset + index]);
            if (_schedule.IsSwitched(line))
            {
                // The current is a state of its own, cleared while the line is open: a real switch would spike its inductor.
                string closed = Signal(Text.Of($"closed{n}"), _schedule.Closed(line));
                Add($"Cj{n} j{n} 0 {line.InductanceHenries} IC={amperes}");
                double bleedOhms = line.InductanceHenries * 1e5;
                Add($"Bj{n} 0 j{n} I = {closed}*(V(v{from}) - V(v{to}) - {line.ResistanceOhms}*V(j{n}))");
                Add($"+ - (1 - {closed})*{bleedOhms}*V(j{n})");
                Add($"Bline{n} v{from} v{to} I = {closed}*V(j{n})");
            }
            else if (_start.IsClosed(line))
            {
                Add($"Rline{n} v{from} m{n} {line.ResistanceOhms}");
                Add($"Lline{n} m{n} v{to} {line.InductanceHenries} IC={amperes}");
            }
        }
    }

    private void AddAnalysis(SpiceOptions options)
    {
        double pwmSeconds = 1.0 / _scenario.Units.Max(unit => unit.Wiring.PwmHertz);
        double traceSeconds = TraceWriter.StepSecondsFor(_scenario, options.TraceStepSeconds);
        double fastestSeconds = Math.Min(GridModel.FastestFilterSeconds(_scenario), LoadPace.FastestSeconds(_scenario) / 4);
        double longestSeconds = options.LongestStepSeconds
            ?? Math.Min(options.Switching ? pwmSeconds / 50 : fastestSeconds / 10, _scenario.Units.Min(LongestSourceStepSeconds));
        IEnumerable<int> numbers = Enumerable.Range(1, _scenario.Units.Count);
        IEnumerable<int> buses = Enumerable.Range(_scenario.Units.Count + 1, _scenario.Buses.Count);
        string[] vectors =
        [
            .. numbers.Select(n => Text.Of($"v(v{n})")),
            .. numbers.Select(n => Text.Of($"i(Vi{n})")),
            .. buses.Select(n => Text.Of($"v(v{n})")),
            .. numbers.Where(n => _scenario.Units[n - 1].Source.CanMove).Select(n => Text.Of($"v(in{n})")),
        ];
        Add($"");
        if (options.Switching)
        {
            Add($".model bridge SW(RON={SwitchOhms} ROFF=1e7 VT=0 VH=1e-3)");
            AddPulseLimitModels();
        }

        // With uic the first row is the initial guess, so the nodes are given too.
        foreach (int n in numbers.Concat(buses))
        {
            Add($".ic v(v{n})={_start.Volts[n - 1]}");
        }

        Add($".options reltol={options.RelativeTolerance ?? (options.Switching ? 1e-6 : 1e-9)} abstol=1e-8 vntol=1e-7 noinit");
        Add($".save {string.Join("\n+ ", vectors.Chunk(10).Select(chunk => string.Join(' ', chunk)))}");
        Add($".tran {traceSeconds} {_scenario.DurationSeconds} 0 {longestSeconds} uic");
        Add($".control\nrun\nif $sim_status\necho The simulation failed: no trace was written.\nquit 1\nend");
        foreach (int n in numbers.Take(10))
        {
            Add($"meas tran lowest_v{n} min v(v{n})");
        }

        Add($"linearize\nset wr_singlescale\nset wr_vecnames");
        Add($"wrdata {TraceFile} {(vectors.Length <= 900 ? string.Join(' ', vectors) : "all")}\nquit\n.endc\n.end");
    }
}
