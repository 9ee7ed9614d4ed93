using Plugbuck.Controller;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Safety.Rules;

// What happens only on a weak source.
internal sealed partial class RandomAbuse
{
    internal const string Paused = "Paused";
    internal const string Trickling = "Trickling";

    private const double GlanceSeconds = 0.002;

    /// <summary>Until then the source is left as it is, so that the end of one outage does not cut the next one short.</summary>
    private double _outageEndSeconds;
    private double _calmUntilSeconds;

    /// <summary>What arrived in a pause or a trickle, as in "Paused: stop".</summary>
    internal HashSet<string> StarvedArrivals { get; } = [];

    private bool IsSourceWeak => !_unit.Source.IsStiff;

    private string? Starvation => _chip.Probe.IsPaused ? Paused : _chip.Probe.IsTrickling ? Trickling : null;

    /// <summary>A pause and a trickle are rare and short, so most of them bring the next act forward.</summary>
    private void AwaitStarvation(ref double actSeconds)
    {
        actSeconds = Math.Max(actSeconds, _calmUntilSeconds);
        while (_model.Seconds + GlanceSeconds < Math.Min(actSeconds, _seconds))
        {
            string? before = Starvation;
            RunTo(_model.Seconds + GlanceSeconds);
            if (Starvation is { } now && now != before)
            {
                _acts.Add(Text.Of($"{_model.Seconds:0.0000} s: ({now} at {_chip.Stage.InputVolts:0.0} V)"));
                if (now == Paused && _unit.Link.TimeoutSeconds > 0 && _random.Next(2) == 0)
                {
                    // The last poll is up to 0.1 s old, so the timeout falls about the end of the pause.
                    FallSilent();
                }
                else if (_random.Next(3) < (now == Paused ? 1 : 2))
                {
                    double waitSeconds = _random.Between(1e-4, now == Paused ? 0.16 : 0.03);
                    (actSeconds, _calmUntilSeconds) = (Math.Max(_model.Seconds, _busyUntilSeconds) + waitSeconds, 0);
                }
            }
            else if (before is not null && _model.Log is [.., { Cause: "link-timeout" }])
            {
                _ = StarvedArrivals.Add($"{before}: link timeout");
            }
        }
    }

    /// <summary>False if it leaves the turn to the acts of any source.</summary>
    private bool ActOnTheSource()
    {
        if (Starvation is not null && _random.Next(2) == 0)
        {
            _random.GetItems<Action>([Stop, PressTheEmergencyStop, BreakASensor], 1)[0]();
            return true;
        }

        // A unit that is never left to finish its self-test would meet no pause.
        if (_chip.Firmware.State is ConverterState.Off or ConverterState.Fault && _random.Next(2) == 0)
        {
            Start();
            _calmUntilSeconds = _model.Seconds + _random.Between(0.2, 0.4);
            return true;
        }

        if (_model.Seconds < _outageEndSeconds || _random.Next(8) >= (_chip.Stage.Switching ? 5 : 1))
        {
            return false;
        }

        double seconds = _random.Next(3) == 0 ? _random.Between(0.005, 0.2) : _random.Between(0.3, 0.9);
        _outageEndSeconds = _model.Seconds + seconds;
        switch (_random.Next(_unit.Source.Panel is null ? 3 : 8))
        {
            case 0:
                Do(Now with { Fault = InjectedFault.InputLoss, FaultSeconds = seconds });
                break;
            case 1:
                LowerInput(double.Lerp(_unit.Trips.InputMinVolts, _unit.InputFloorVolts, _random.Between(0.1, 1.2)), seconds);
                break;
            case 2:
                LowerInput(_random.Between(0.8, 0.95) * _unit.Trips.InputMinVolts, seconds);
                break;
            case 3:
                Shade(_random.Between(0.1, 0.6));
                break;
            case 4:
                Shade(0);
                break;
            default:
                Shade(_random.Between(0.005, 0.03));
                break;
        }

        // Its end is an upset too, but the time between is none: a sensor fault must be harmless there.
        Referee.NoteUpset(_model.Seconds);
        Referee.NoteComingUpset(_outageEndSeconds);
        _calmUntilSeconds = _random.Next(4) == 0 ? 0 : _outageEndSeconds;
        return true;
    }

    private void Shade(double sun)
    {
        double rampSeconds = Math.Min(_random.GetItems([0, 0.01, 0.05], 1)[0], _outageEndSeconds - _model.Seconds);
        _acts.Add(Text.Of($"{_model.Seconds:0.0000} s: sun {sun:0.000} until {_outageEndSeconds:0.000} s, ramps of {rampSeconds:0.000} s"));
        _model.Schedule(Now with { Sun = sun, RampSeconds = rampSeconds });
        _model.Schedule(new(_outageEndSeconds, 0) { Sun = 1, RampSeconds = rampSeconds });
    }

    private void NoteArrival(string what)
    {
        if (Starvation is { } state)
        {
            _ = StarvedArrivals.Add($"{state}: {what}");
        }
    }
}
