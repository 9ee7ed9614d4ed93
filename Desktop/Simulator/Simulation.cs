using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Model;
using Plugbuck.Design.Synthesis;
using Plugbuck.Simulator.Models;
using Plugbuck.Simulator.Recording;

namespace Plugbuck.Simulator;

/// <summary>A finished run of a scenario.</summary>
public sealed class Simulation
{
    private Simulation(GridModel model, SimulationOptions options, Recorder recorder)
    {
        (Model, Options, Recorder) = (model, options, recorder);
        Problems =
        [
            .. model
                .Log.Where(entry => entry.Cause is not null)
                .Select(entry =>
                    Text.Of(
                        $"unit {Text.OneLine(model.Scenario.Units[entry.Unit].Name)} tripped at {entry.Seconds:0.0000} s: {entry.Cause} ({entry.Detail})"
                    )),
            .. Events.Select(response => response.Oscillation).OfType<string>(),
            .. model.Log.Find(entry => entry.Cause is not null) is { } trip ? InstabilityBefore(model, trip) : [],
        ];
    }

    /// <summary>The response to the start, and to each instant that has events.</summary>
    public IReadOnlyList<EventResponse> Events => Recorder.Responses;

    /// <summary>One sentence for each trip and each lasting oscillation; empty after a good run.</summary>
    public IReadOnlyList<string> Problems { get; }

    internal GridModel Model { get; }

    internal SimulationOptions Options { get; }

    internal Recorder Recorder { get; }

    /// <summary>Runs a scenario to its end. The same scenario and options give the same result.</summary>
    /// <exception cref="InputException">The scenario and the options do not fit together.</exception>
    /// <exception cref="DesignRefusedException">A filter resonates too fast for designed gains at its rate.</exception>
    public static Simulation Run(Scenario scenario, SimulationOptions? options = null)
    {
        options ??= new();
        double stepSeconds = TraceWriter.StepSecondsFor(scenario, options.TraceStepSeconds);
        GridModel model = options.Model == ControllerModel.Ideal ? new IdealModel(scenario) : FirmwareFor(scenario, options);
        using TraceSampler? sampler = options.Trace is { } stream ? new(model, stream, stepSeconds) : null;
        sampler?.Observe();
        Recorder recorder = new(model, () =>
        {
            sampler?.Observe();
            options.Progress?.Invoke(model.Seconds / scenario.DurationSeconds);
        });
        for (long row = 1; !model.IsSmooth && row * stepSeconds < scenario.DurationSeconds; row++)
        {
            recorder.RunUntil(row * stepSeconds);
        }

        recorder.Finish();
        Simulation run = new(model, options, recorder);
        sampler?.Finish(() => options.WhileTraceIsWritten?.Invoke(run));
        return run;
    }

    /// <summary>A trip can cut an oscillation short, so the eigenvalues are asked whether one lay behind it.</summary>
    private static string[] InstabilityBefore(GridModel model, LogEntry trip)
    {
        GridState state = GridState.AllOf(model.Scenario).Last(state => state.FromSeconds <= trip.Seconds);
        return new GridAnalysis(model.Scenario, model.Gains, state).Poles is { AreStable: false } poles
            ? [Text.Of($"unstable: {state.Label} the grid oscillates at {poles.SlowestHertz:0} Hz; 'plugbuck check' says what to change")]
            : [];
    }

    // A method of its own, so that an ideal run never loads the firmware or the designer.
    private static FirmwareModel FirmwareFor(Scenario scenario, SimulationOptions options) =>
        new(scenario, GainDesigner.GainsFor(scenario.Units, options.Gains), options.Noise);
}
