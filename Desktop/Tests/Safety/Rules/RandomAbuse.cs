using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;
using Plugbuck.Simulator.Models;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Safety.Rules;

/// <summary>
/// A second of faults, commands and changes at seeded instants, under a referee; two on a weak source, whose states take longer
/// to reach. The benchmarks share this folder.
/// </summary>
internal sealed partial class RandomAbuse
{
    private const double PollSeconds = 0.1;
    private const double LongestRailedSeconds = 0.008;
    private const double LongestStuckSeconds = 0.1;

    private static readonly GainDesigner Designer = new();

    /// <summary>Unit 1, read one input register from address 0.</summary>
    private static readonly byte[] Poll = [1, 4, 0, 0, 0, 1, 0x31, 0xCA];

    private readonly Random _random;
    private readonly FirmwareModel _model;
    private readonly SimulatedChip _chip;
    private readonly Unit _unit;
    private readonly double _seconds;
    private readonly List<string> _acts = [];

    /// <summary>Its node, or -1 if the rig has none.</summary>
    private readonly int _appliance;
    private bool _isConnected = true;
    private bool _isPluggedIn;
    private double _nextPollSeconds;
    private double _busyUntilSeconds;

    internal RandomAbuse(int seed)
    {
        _random = new(seed);
        Scenario scenario = RandomRig.Of(seed, _random);
        _unit = scenario.Units[0];
        _seconds = IsSourceWeak ? 2 : 1;
        _acts.Add(Text.Of($"{_unit.Source} {_unit.Source.Panel} up to {_unit.Source.LimitAmperes} A"));
        _acts.AddRange(_unit.Control.TracksPower ? ["It tracks the greatest power."] : []);
        _acts.Add(Text.Of($"It may sink {_unit.ReverseLimitAmperes} A. {string.Concat(scenario.Buses.Select(bus => bus.Battery))}"));
        _appliance = scenario.Nodes.ToList().FindIndex(node => node.Name == RandomRig.Appliance);
        _model = new(scenario, [Designer.Design(_unit)], noise: true, seed);
        _chip = _model.Chips[0];
        Referee = new(_chip, _unit);

        // A unit that is still answering has only just heard the request.
        _chip.Link.Transmitted = (seconds, _) => Referee.NoteRequest(seconds);
        Play(scenario.Start);
    }

    internal Referee Referee { get; }

    /// <summary>The states in which something was done, with those that the state register does not tell apart.</summary>
    internal HashSet<string> StatesHit { get; } = [];

    internal bool RetriedTheComparator => _model.Log.Zip(_model.Log.Skip(1))
        .Any(pair => pair.First.Cause == Text.Hyphenated(FaultCause.Comparator) && pair.Second.IsRetry);

    internal string Story =>
        string.Join('\n', [_unit.Origin, .. Referee.Breaches.Values, .. _acts, .. _model.Log.Select(entry => $"{entry}")]);

    private GridEvent Now => new(_model.Seconds, 0);

    private void Play(StartMode start)
    {
        if (start == StartMode.Cold)
        {
            Referee.NoteStart(_model.Seconds);
        }

        if (start != StartMode.Steady && _random.Next(3) == 0)
        {
            LowerInput();
        }

        // Some sequences are dense, to meet short states; others leave the unit time to settle.
        double meanGapSeconds = _random.GetItems([0.02, 0.06, 0.15], 1)[0];
        double nextActSeconds = 0;
        while (_model.Seconds < _seconds)
        {
            nextActSeconds = Math.Max(nextActSeconds, _busyUntilSeconds) - (meanGapSeconds * Math.Log(1 - _random.NextDouble())) + 1e-4;
            if (IsSourceWeak)
            {
                AwaitStarvation(ref nextActSeconds);
            }

            RunTo(Math.Min(nextActSeconds, _seconds));
            _ = StatesHit.Add(
                _chip.Probe.IsResting ? "Resting"
                : _chip.Probe.ReadStatus(InputRegister.RestartInMilliseconds) >= 0 ? "WaitingToRetry"
                : Starvation ?? $"{_chip.Firmware.State}");
            Act();
        }
    }

    private void RunTo(double seconds)
    {
        Action judge = () => Referee.Judge(_model.Seconds);
        for (; _nextPollSeconds < seconds; _nextPollSeconds += PollSeconds)
        {
            _model.RunUntil(_nextPollSeconds, judge);
            Referee.NoteRequest(_chip.Link.Deliver(Poll, _model.Seconds));
        }

        _model.RunUntil(seconds, judge);
    }

    private void Act()
    {
        if (IsSourceWeak && ActOnTheSource())
        {
            return;
        }

        if (_appliance >= 0 && _chip.Stage.Switching && _random.Next(3) == 0)
        {
            DrawAnInrush();
            return;
        }

        // Left alone, most units would spend the second off.
        bool isDown = _chip.Firmware.State is ConverterState.Off or ConverterState.Fault;
        switch (_random.Next(isDown ? 25 : 18))
        {
            case < 7:
                BreakASensor();
                break;
            case 7:
                Upset(Now with { Load = new(_random.Between(0, 0.8) * _unit.CurrentLimitAmperes / _unit.NominalVolts, 0, 0) });
                break;
            case 8:
                Upset(Now with { ReferenceVolts = _random.Between(0.96, 1.06) * _unit.NominalVolts });
                break;
            case 9:
                Upset(Now with { ReverseLimitAmperes = _random.Next(2) * _unit.ReverseLimitAmperes });
                break;
            case 10 or 11:
                LowerInput();
                break;
            case 12:
                Stop();
                break;
            case 13:
                PressTheEmergencyStop();
                break;
            case 14:
                FallSilent();
                break;
            case 15:
                InjectedFault fault = _random.GetItems([InjectedFault.Short, InjectedFault.Exception, InjectedFault.Stall], 1)[0];
                GridEvent change = Now with { Fault = fault, FaultSeconds = _random.Between(0.001, 0.008) };

                // A stalled chip would not hear a command.
                _busyUntilSeconds = _model.Seconds + change.FaultSeconds;
                Upset(change);
                break;
            case 16:
                _isConnected = !_isConnected;
                Upset(Now with { Connected = _isConnected });
                break;
            case < 20:
                Do(Now with { Command = UnitCommand.Clear });
                break;
            default:
                Start();
                break;
        }
    }

    /// <summary>A capacitor, or a short that a fuse clears. Now and then somebody hits the emergency stop at about that time.</summary>
    private void DrawAnInrush()
    {
        if (_random.Next(2) == 0)
        {
            _isPluggedIn = !_isPluggedIn;
            Upset(new(_model.Seconds, _appliance) { Connected = _isPluggedIn });
        }
        else
        {
            Upset(Now with { Fault = InjectedFault.Short, FaultSeconds = _random.Between(0.001, 0.008) });
        }

        if (_random.Next(4) == 0)
        {
            _model.RunUntil(_model.Seconds + _random.Between(0, 0.005), () => Referee.Judge(_model.Seconds));
            PressTheEmergencyStop();
        }
    }

    private void PressTheEmergencyStop()
    {
        NoteArrival("emergency stop");
        Do(Now with { Fault = InjectedFault.External, FaultSeconds = _random.Between(0.025, 0.08) });
    }

    private void Stop()
    {
        NoteArrival("stop");
        Referee.NoteStop(_model.Seconds);
        Do(Now with { Command = UnitCommand.Stop });
    }

    private void FallSilent()
    {
        _nextPollSeconds = _model.Seconds + _random.Between(0.2, 0.6);
        _acts.Add(Text.Of($"{_model.Seconds:0.0000} s: the master is silent until {_nextPollSeconds:0.000} s"));
    }

    private void Start()
    {
        Do(Now with { Command = UnitCommand.Clear });
        if (_chip.Firmware.State == ConverterState.Off)
        {
            Referee.NoteStart(_model.Seconds);
        }

        Do(Now with { Command = UnitCommand.Start });
    }

    private void BreakASensor()
    {
        NoteArrival("sensor fault");
        InjectedFault fault = InjectedFault.CurrentStuck + _random.Next(InjectedFault.InputRailed - InjectedFault.CurrentStuck + 1);
        bool sticks = fault is InjectedFault.CurrentStuck or InjectedFault.VoltageStuck or InjectedFault.InputStuck;
        Do(Now with { Fault = fault, FaultSeconds = _random.Between(0.001, sticks ? LongestStuckSeconds : LongestRailedSeconds) });
    }

    /// <summary>Under its trip level and back, at the pace that an input capacitor allows.</summary>
    private void LowerInput() => LowerInput(0.95 * _unit.Trips.InputMinVolts, _random.Between(0.05, 0.3));

    private void LowerInput(double lowVolts, double seconds)
    {
        const int Stairs = 20;
        (double volts, double backSeconds) = (_unit.Source.Volts, _model.Seconds + Math.Max(seconds, 0.001 * Stairs));
        for (int stair = 1; stair <= Stairs; stair++)
        {
            double share = (double)stair / Stairs;
            _model.Schedule(new(_model.Seconds + (0.001 * stair), 0) { InputVolts = double.Lerp(volts, lowVolts, share) });
            _model.Schedule(new(backSeconds + (0.001 * stair), 0) { InputVolts = double.Lerp(lowVolts, volts, share) });
        }

        Referee.NoteUpset(backSeconds + (0.001 * Stairs));
        _acts.Add(Text.Of($"{_model.Seconds:0.0000} s: the input is {lowVolts:0.0} V until {backSeconds:0.000} s"));
    }

    private void Upset(GridEvent change)
    {
        Referee.NoteUpset(_model.Seconds + (change.Fault is null ? 0 : change.FaultSeconds));
        Do(change);
    }

    private void Do(GridEvent change)
    {
        _acts.Add(Text.Of($"{_model.Seconds:0.0000} s: {change.Command}{change.Connected}{change.Fault} {change.FaultSeconds:0.0000} ")
            + Text.Of($"{change.Load}{change.ReferenceVolts:0.00 V}{change.ReverseLimitAmperes:0 A}"));
        Referee.NoteSetting(change);
        _model.Schedule(change);
        _model.RunUntil(_model.Seconds + 1e-6, () => Referee.Judge(_model.Seconds));
    }
}
