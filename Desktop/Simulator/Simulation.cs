using Plugbuck.Design;
using Plugbuck.Design.Network;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Models;
using Plugbuck.Simulator.Recording;

namespace Plugbuck.Simulator;

/// <summary>A finished run of a scenario.</summary>
public sealed class Simulation
{
    private Simulation(GridModel model, SimulationOptions options, Recorder recorder, SourceHolds holds, Task<string?> circulation)
    {
        (Model, Options, Recorder, Holds) = (model, options, recorder, holds);
        Problems = options.Phases.Run("Judging the run", _ => RunProblems.Of(model, recorder, holds));
        string?[] warnings =
        [
            model is IdealModel ? IdealModel.SourceWarning(model.Scenario) : null,
            options.Phases.Run("Checking the sharing", _ => circulation.GetAwaiter().GetResult()),
        ];
        Warnings = [.. warnings.OfType<string>()];
    }

    /// <summary>The response to the start, and to each instant that has events.</summary>
    public IReadOnlyList<EventResponse> Events => Recorder.Responses;

    /// <summary>One sentence for each trip that lasted, lasting oscillation, and unit that ends off its reference.</summary>
    public IReadOnlyList<string> Problems { get; }

    /// <summary>What is unwise in the grid although this run may not show it, and what the model leaves out.</summary>
    internal IReadOnlyList<string> Warnings { get; }

    internal GridModel Model { get; }

    internal SimulationOptions Options { get; }

    internal Recorder Recorder { get; }

    internal SourceHolds Holds { get; }

    /// <summary>Runs a scenario to its end. The same scenario and options give the same result.</summary>
    /// <exception cref="InputException">The scenario and the options do not fit together.</exception>
    /// <exception cref="DesignRefusedException">The scenario asks for a coordinator that cannot be stable.</exception>
    public static Simulation Run(Scenario scenario, SimulationOptions? options = null)
    {
        options ??= new();
        double stepSeconds = TraceWriter.StepSecondsFor(scenario, options.TraceStepSeconds);

        // It needs only the file, so it need not wait for the run.
        Task<string?> circulation = Task.Run(() => Circulation.Warning(scenario));
        GridModel model = options.Model == ControllerModel.Ideal
            ? options.Phases.Run("Setting up the grid", _ => new IdealModel(scenario))
            : FirmwareFor(scenario, options);
        if (scenario.Sharing is { } sharing)
        {
            SimulatedSharing.AttachTo(model, sharing);
        }

        using TraceSampler? sampler = options.Trace is { } stream ? new(model, stream, stepSeconds) : null;
        sampler?.Observe();
        SourceHolds holds = new(model);
        Recorder recorder = new(model, ExplainedSwingVolts, () =>
        {
            holds.Observe();
            sampler?.Observe();
            options.Progress?.Invoke(model.Seconds / scenario.DurationSeconds);
        });
        for (long row = 1; !model.IsSmooth && row * stepSeconds < scenario.DurationSeconds; row++)
        {
            recorder.RunUntil(row * stepSeconds);
        }

        recorder.Finish();
        Simulation run = new(model, options, recorder, holds, circulation);
        sampler?.Finish(() => options.WhileTraceIsWritten?.Invoke(run));
        return run;

        double ExplainedSwingVolts(int unit) => model.IsSmooth ? 0 : RunProblems.ExplainedSwingVolts(model, holds, unit, options.Noise);
    }

    // A method of its own, so that an ideal run never loads the firmware or the designer.
    private static FirmwareModel FirmwareFor(Scenario scenario, SimulationOptions options)
    {
        LawGains[] gains = options.Phases.Run("Designing gains", _ => GainDesigner.GainsFor(scenario.Units, options.Gains));
        return options.Phases.Run("Setting up the grid", _ => new FirmwareModel(scenario, gains, options.Noise));
    }
}
