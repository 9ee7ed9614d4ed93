using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Simulator.Recording;

/// <summary>The voltages and currents around one event, and the units that it moved most.</summary>
internal sealed record CloseUp(EventResponse Response, Envelope Volts, Envelope Amperes, Envelope? InputVolts, double[] PeakVolts);

/// <summary>Runs a model and keeps what the table and the report need.</summary>
internal sealed class Recorder
{
    internal const int MostCloseUps = 12;

    private readonly GridModel _model;
    private readonly ResponseMeter _meter;
    private readonly Action _observe;
    private readonly Action _afterStep;
    private readonly List<EventResponse> _responses = [];
    private int _present;

    internal Recorder(GridModel model, Func<int, double> noiseSwingVolts, Action afterStep)
    {
        Scenario scenario = model.Scenario;
        (_model, _meter, _observe, PeakVolts) = (model, new(model, noiseSwingVolts), Observe, model.Circuit.PerUnit());
        _afterStep = afterStep;
        int stride = model.Circuit.Stride;
        int slices = Math.Clamp(30_000 / stride, 50, 400);
        (Volts, Amperes, Duty) = (Whole(), Whole(), Whole());
        InputVolts = model.MovingInputs.Length > 0 ? Whole() : null;
        List<double> lengths = ListResponses();
        for (
            int index = scenario.Start == StartMode.Steady && lengths[0] == 0 ? 1 : 0;
            index < _responses.Count && CloseUps.Count < MostCloseUps;
            index++)
        {
            // Ten cycles of the slowest filter, after whatever the event itself takes.
            double length = lengths[index] + (20 * Math.PI / scenario.Units.Min(unit => unit.PlantFilter.ResonanceRadiansPerSecond));
            double from = Math.Max(0, _responses[index].AtSeconds - (length / 10));
            double to = Math.Min(EndOf(index), _responses[index].AtSeconds + length);
            CloseUps.Add(new(_responses[index], Near(), Near(), InputVolts is null ? null : Near(), model.Circuit.PerUnit()));

            Envelope Near() => new(stride, from, to, slices * 3 / 4);
        }

        _meter.Begin(_responses[0], EndOf(0));
        Draw();

        // A small grid can afford detail to zoom into.
        Envelope Whole() => new(stride, 0, scenario.DurationSeconds, Math.Max(slices, Math.Min(12_000 / stride, 1500)));
    }

    internal IReadOnlyList<EventResponse> Responses => _responses;

    internal Envelope Volts { get; }

    internal Envelope Amperes { get; }

    internal Envelope Duty { get; }

    /// <summary>Null if no input can move.</summary>
    internal Envelope? InputVolts { get; }

    internal Curve EnergyJoules { get; } = new();

    internal List<CloseUp> CloseUps { get; } = [];

    /// <summary>Each unit's largest deviation in the whole run.</summary>
    internal double[] PeakVolts { get; }

    internal double SettledVolts => _meter.SettledVolts;

    internal bool Diverged => _meter.Diverged;

    /// <summary>How far from its reference a unit ends: the lesser of its last value and its mean over the last fifth.</summary>
    internal double EndErrorVolts(int unit) => double.MinMagnitude(_meter.FinalErrorVolts(unit), _meter.ErrorVolts(unit));

    /// <summary>A node's mean voltage over the last fifth of the last interval.</summary>
    internal double FinalVolts(int node) => _meter.FinalVolts(node);

    internal double FinalErrorVolts(int unit) => _meter.FinalErrorVolts(unit);

    internal double FinalAmperes(int unit) => _meter.FinalAmperes(unit);

    internal void RunUntil(double seconds)
    {
        while (_present + 1 < _responses.Count && EndOf(_present) < seconds)
        {
            _model.RunUntil(EndOf(_present), _observe);
            if (Diverged)
            {
                return;
            }

            EndResponse();
            _meter.Begin(_responses[++_present], EndOf(_present));
        }

        _model.RunUntil(seconds, _observe);
    }

    internal void Finish()
    {
        RunUntil(_model.Scenario.DurationSeconds);
        EndResponse();
        _responses.RemoveRange(_present + 1, _responses.Count - _present - 1);
        _ = CloseUps.RemoveAll(closeUp => !_responses.Contains(closeUp.Response));
        Volts.Close();
        Amperes.Close();
        Duty.Close();
        InputVolts?.Close();
        foreach (CloseUp closeUp in CloseUps)
        {
            closeUp.Volts.Close();
            closeUp.Amperes.Close();
            closeUp.InputVolts?.Close();
        }
    }

    /// <summary>Makes one response for each instant, and returns how long each instant's events take to play out.</summary>
    private List<double> ListResponses()
    {
        Scenario scenario = _model.Scenario;
        double startSeconds = _model is IdealModel ? 0 : 0.2 + scenario.Units.Max(unit => unit.Control.SoftStartSeconds);
        List<string> words = [Text.Hyphenated(scenario.Start) + " start"];
        List<double> lengths = [scenario.Start == StartMode.Cold ? startSeconds : 0];
        (double at, bool fromZero) = (0, scenario.Start == StartMode.Cold);
        foreach (GridEvent change in scenario.Events.Where(change => !change.IsProfileRow))
        {
            if (change.AtSeconds >= scenario.DurationSeconds - GridModel.InstantSeconds)
            {
                break;
            }

            if (change.AtSeconds > at + GridModel.InstantSeconds)
            {
                AddResponse();
                (at, words, fromZero) = (change.AtSeconds, [], false);
                lengths.Add(0);
            }

            fromZero |= change.Command == UnitCommand.Start;
            words.Add(change.Describe(scenario.Nodes[change.Unit]));
            double takes =
                change.Command == UnitCommand.Start ? startSeconds
                : change.Command == UnitCommand.Stop ? 0.1
                : change.RampSeconds;
            lengths[^1] = Math.Max(lengths[^1], takes + GridModel.InstantSeconds);
        }

        AddResponse();
        return lengths;

        void AddResponse() =>
            _responses.Add(
                new(at, string.Join("; ", words.Take(3)) + (words.Count > 3 ? Text.Of($"; {words.Count - 3} more") : ""))
                {
                    StartsAUnit = fromZero,
                });
    }

    private double EndOf(int response) =>
        response + 1 < _responses.Count ? _responses[response + 1].AtSeconds : _model.Scenario.DurationSeconds;

    private void EndResponse()
    {
        _meter.End();
        if (CloseUps.Find(closeUp => closeUp.Response == _responses[_present]) is { } own)
        {
            _meter.PeakVolts.CopyTo(own.PeakVolts, 0);
        }

        for (int unit = 0; unit < PeakVolts.Length; unit++)
        {
            PeakVolts[unit] = Math.Max(PeakVolts[unit], _meter.PeakVolts[unit]);
        }
    }

    private void Observe()
    {
        _meter.Observe();
        if (Diverged)
        {
            _model.Halt();
            return;
        }

        Draw();
        _afterStep();
    }

    private void Draw()
    {
        double seconds = _model.Seconds;
        _ = Amperes.Add(seconds, _model.Circuit.State);
        _ = Duty.Add(seconds, _model.Duty);
        _ = InputVolts?.Add(seconds, _model.InputVolts);
        if (Volts.Add(seconds, _model.Circuit.Volts) && seconds > 0)
        {
            EnergyJoules.Add(seconds, _model.EnergyJoules());
        }

        foreach (CloseUp closeUp in CloseUps)
        {
            if (seconds >= closeUp.Volts.FromSeconds && seconds <= closeUp.Volts.ToSeconds)
            {
                _ = closeUp.Volts.Add(seconds, _model.Circuit.Volts);
                _ = closeUp.Amperes.Add(seconds, _model.Circuit.State);
                _ = closeUp.InputVolts?.Add(seconds, _model.InputVolts);
            }
        }
    }
}
