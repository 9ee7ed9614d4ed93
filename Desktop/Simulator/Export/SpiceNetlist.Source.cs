using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;

namespace Plugbuck.Simulator.Export;

// A stated source, its lead and the rail's capacitor. They end at the node "in", from which the bridge draws.
internal sealed partial class SpiceNetlist
{
    // What a current meets where the source does not let it through. It leaks 1 mA for 10 V; with 1 MΩ ngspice often fails.
    private const double BlockingOhms = 1e4;
    private const double PanelShuntOhms = 1e6;

    /// <summary>What the law is divided by to give the duty.</summary>
    private static string RailVolts(Unit unit, int n) =>
        unit.Source.CanMove ? Text.Of($"max(V(in{n}), 0.1)") : Text.Of($"{unit.Source.Volts}");

    /// <summary>Some sixty steps to a cycle of the lead's ringing, or of the ripple.</summary>
    private static double LongestSourceStepSeconds(Unit unit) => Math.Min(
        InputRail.LongestStepSeconds(unit) / 2,
        unit.Source.RippleVolts > 0 ? 1 / (60 * unit.Source.RippleHertz) : double.PositiveInfinity);

    private void AddSource(int index)
    {
        (Unit unit, int n, double amperes) = (_scenario.Units[index], index + 1, _start.Amperes(index));
        InputSource source = unit.Source;
        InputRail rail = new(source);
        rail.AssumeGiving(amperes * (_start.Volts[index] + (unit.PlantFilter.ResistanceOhms * amperes)), unit.Trips.InputMinVolts);
        Add($"* Its source. The law has no input floor or tracking, so a load that asks for more than the source has collapses the rail.");
        if (source.Panel is { } panel)
        {
            AddPanel(panel, n, rail.Volts + (source.ResistanceOhms * rail.Amperes));
        }
        else
        {
            Add($"Vsource{n} source{n} 0 SIN({source.Volts} {source.RippleVolts} {source.RippleHertz})");
        }

        string forward = double.IsFinite(source.LimitAmperes) ? Text.Of($" + max(I(Vlead{n}) - {source.LimitAmperes}, 0)") : "";
        string reverse = source.CanSink ? "" : Text.Of($" + min(I(Vlead{n}), 0)");
        Add($"Vlead{n} source{n} sensed{n} 0");
        Add($"Bblock{n} sensed{n} passed{n} V = {BlockingOhms}*(0{forward}{reverse})");
        Add($"Rlead{n} passed{n} lead{n} {Math.Max(source.ResistanceOhms, SwitchOhms)}");
        Add($"Llead{n} lead{n} in{n} {source.InductanceHenries} IC={rail.Amperes}");
        Add($"Cin{n} in{n} 0 {source.CapacitanceFarads} IC={rail.Volts}");
        Add($".ic v(in{n})={rail.Volts}");
    }

    /// <summary>The curve of <see cref="SolarPanel"/>, in full sun.</summary>
    private void AddPanel(SolarPanel panel, int n, double startVolts)
    {
        (double lostAmperes, double spanVolts) = (panel.ShortAmperes - panel.PeakAmperes, panel.OpenVolts - panel.PeakVolts);
        (string along, double straight) = (Text.Of($"((V(source{n}) - {panel.PeakVolts})/{spanVolts})"), spanVolts / panel.PeakVolts);
        Add($"Bpanel{n} 0 source{n} I = V(source{n}) < {panel.PeakVolts}");
        Add($"+ ? {panel.ShortAmperes} - {lostAmperes}*pow(max(V(source{n})/{panel.PeakVolts}, 1e-3), {panel.PeakAmperes / lostAmperes})");
        Add($"+ : {panel.PeakAmperes}*(1 - {straight}*{along} - {1 - straight}*{along}*{along})");

        // Where the curve is flat, nothing else would fix the voltage before the lead's inductance.
        Add($"Rpanel{n} source{n} 0 {PanelShuntOhms}");
        Add($".ic v(source{n})={startVolts}");
    }
}
