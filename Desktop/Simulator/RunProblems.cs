using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Models;
using Plugbuck.Simulator.Recording;

namespace Plugbuck.Simulator;

/// <summary>Judges a finished run.</summary>
internal static class RunProblems
{
    private const double OffShare = 0.02;

    internal static IReadOnlyList<string> Of(GridModel model, Recorder recorder, SourceHolds holds)
    {
        LogEntry[] trips = [.. LastingTrips(model)];
        return
        [
            .. trips.Select(trip =>
                Text.Of($"unit {NameOf(model, trip.Unit)} tripped at {trip.Seconds:0.0000} s: {trip.Cause} ({trip.Detail})")),
            .. recorder.Responses.Select(response => response.Oscillation).OfType<string>(),
            .. Enumerable.Range(0, model.Circuit.Nodes).Select(node => WhyNodeFails(model, recorder, node)).OfType<string>(),
            .. trips.Take(1).SelectMany(trip => InstabilityBefore(model, trip)),
            .. Enumerable.Range(0, recorder.Responses[^1].Oscillation is null ? model.Circuit.Units : 0)
                .Where(unit => !holds.IsHeld(unit))
                .Select(unit => WhyOff(model, unit, recorder.EndErrorVolts(unit)))
                .OfType<string>(),
        ];
    }

    /// <summary>The swing that dither, noise, a limit and input ripple explain, and that is no sign of instability.</summary>
    internal static double ExplainedSwingVolts(GridModel model, SourceHolds holds, int index, bool noise)
    {
        Unit unit = model.Scenario.Units[index];
        LoneLoop loop = new(SampledStage.Of(unit) with { Filter = unit.PlantFilter }, unit.LeastLoadSiemens);
        double noiseVolts = new LoneUnitResponse(loop, SampleNoise.Of(unit)).Of(model.Gains[index]).RippleVolts;
        if (!double.IsFinite(noiseVolts))
        {
            return 0;
        }

        // At its limit, or at its source's, a unit leaves the voltage to the load.
        double share = holds.IsHeld(index) || model.IsAtCurrentLimit(index, model.Circuit.Amperes(index)) ? 3 * OffShare : OffShare;
        return Math.Max(share * unit.NominalVolts, noise ? 10 * noiseVolts : 0) + model.Scenario.Units.Max(PassedRippleVolts);
    }

    /// <summary>Peak to peak, as the unloaded filter passes it, and a fifth more.</summary>
    private static double PassedRippleVolts(Unit unit)
    {
        (Filter filter, double radiansPerSecond) = (unit.PlantFilter, 2 * Math.PI * unit.Source.RippleHertz);
        double detuning = 1 - Math.Pow(radiansPerSecond / filter.ResonanceRadiansPerSecond, 2);
        return 2.4 * unit.Source.RippleVolts * unit.NominalVolts / unit.Source.Volts
            / double.Hypot(detuning, radiansPerSecond * (filter.ResistanceOhms + filter.EsrOhms) * filter.CapacitanceFarads);
    }

    /// <summary>A source that nothing absorbs, or a bus that its line cannot hold up.</summary>
    private static string? WhyNodeFails(GridModel model, Recorder recorder, int index)
    {
        (Node node, ZipLoad load) = (model.Scenario.Nodes[index], model.Circuit.Loads[index]);
        (double volts, double nominalVolts) = (recorder.FinalVolts(index), model.Scenario.NominalVolts);
        bool isDraggedDown = volts > 0.1 * nominalVolts && volts < 1.02 * ZipLoad.TierFraction * nominalVolts;
        return load.Feeds && volts > ZipLoad.CutBackFromFraction * nominalVolts
            ? Text.Of($"{node.Label} ends at {volts:0.0} V, where its source cuts back, since nothing absorbs its power: ")
                + "add a battery or a braking resistor, or raise reverse_current_limit_A on a unit whose source can sink"
            : node.IsBus && load.Watts + load.Amperes > 0 && isDraggedDown
            ? Text.Of($"{node.Label} ends at {volts:0.0} V, where its load drops out: it asks for more than the units and lines can bring")
            : null;
    }

    private static string NameOf(GridModel model, int unit) => Text.OneLine(model.Scenario.Units[unit].Name);

    /// <summary>A trip from which a unit came back by itself, and stayed, is the restart policy at work.</summary>
    private static IEnumerable<LogEntry> LastingTrips(GridModel model)
    {
        ILookup<int, LogEntry> retries = model.Log.Where(entry => entry.IsRetry).ToLookup(entry => entry.Unit);
        return model.Log.Where(entry => entry.Cause is not null
            && !(model.StateOf(entry.Unit) == "running" && retries[entry.Unit].Any(retry => retry.Seconds > entry.Seconds)));
    }

    /// <summary>A trip can cut an oscillation short, so the eigenvalues are asked whether one lay behind it.</summary>
    private static string[] InstabilityBefore(GridModel model, LogEntry trip)
    {
        GridState state = GridState.AllOf(model.Scenario).Last(state => state.FromSeconds <= trip.Seconds);
        return new GridAnalysis(model.Scenario, model.Gains, state, new(model.Scenario)).Poles is { AreStable: false } poles
            ? [Text.Of($"unstable: {state.Label} the grid oscillates at {poles.SlowestHertz:0} Hz; 'plugbuck check' says what to change")]
            : [];
    }

    private static string? WhyOff(GridModel model, int index, double errorVolts)
    {
        (double amperes, double referenceVolts) = (model.Circuit.Amperes(index), model.Circuit.ReferenceVolts[index]);
        if (model.Regulating[index] == 0 || Math.Abs(errorVolts) <= OffShare * referenceVolts || model.IsAtCurrentLimit(index, amperes))
        {
            return null;
        }

        Unit unit = model.Scenario.Units[index];
        double wantedAmperes = amperes * referenceVolts / Math.Max(referenceVolts + errorVolts, referenceVolts / 2);
        double neededVolts = StageFindings.NeededInputVolts(unit, referenceVolts - (unit.Control.DroopOhms * wantedAmperes), wantedAmperes);
        string cause = errorVolts < 0 && model.Duty[index] > unit.MaxDuty - 0.02
            ? Text.Of($"its duty is at pwm.max_duty; this load needs an input voltage of {Math.Ceiling(10.05 * neededVolts) / 10} V")
            : model.StateOf(index) == "soft-start" ? "it is still starting"
            : unit.SensorErrors != new SensorErrors() ? "its sensor_errors may need calibration"
            : "it may need a longer run; 'plugbuck check' tries its stage";
        return Text.Of($"unit {NameOf(model, index)} ends {Math.Abs(errorVolts):0.00} V {(errorVolts < 0 ? "under" : "over")} ")
            + $"its reference, and not at a current limit: {cause}";
    }
}
