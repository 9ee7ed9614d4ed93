using Plugbuck.Design.Model;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Board;

/// <summary>
/// One unit's half bridge, body diodes and input rail, with the two circuits that guard it without the firmware's help.
/// The heartbeat circuit lets the driver run only while edges keep coming. The comparator latches it off, and pulls the
/// fault input, until the enable goes low.
/// </summary>
internal sealed class PowerStage
{
    private const double DiodeVolts = 0.7;

    private readonly Circuit _circuit;
    private readonly int _index;
    private readonly Filter _filter;
    private readonly InputSource _source;
    private readonly bool _sourceIsStiff;
    private readonly double _heartbeatSeconds;
    private readonly Queue<(double Seconds, double Duty)> _pendingDuties = new(4);
    private double _sourceVolts;
    private bool _sourceLost;
    private bool _enable;
    private double _enableSeconds;
    private double _lastBeatSeconds = double.NegativeInfinity;

    internal PowerStage(Circuit circuit, Unit unit, int index)
    {
        (_circuit, _index, _filter, _source) = (circuit, index, unit.PlantFilter, unit.Source);
        _sourceIsStiff = unit.Source is { CanSink: true, ResistanceOhms: 0 };
        _sourceVolts = InputVolts = unit.Source.Volts;
        _heartbeatSeconds =
            unit.Safeguards.HeartbeatPeriods > 0 ? unit.Safeguards.HeartbeatPeriods * unit.Timing.PeriodSeconds : double.PositiveInfinity;
        ComparatorAmperes = unit.Safeguards.ComparatorAmperes > 0 ? unit.Safeguards.ComparatorAmperes : double.PositiveInfinity;
    }

    internal double InputVolts { get; private set; }

    /// <summary>The PWM output, which runs on whether or not the driver does.</summary>
    internal double Duty { get; private set; }

    /// <summary>False means that both switches are open.</summary>
    internal bool Switching { get; private set; }

    internal double ComparatorAmperes { get; }

    internal bool ComparatorLatched { get; private set; }

    /// <summary>True while the heartbeat circuit overrules the enable.</summary>
    internal bool HeartbeatLost { get; private set; }

    /// <summary>Until this time the stage changes nothing unless the comparator fires, so <see cref="Drive"/> may be skipped.</summary>
    internal double DueSeconds { get; private set; }

    internal void SetDuty(double duty, double atSeconds)
    {
        _pendingDuties.Enqueue((atSeconds, duty));
        DueSeconds = Math.Min(DueSeconds, atSeconds);
    }

    internal void Beat(double atSeconds) => _lastBeatSeconds = atSeconds;

    internal void SetEnable(bool enable, double atSeconds)
    {
        if (enable != _enable)
        {
            (_enable, _enableSeconds, DueSeconds) = (enable, atSeconds, 0);
        }

        ComparatorLatched &= enable;
    }

    internal void SetSourceVolts(double volts) => (_sourceVolts, DueSeconds) = (volts, 0);

    internal void SetSourceLost(bool lost) => (_sourceLost, DueSeconds) = (lost, 0);

    /// <summary>Starts in mid-operation, with the rail sagged by the given current.</summary>
    internal void AssumeSwitching(double outputVolts, double amperes)
    {
        for (int iteration = 0; iteration < 20; iteration++)
        {
            Duty = Math.Clamp(outputVolts / InputVolts, 0, 1);
            InputVolts = Math.Max(1, _sourceVolts - (_source.ResistanceOhms * Duty * amperes));
        }

        (_enable, _enableSeconds, _lastBeatSeconds, Switching) = (true, double.NegativeInfinity, 0, true);
    }

    /// <summary>Sets what the circuit sees of this unit during the coming step.</summary>
    internal void Drive(double fromSeconds, double seconds)
    {
        double amperes = _circuit.Amperes(_index);
        double duty = AverageDuty(fromSeconds, seconds);
        bool enablePending = _enableSeconds > fromSeconds + (seconds / 2);
        bool enabled = enablePending ? Switching : _enable;
        ComparatorLatched |= enabled && _enable && Math.Abs(amperes) > ComparatorAmperes;
        HeartbeatLost = enabled && fromSeconds - _lastBeatSeconds > _heartbeatSeconds;
        Switching = enabled && !HeartbeatLost && !ComparatorLatched;
        _circuit.SetBridgeOpen(_index, !Switching);
        if (!Switching)
        {
            amperes = _circuit.State[_index] = DiodeAmperes(amperes, seconds);
        }

        bool railIsStiff = UpdateRail(Switching ? duty * amperes : Math.Min(amperes, 0), seconds);
        _circuit.DriveVolts[_index] = duty * InputVolts;
        _circuit.HeldVolts[_index] = Duty * InputVolts;
        DueSeconds =
            !Switching || enablePending || !railIsStiff
                ? 0
                : Math.Min(
                    _lastBeatSeconds + _heartbeatSeconds,
                    _pendingDuties.Count > 0 ? _pendingDuties.Peek().Seconds : double.PositiveInfinity);
    }

    private double AverageDuty(double fromSeconds, double seconds)
    {
        double average = Duty;
        while (_pendingDuties.TryPeek(out (double Seconds, double Duty) next) && next.Seconds < fromSeconds + seconds)
        {
            average += (next.Duty - Duty) * Math.Min(1, (fromSeconds + seconds - next.Seconds) / seconds);
            Duty = _pendingDuties.Dequeue().Duty;
        }

        return average;
    }

    /// <summary>Forward current freewheels through the low diode; reverse current flows into the rail through the high one.</summary>
    private double DiodeAmperes(double amperes, double seconds)
    {
        double inertiaOhms = _filter.InductanceHenries / seconds;
        double freeVolts = (inertiaOhms * amperes) - _circuit.Volts[_index];
        double forward = Math.Max(0, freeVolts - DiodeVolts);
        double reverse = Math.Min(0, freeVolts + InputVolts + DiodeVolts);
        return (forward + reverse) / (inertiaOhms + _filter.ResistanceOhms);
    }

    /// <summary>Returns true if the rail cannot move.</summary>
    private bool UpdateRail(double drawnAmperes, double seconds)
    {
        if (!_sourceLost && _sourceIsStiff)
        {
            InputVolts = _sourceVolts;
            return true;
        }

        double unfedVolts = InputVolts - (drawnAmperes * seconds / _source.CapacitanceFarads);
        bool feeds = !_sourceLost && (_source.CanSink || unfedVolts < _sourceVolts);
        double pull = feeds ? seconds / (seconds + (_source.ResistanceOhms * _source.CapacitanceFarads)) : 0;
        InputVolts = Math.Max(0, double.Lerp(unfedVolts, _sourceVolts, pull));
        return false;
    }
}
