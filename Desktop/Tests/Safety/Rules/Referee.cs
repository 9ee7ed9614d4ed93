using Plugbuck.Controller;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;

namespace Plugbuck.Tests.Safety.Rules;

/// <summary>Judges the plant after every step. It knows what was done to the unit, and of the firmware only its state register.</summary>
internal sealed partial class Referee(SimulatedChip chip, Unit unit)
{
    /// <summary>How long the current may still answer to an upset or a sensor fault.</summary>
    private const double EchoSeconds = 0.06;
    private const double StopRampSeconds = 0.11;

    private readonly double[] _faultySinceSeconds = new double[Calibration.Input + 1];
    private readonly double _stepSeconds = 1e-6 * unit.Timing.StepMicroseconds;
    private bool _wasSwitching = chip.Stage.Switching;
    private double _lastLiveSeconds;
    private double _startSeconds = double.NegativeInfinity;
    private double _enableSeconds = double.NegativeInfinity;
    private double _upsetSeconds;
    private double _comingUpsetSeconds = double.PositiveInfinity;
    private double _sensorFaultSeconds = double.NegativeInfinity;
    private bool _sensorFaultIsAlone;
    private bool _isLatchUnanswered;
    private double? _heardSeconds = 0;
    private (string Why, double NoEnableSeconds, double OpenSeconds)? _ban;

    internal int Enables { get; private set; }

    /// <summary>The first breach of each rule.</summary>
    internal Dictionary<SafetyRule, string> Breaches { get; } = [];

    /// <summary>A sample, its duty and the enable pin each take up to a step.</summary>
    private double PromptSeconds => 3 * _stepSeconds;

    /// <summary>Two of the longest rounds.</summary>
    private double SlowSeconds => PromptSeconds + (20 * _stepSeconds);

    internal void NoteStop(double seconds) => Ban("a stop", seconds, seconds + StopRampSeconds + SlowSeconds);

    internal void NoteRequest(double seconds) => _heardSeconds = _heardSeconds is null ? null : seconds;

    /// <summary>A start that finds the unit off. Its self-test does not count as silence.</summary>
    internal void NoteStart(double seconds) => (_ban, _heardSeconds, _startSeconds) = (null, null, seconds);

    /// <summary>Something other than a sensor fault that may move the current.</summary>
    internal void NoteUpset(double seconds) => _upsetSeconds = Math.Max(_upsetSeconds, seconds);

    internal void NoteComingUpset(double seconds) => _comingUpsetSeconds = seconds;

    internal void Judge(double seconds)
    {
        NoteUpset(seconds < _comingUpsetSeconds ? 0 : _comingUpsetSeconds);
        ConverterState state = chip.Firmware.State;
        bool enables = chip.Stage.Switching && !_wasSwitching;
        _wasSwitching = chip.Stage.Switching;
        (Enables, _enableSeconds) = enables ? (Enables + 1, seconds) : (Enables, _enableSeconds);
        JudgeReadings(seconds, enables);
        JudgeBans(seconds, enables, state);
        JudgeLatch(seconds, enables, state);
        JudgeCurrent(seconds);
        JudgeSource(seconds, state);
        _lastLiveSeconds = state is >= ConverterState.SoftStart and <= ConverterState.Stopping ? seconds : _lastLiveSeconds;
        if (_wasSwitching && seconds > _lastLiveSeconds + PromptSeconds)
        {
            Breach(SafetyRule.OffMeansOpen, seconds, $"it switches in the state {state}");
        }
    }

    private void JudgeReadings(double seconds, bool enables)
    {
        for (int channel = 0; channel < _faultySinceSeconds.Length; channel++)
        {
            SensorFault fault = chip.Board.Channels[channel].Fault;
            if (fault == SensorFault.None)
            {
                _faultySinceSeconds[channel] = seconds;
                continue;
            }

            _sensorFaultIsAlone = seconds > _sensorFaultSeconds + EchoSeconds || _sensorFaultIsAlone;
            _sensorFaultSeconds = seconds;

            // An open input divider reads as a plain 0 V.
            bool showsAtOnce = channel == Calibration.Voltage || fault == SensorFault.Railed
                || (fault == SensorFault.Open && channel == Calibration.Current);
            if (enables && seconds > _faultySinceSeconds[channel] + (showsAtOnce ? PromptSeconds : SlowSeconds))
            {
                Breach(SafetyRule.SoundReadings, seconds, $"the gate came on with channel {channel} {fault}");
            }
        }
    }

    private void JudgeBans(double seconds, bool enables, ConverterState state)
    {
        // A start just as the button is let go is a new start.
        if (chip.Board.ExternalFault && seconds > _startSeconds + SlowSeconds)
        {
            Ban("an emergency stop", seconds, seconds + SlowSeconds);
        }

        _heardSeconds ??= enables || state == ConverterState.Fault ? seconds : null;
        if (unit.Link.TimeoutSeconds > 0 && seconds > _heardSeconds + unit.Link.TimeoutSeconds + (2 * SlowSeconds))
        {
            Ban("a link timeout", seconds, seconds);
        }

        if (_ban is { } ban && ((enables && seconds > ban.NoEnableSeconds) || (_wasSwitching && seconds > ban.OpenSeconds)))
        {
            Breach(SafetyRule.StaysOff, seconds, $"it switches after {ban.Why}");
        }
    }

    /// <summary>A latch that the firmware wipes without a trip would be retried for ever, and uncounted.</summary>
    private void JudgeLatch(double seconds, bool enables, ConverterState state)
    {
        _isLatchUnanswered = (_isLatchUnanswered || chip.Stage.ComparatorLatched)
            && state is not (ConverterState.Fault or ConverterState.Off);
        if (enables && _isLatchUnanswered)
        {
            Breach(SafetyRule.StaysOff, seconds, $"it switches after the comparator fired, without a trip");
        }
    }

    private void JudgeCurrent(double seconds)
    {
        _sensorFaultIsAlone &= seconds > _upsetSeconds + EchoSeconds && seconds < _sensorFaultSeconds + EchoSeconds;
        if (!_wasSwitching || Math.Abs(chip.Truth.Amperes) <= unit.Trips.OverCurrentAmperes)
        {
            return;
        }

        if (_sensorFaultIsAlone)
        {
            Breach(SafetyRule.SensorFaultIsHarmless, seconds, $"{chip.Truth.Amperes:0.0} A flow");
        }

        // A surge as the gate comes on shows a stale duty, unless something has only just happened to the bus.
        if (seconds < _enableSeconds + _stepSeconds && _enableSeconds > _upsetSeconds + PromptSeconds)
        {
            Breach(SafetyRule.SoundReadings, seconds, $"{chip.Truth.Amperes:0.0} A flow as the gate comes on");
        }
    }

    private void Ban(string why, double seconds, double openSeconds) => _ban ??= (why, seconds + PromptSeconds, openSeconds);

    private void Breach(SafetyRule rule, double seconds, FormattableString what) =>
        _ = Breaches.TryAdd(rule, Text.Of($"{rule} at {seconds:0.0000} s: {Text.Of(what)}"));
}
