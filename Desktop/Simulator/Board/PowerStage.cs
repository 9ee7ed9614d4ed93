using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Board;

/// <summary>
/// One unit's half bridge and body diodes, with the circuits that guard it without the firmware's help.
/// The heartbeat circuit lets the driver run only while edges keep coming. The pulse limit opens both switches for the rest of
/// a PWM period. The comparator latches the driver off, and pulls the fault input, until the enable goes low.
/// </summary>
internal sealed class PowerStage
{
    internal const double DiodeVolts = 0.7;

    private readonly Circuit _circuit;
    private readonly int _index;
    private readonly Filter _filter;
    private readonly double _leastInputVolts;
    private readonly double _heartbeatPeriods;
    private readonly double _deadShare;
    private readonly double _pwmHertz;
    private readonly double _saturationAmperes;
    private readonly bool _hasRipple;
    private readonly PulseCutter? _cutter;
    private readonly Queue<(double Seconds, double Duty)> _pendingDuties = new(4);
    private double _heartbeatSeconds;
    private bool _enable;
    private double _enableSeconds;
    private double _lastBeatSeconds = double.NegativeInfinity;

    internal PowerStage(Circuit circuit, Unit unit, int index, bool ripple)
    {
        (_circuit, _index, _filter) = (circuit, index, unit.PlantFilter);
        Rail = new(unit.Source with { CapacitanceFarads = unit.ActualInputFarads ?? unit.Source.CapacitanceFarads });
        _leastInputVolts = unit.LeastInputVolts;
        (_pwmHertz, _deadShare, _hasRipple) = (unit.Wiring.PwmHertz, unit.DeadTimeSeconds * unit.Wiring.PwmHertz, ripple);
        _saturationAmperes = unit.SaturationAmperes ?? 0;
        _cutter = unit.Safeguards.PulseLimit is { } limit ? new(limit, circuit, unit, index) : null;
        _heartbeatPeriods = unit.Safeguards.HeartbeatPeriods > 0 ? unit.Safeguards.HeartbeatPeriods : double.PositiveInfinity;
        FitHeartbeatTo(unit.Timing);
        ComparatorAmperes = unit.Safeguards.ComparatorAmperes > 0 ? unit.Safeguards.ComparatorAmperes : double.PositiveInfinity;
    }

    internal InputRail Rail { get; }

    internal double InputVolts => Rail.Volts;

    /// <summary>The PWM output, which runs on whether or not the driver does.</summary>
    internal double Duty { get; private set; }

    /// <summary>False means that both switches are open.</summary>
    internal bool Switching { get; private set; }

    internal double ComparatorAmperes { get; }

    /// <summary>True while the pulse limit, not the duty, decides the current.</summary>
    internal bool CutsPulses => _cutter is { Cuts: true };

    /// <summary>The share of a period for which the switch node is high.</summary>
    internal double BridgeDuty => CutsPulses ? _cutter!.Duty : Duty;

    /// <summary>From the mean to the peak of the inductor's triangle.</summary>
    internal double RippleAmperes => _hasRipple && Switching ? TriangleAmperes : 0;

    private double TriangleAmperes => SwingAmperes * BridgeDuty * (1 - BridgeDuty) / 2;

    private double SwingAmperes => InputVolts / (_circuit.Henries(_index) * _pwmHertz);

    internal bool ComparatorLatched { get; private set; }

    /// <summary>True from when the kernel gives up on the interpreter until that speaks again.</summary>
    internal bool LeaseLapsed { get; set; }

    /// <summary>True while the heartbeat circuit, or the kernel's lease, overrules the interpreter.</summary>
    internal bool HeartbeatLost { get; private set; }

    /// <summary>Until this time the stage changes nothing while its current is quiet, so <see cref="Drive"/> may be skipped.</summary>
    internal double DueSeconds { get; private set; }

    /// <summary>The mean current from which neither the comparator nor, within a step, the pulse limit can be reached.</summary>
    internal double QuietAmperes(double stepSeconds) => Math.Min(
        ComparatorAmperes - (SwingAmperes / 8),
        _cutter?.Limit.UntouchedAmperes(SwingAmperes) - (SwingAmperes * _pwmHertz * stepSeconds) ?? double.PositiveInfinity);

    internal void SetDuty(double duty, double atSeconds)
    {
        _pendingDuties.Enqueue((atSeconds, duty));
        DueSeconds = Math.Min(DueSeconds, atSeconds);
    }

    internal void FitHeartbeatTo(Timing timing) => _heartbeatSeconds = _heartbeatPeriods * timing.PeriodSeconds;

    internal void Beat(double atSeconds) => _lastBeatSeconds = atSeconds;

    internal void SetEnable(bool enable, double atSeconds)
    {
        if (enable != _enable)
        {
            (_enable, _enableSeconds, DueSeconds) = (enable, atSeconds, 0);
        }

        ComparatorLatched &= enable;
    }

    internal void SetSourceVolts(double volts)
    {
        Rail.SetSourceVolts(volts);
        DueSeconds = 0;
    }

    internal void SetSourceLost(bool lost) => (Rail.IsLost, DueSeconds) = (lost, 0);

    /// <summary>Starts in mid-operation, with the rail sagged by the given current.</summary>
    internal void AssumeSwitching(double outputVolts, double amperes)
    {
        // The dead time's share depends on the ripple, and so on the duty.
        Rail.AssumeGiving(outputVolts * amperes, _leastInputVolts);
        for (int iteration = 0; iteration < 20; iteration++)
        {
            Duty = Math.Clamp((outputVolts / InputVolts) + DeadDuty(amperes, 0), 0, 1);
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
        ComparatorLatched |= enabled && _enable && PeakAmperes(amperes) > ComparatorAmperes;
        HeartbeatLost = LeaseLapsed || (enabled && fromSeconds - _lastBeatSeconds > _heartbeatSeconds);
        Switching = enabled && !HeartbeatLost && !ComparatorLatched;
        _circuit.SetBridgeOpen(_index, !Switching);
        if (!Switching)
        {
            amperes = _circuit.State[_index] = DiodeAmperes(amperes, seconds);
        }

        if (_saturationAmperes > 0)
        {
            // It loses 30 % at the stated current, and never more than 90 %.
            _circuit.SetHenries(_index, _filter.InductanceHenries / Math.Min(10, 1 + (3 * Math.Pow(amperes / _saturationAmperes, 4) / 7)));
        }

        duty = Math.Max(0, duty - DeadDuty(amperes, seconds));
        if (Switching && InputVolts > 0)
        {
            _cutter?.Follow(duty, hasEdges: Duty is > 0 and < 1, InputVolts, seconds);
        }
        else
        {
            _cutter?.Rest();
        }

        duty = CutsPulses ? _cutter!.Duty : duty;
        Rail.Advance(Switching ? duty * amperes : Math.Min(amperes, 0), fromSeconds, seconds);
        _circuit.DriveVolts[_index] = CutsPulses ? _cutter!.DriveVolts : duty * InputVolts;
        _circuit.HeldVolts[_index] = Duty * InputVolts;
        DueSeconds =
            !Switching || _cutter is { IsTouched: true } || enablePending || !Rail.StandsStill || _deadShare > 0 || _saturationAmperes > 0
                ? 0
                : Math.Min(
                    _lastBeatSeconds + _heartbeatSeconds,
                    _pendingDuties.Count > 0 ? _pendingDuties.Peek().Seconds : double.PositiveInfinity);
    }

    private double PeakAmperes(double amperes) =>
        CutsPulses ? _cutter!.PeakAmperes(RippleAmperes, InputVolts) : Math.Abs(amperes) + RippleAmperes;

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

    /// <summary>The duty that dead time takes. While the ripple reverses the current in every period, its two edges cancel.</summary>
    private double DeadDuty(double amperes, double stepSeconds)
    {
        if (_deadShare == 0)
        {
            return 0;
        }

        // The change must take longer than a step, or the steps would chatter across it.
        double widthAmperes = Math.Max(TriangleAmperes, 2 * _deadShare * InputVolts * stepSeconds / _circuit.Henries(_index));
        return _deadShare * Math.Sign(amperes) * Math.Clamp((Math.Abs(amperes) - (TriangleAmperes / 2)) / (widthAmperes + 1e-9), 0, 1);
    }

    /// <summary>Forward current freewheels through the low diode; reverse current flows into the rail through the high one.</summary>
    private double DiodeAmperes(double amperes, double seconds)
    {
        double inertiaOhms = _circuit.Henries(_index) / seconds;
        double freeVolts = (inertiaOhms * amperes) - _circuit.Volts[_index];
        double forward = Math.Max(0, freeVolts - DiodeVolts);
        double reverse = Math.Min(0, freeVolts + InputVolts + DiodeVolts);
        return (forward + reverse) / (inertiaOhms + _filter.ResistanceOhms);
    }
}
