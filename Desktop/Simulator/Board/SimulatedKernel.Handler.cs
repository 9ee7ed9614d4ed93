using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Board;

// Native/Kernel/handler.c for the simulator. A cycle is two events: the current's sample with the commands, then the
// voltage's with the law. Its ADC always answers, and a cycle that runs at all samples on time.
internal sealed partial class SimulatedKernel
{
    private const int SlowTurnCycles = 16;
    private const int DebtPerLateCycle = 16;
    private const int MostDebt = 4 * DebtPerLateCycle;
    private const int NoDuty = -1;

    private int _steps;
    private double _pwmMicroseconds;
    private double _periodMicroseconds;
    private double _cycleStartMicroseconds;
    private double _sampleMicroseconds;
    private int _leaseCycles;
    private bool _hasBus;
    private bool _hasNtc;
    private bool _hasFaultPin;
    private double _startMicroseconds;
    private double _sampleDueSeconds = double.PositiveInfinity;
    private HandlerState _handler;

    /// <summary>When the next sample is taken, or the next command arrives.</summary>
    internal double DueSeconds => _postDueSeconds < _sampleDueSeconds ? _postDueSeconds : _sampleDueSeconds;

    /// <summary>How long the chip's ADC takes. A test may slow it down.</summary>
    internal int ConversionMicroseconds { get; set; } = KernelTiming.ConversionMicroseconds(unit);

    private double DutyMicroseconds => _sampleMicroseconds + (2 * ConversionMicroseconds) + KernelTiming.LawMicroseconds;

    /// <summary>The commands are applied at the current's sample; all else reaches the pins with the duty.</summary>
    private double PinSeconds => board.SecondsAt(_startMicroseconds + (_handler.HasCurrent ? DutyMicroseconds : _sampleMicroseconds));

    private bool HasFault => _hasFaultPin && (board.ExternalFault || stage.ComparatorLatched);

    private bool IsGateWithdrawn => _gateOffs != _handler.EarlierGateOffs;

    internal void Advance(Sensed sensed)
    {
        // Joining takes the posts that were due, and the next sample may not be.
        if (_hasJustOpened && JoinAStageThatIsOn())
        {
            return;
        }

        if (_postDueSeconds <= _sampleDueSeconds)
        {
            DeliverPosts();
            return;
        }

        if (_handler.HasCurrent)
        {
            FinishCycle(sensed);
        }
        else
        {
            SampleCurrent(sensed);
        }

        PlanNextSample();
    }

    /// <summary>As if the interrupt no longer came.</summary>
    internal void Die() => _sampleDueSeconds = double.PositiveInfinity;

    /// <summary>As if the interrupt were masked for so many whole periods.</summary>
    internal void Miss(int cycles)
    {
        _startMicroseconds += cycles * _periodMicroseconds;
        _handler.MissedCycles += cycles;
        _handler.HasCurrent = false;
        PlanNextSample();
    }

    private void PlanNextSample() =>
        _sampleDueSeconds = board.SecondsAt(_startMicroseconds + _sampleMicroseconds + (_handler.HasCurrent ? ConversionMicroseconds : 0));

    /// <summary>A period begins in the middle of the low side's time.</summary>
    private double RippleAmperes(double microseconds) => board.RippleAmperes(((1 + stage.Duty) / 2) + (microseconds / _pwmMicroseconds));

    private void SampleCurrent(Sensed sensed)
    {
        _handler.CurrentCode = board.Channels[Calibration.Current].Read(sensed.Amperes + RippleAmperes(_sampleMicroseconds));
        int missed = _handler.MissedCycles;
        _handler.LateDebt = Math.Clamp(_handler.LateDebt + (missed == 0 ? -1 : missed * DebtPerLateCycle), 0, MostDebt + 1);
        _handler.UnreportedLateCycles += missed;
        _handler.MissedCycles = 0;
        ApplyCommands();
        _handler.HasCurrent = true;
    }

    private void FinishCycle(Sensed sensed)
    {
        double rippleVolts = unit.PlantFilter.EsrOhms * RippleAmperes(_sampleMicroseconds + ConversionMicroseconds);
        int voltageCode = board.Channels[Calibration.Voltage].Read(sensed.Volts + rippleVolts);
        (int dutySteps, KernelStop stop) = Control(voltageCode);
        if (stop != KernelStop.None)
        {
            Stop(stop);
        }

        if (dutySteps == NoDuty)
        {
            Law.Watch();
        }
        else
        {
            Drive(dutySteps);
        }

        long entry = ((long)((voltageCode << CodeBits) | _handler.CurrentCode) << DutyBits) | (uint)Math.Max(0, dutySteps);
        _records[_handler.Recorded % RecordCount] = new(entry, _handler.Slow, Law.Limiting, Law.ExcursionMicroseconds, Law.IntegralQ20);
        SampleForTheNextCycle(sensed);
        _handler.Recorded++;
        _handler.HasCurrent = false;
        _startMicroseconds += _periodMicroseconds;
    }

    private (int DutySteps, KernelStop Stop) Control(int voltageCode)
    {
        _handler.LeaseLeftCycles = _handler.IsRenewed ? _leaseCycles : Math.Max(0, _handler.LeaseLeftCycles - 1);
        _handler.IsRenewed = false;
        if (_handler.LeaseLeftCycles == 0 || !_handler.IsRunning)
        {
            return (NoDuty, _handler.IsGateWanted ? KernelStop.Lease : KernelStop.None);
        }

        int dutySteps = Law.Step(_handler.CurrentCode, voltageCode, _handler.Slow.Input);
        bool isBraked = _handler.IsGateWanted && HasMetAFault();
        return dutySteps < 0 ? (NoDuty, isBraked ? KernelStop.BrakeOutOfRange : KernelStop.OutOfRange)
            : isBraked ? (NoDuty, KernelStop.Brake)
            : _handler.IsGateWanted && _handler.LateDebt > MostDebt ? (NoDuty, KernelStop.Late)
            : (dutySteps, KernelStop.None);
    }

    /// <summary>With the gate on, a pulse that is long over still counts, unless the interpreter has braked too.</summary>
    private bool HasMetAFault()
    {
        board.SawFaultPulse &= _handler.IsGateOn;
        return HasFault || (_hasFaultPin && board.SawFaultPulse && !IsGateWithdrawn);
    }

    private void Drive(int dutySteps)
    {
        double loadMicroseconds = _periodMicroseconds * Math.Ceiling(DutyMicroseconds / _periodMicroseconds);
        stage.SetDuty((double)dutySteps / _steps, board.SecondsAt(_startMicroseconds + loadMicroseconds));
        stage.Beat(PinSeconds);
        if (_handler.IsGateWanted && !_handler.IsGateOn && !IsGateWithdrawn)
        {
            _handler.IsGateOn = true;
            stage.SetEnable(true, PinSeconds);
        }
    }

    private void OpenSwitches()
    {
        stage.SetEnable(false, PinSeconds);
        (_handler.IsGateOn, _handler.IsGateWanted) = (false, false);
    }

    private void Stop(KernelStop cause)
    {
        OpenSwitches();
        stage.LeaseLapsed = cause == KernelStop.Lease;
        (_handler.IsRunning, _handler.Stop, _handler.StoppedAt) = (false, cause, _handler.Recorded);
        _handler.Stops++;
    }

    private void SampleForTheNextCycle(Sensed sensed)
    {
        long turn = _handler.Recorded % SlowTurnCycles;
        if (turn == 1 && _hasBus)
        {
            _handler.Slow.Bus = board.ConvertBus();
        }
        else if (turn == 3 && _hasNtc)
        {
            _handler.Slow.Temperature = board.ConvertTemperature();
        }
        else
        {
            _handler.Slow.Input = board.Channels[Calibration.Input].Read(sensed.InputVolts);
        }
    }

    /// <summary>What the handler carries from cycle to cycle. Opening the kernel clears all of it.</summary>
    private struct HandlerState
    {
        internal long Recorded;
        internal bool HasCurrent;
        internal int CurrentCode;
        internal SlowCodes Slow;
        internal bool IsRenewed;
        internal int LeaseLeftCycles;
        internal int MissedCycles;
        internal int UnreportedLateCycles;
        internal int LateDebt;
        internal bool IsRunning;
        internal bool IsGateWanted;
        internal bool IsGateOn;

        /// <summary>The count of gate-offs when the wanted gate-on was given.</summary>
        internal int EarlierGateOffs;
        internal int Stops;
        internal long StoppedAt;
        internal KernelStop Stop;
    }
}
