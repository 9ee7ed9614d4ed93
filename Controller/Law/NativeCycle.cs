using Plugbuck.Controller.Supervision;
using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Law;

/// <summary>The native engine. The cycle runs in the kernel; each step renews its lease, and collects what it has done.</summary>
internal sealed class NativeCycle : ControlCycle
{
    internal readonly IKernel Kernel;

    /// <summary>Why the last step was not healthy, or none if its newest sample tells.</summary>
    internal FaultCause Cause;

    // Samples 50 us apart share some of their noise.
    private const int StillCyclesPerReading = 2;

    // The limit holds an overload well under this, and an emergency stop only lowers the current.
    private const int SurgePercentOfLimit = 125;

    // More than a full load takes from the capacitor in the one cycle that can follow a stop.
    private const int CollapsePartsOfNominal = 4;
    private const int IdlePartsOfLimit = 8;

    private readonly int[] _status;
    private readonly Scope _scope;
    private readonly OutputStage _output;
    private readonly TimingLog _timing;
    private int[] _settings;
    private int _highestInputCode;
    private int _mostStillCycles;
    private int _currentZeroMilliamps;
    private bool _wasSilent;

    internal NativeCycle(IKernel kernel, Scope scope, OutputStage output, TimingLog timing)
    {
        Kernel = kernel;
        _status = kernel.Status;
        _scope = scope;
        _output = output;
        _timing = timing;
    }

    internal override long IntegralQ20 => ((long)_status[KernelStatus.IntegralHigh] << 32) | (uint)_status[KernelStatus.IntegralLow];

    /// <summary>The kernel has the settings already, since it is opened with the wiring.</summary>
    internal override void Configure(int[] settings)
    {
        StepMicroseconds = settings[Setting.SupervisionMicroseconds];
        ExcursionMicroseconds = _currentZeroMilliamps = 0;
        _wasSilent = false;
        _settings = settings;

        // A blind current limit runs away at this rate long before the rounds find its sensor frozen.
        _mostStillCycles = settings[Setting.FrozenReadings] == 0 ? int.MaxValue : StillCyclesPerReading * settings[Setting.FrozenReadings];
        _highestInputCode = Calibration.HighRailCode;
        while (Calibration.Convert(settings, Calibration.Input, _highestInputCode) > settings[Setting.InputMaxMillivolts])
        {
            _highestInputCode--;
        }
    }

    internal override void SetCurrentZero(int milliamps) =>
        Kernel.Post(KernelCommand.SetCurrentZero, _currentZeroMilliamps = milliamps, 0, 0, 0);

    internal override void SetInput(int millivolts, int code, int liftedMillivolts) =>
        Kernel.Post(KernelCommand.SetInput, millivolts, code, liftedMillivolts, 0);

    internal override void SetDutyCeiling(int steps) => Kernel.Post(KernelCommand.SetDutyCeiling, steps, 0, 0, 0);

    internal override void SetCurrentLimits(int forwardMilliamps, int reverseMilliamps, int lossMillivolts, int noiseMilliamps) =>
        Kernel.Post(KernelCommand.SetCurrentLimits, forwardMilliamps, reverseMilliamps, lossMillivolts, noiseMilliamps);

    internal override void AllowExcursionsUpTo(int microseconds) => Kernel.Post(KernelCommand.AllowExcursions, microseconds, 0, 0, 0);

    internal override void Follow() => Kernel.Post(KernelCommand.Follow, 0, 0, 0, 0);

    internal override void Regulate(int referenceMillivolts, int outputMillivolts, int milliamps) =>
        Kernel.Post(KernelCommand.Regulate, referenceMillivolts, outputMillivolts, milliamps, 0);

    internal override void MoveReference(int millivolts) => Kernel.Post(KernelCommand.MoveReference, millivolts, 0, 0, 0);

    internal override void ClearIntegral() => Kernel.Post(KernelCommand.ClearIntegral, 0, 0, 0, 0);

    internal override CycleOutcome Step(int nowMicroseconds)
    {
        KernelStop stop = Collect(true);
        DelayMicroseconds = _status[KernelStatus.DelayMicroseconds];
        _timing.Overruns += _status[KernelStatus.LateCycles];

        // A step that comes early, after a late one, may find nothing new; two in a row cannot.
        bool silent = _status[KernelStatus.Cycles] == 0;
        Cause = stop switch
        {
            KernelStop.None when silent && _wasSilent => FaultCause.KernelStalled,
            KernelStop.None when _status[KernelStatus.StillCycles] > _mostStillCycles && _output.Switching => FaultCause.CurrentSensor,
            KernelStop.None when InputCode > _highestInputCode && IsPumpingItsInput() => FaultCause.InputHigh,
            KernelStop.None or KernelStop.OutOfRange => FaultCause.None,
            KernelStop.Lease or KernelStop.Late => FaultCause.MissedDeadline,
            KernelStop.BrakeOutOfRange when !Restart.Lists(_settings, FaultCause.Comparator) => FaultCause.None,
            KernelStop.Brake or KernelStop.BrakeOutOfRange => WasTheComparator() ? FaultCause.Comparator : FaultCause.External,
            _ => FaultCause.KernelStalled,
        };
        _wasSilent = silent;
        return stop == KernelStop.None && Cause == FaultCause.None ? CycleOutcome.Healthy : CycleOutcome.OutOfRange;
    }

    internal override void Watch()
    {
        DelayMicroseconds = 0;
        _ = Collect(false);
    }

    /// <summary>
    /// The brake has lowered the enable, and so cleared the latch, long before this looks. A short emergency stop leaves the
    /// line just as high, so the cycles up to the brake must also show a surge, or a bus that collapsed under a working bridge.
    /// </summary>
    private bool WasTheComparator()
    {
        int[] settings = _settings;
        int peakMilliamps = 0;
        for (int age = 0; age < ShortestHistory; age++)
        {
            int milliamps = MilliampsAt(age);
            milliamps = milliamps < 0 ? -milliamps : milliamps;
            peakMilliamps = milliamps > peakMilliamps ? milliamps : peakMilliamps;
        }

        int limitMilliamps = settings[Setting.CurrentLimitMilliamps];
        bool surged = peakMilliamps > limitMilliamps * SurgePercentOfLimit / 100;
        bool collapsed = MillivoltsAt(ShortestHistory - 1) - MillivoltsAt(0) > settings[Setting.NominalMillivolts] / CollapsePartsOfNominal
            && peakMilliamps > limitMilliamps / IdlePartsOfLimit;
        return _output.Switching && _status[KernelStatus.FaultInput] == 0 && (surged || collapsed);
    }

    private int MilliampsAt(int age) =>
        Calibration.Convert(_settings, Calibration.Current, (int)(Recent(age) >> DutyBits) & CodeMask) - _currentZeroMilliamps;

    private int MillivoltsAt(int age) => Calibration.Convert(_settings, Calibration.Voltage, (int)(Recent(age) >> (DutyBits + CodeBits)));

    /// <summary>The rail of a unit that sinks rises by volts in a round, so this is asked in every step.</summary>
    private bool IsPumpingItsInput()
    {
        return _output.Switching
            && InputCode < Calibration.HighRailCode
            && MilliampsAt(0) < -(_settings[Setting.CurrentLimitMilliamps] / Protection.SinkingPartsOfLimit);
    }

    private KernelStop Collect(bool run)
    {
        int[] status = _status;
        status[KernelStatus.Newest] = Newest;
        KernelStop stop = Kernel.Exchange(run, History);
        if (status[KernelStatus.Cycles] != 0)
        {
            Newest = status[KernelStatus.Newest];
            InputCode = status[KernelStatus.InputCode];
            Limiting = status[KernelStatus.Limiting];
            ExcursionMicroseconds = status[KernelStatus.ExcursionMicroseconds];
            _scope.KeepUpWith(Kernel);
        }

        return stop;
    }
}
