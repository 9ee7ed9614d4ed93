using Plugbuck.Hal;
using Plugbuck.Protocol;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Board;

/// <summary>Native/Kernel/port.c for the simulator: the interpreter's side of the kernel. .ci/native holds it equal to the C.</summary>
internal sealed partial class SimulatedKernel(SimulatedBoard board, PowerStage stage, Unit unit) : IKernel
{
    private const int RecordCount = 256;
    private const int MostCollected = 128;
    private const int MostWaiting = RecordCount * 3 / 4;
    private const int LeasePeriods = 4;
    private const int FirstReadingCycles = 6;
    private const int DutyBits = 16;
    private const int CodeBits = 12;

    private readonly Record[] _records = new Record[RecordCount];
    private bool _isOpen;
    private bool _runSent;
    private long _collected;
    private int _seenStops;

    public int[] Status { get; } = new int[KernelStatus.Count];

    /// <summary>The C# cycle, which the tests hold equal to the C one.</summary>
    internal ILawProbe Law { get; set; } = null!;

    public bool Open(int[] settings)
    {
        Close();
        Law.Configure(settings);
        _steps = SettingsRules.WiringOf(settings).PwmSteps;
        _pwmMicroseconds = 1e6 * _steps / Wiring.NativeClockHertz;
        _periodMicroseconds = _pwmMicroseconds * Math.Round(settings[Setting.PeriodMicroseconds] / _pwmMicroseconds);
        _cycleStartMicroseconds = settings[Setting.CycleStartNanoseconds] * 1e-3;
        _sampleMicroseconds = _cycleStartMicroseconds + (settings[Setting.SampleNanoseconds] * 1e-3);
        _leaseCycles = LeasePeriods * settings[Setting.SupervisionMicroseconds] / settings[Setting.PeriodMicroseconds];
        (_hasBus, _hasNtc) = (settings[Setting.BusPin] != Wiring.NoPin, settings[Setting.TemperaturePin] != Wiring.NoPin);
        _hasFaultPin = settings[Setting.FaultPin] != Wiring.NoPin;
        (_isOpen, _hasJustOpened, _runSent, _collected, _seenStops, _handler) = (true, true, false, 0, 0, default);
        for (int cycle = 0; cycle < FirstReadingCycles; cycle++)
        {
            SampleCurrent(board.Sensed);
            FinishCycle(board.Sensed);
        }

        _startMicroseconds = board.Microseconds;
        PlanNextSample();
        return true;
    }

    public KernelStop Exchange(bool run, long[] history)
    {
        board.ThrowIfBroken();
        if (!_isOpen)
        {
            return KernelStop.Stalled;
        }

        _handler.IsRenewed = true;
        if (_handler.Recorded - _collected > MostWaiting)
        {
            _collected = _handler.Recorded - MostCollected;
        }

        long end = Math.Min(_handler.Recorded, _collected + MostCollected);
        KernelStop stop = KernelStop.None;
        if (_handler.Stops != _seenStops && end > _handler.StoppedAt)
        {
            // A stop whose cycle the ring has lost is still reported.
            end = _handler.StoppedAt >= _collected ? _handler.StoppedAt + 1 : end;
            (stop, _seenStops, _runSent) = (_handler.Stop, _handler.Stops, false);
        }
        else if (run != _runSent && !(run && QueueIsFull))
        {
            _runSent = run;
            Post(KernelCommand.Run, run ? 1 : 0, 0, 0, 0);
        }

        Collect(end, history);
        return stop;
    }

    public int Find(long[] history, int newest, int cycles, int shift, int level, bool above)
    {
        for (int age = cycles - 1; age >= 0; age--)
        {
            int code = (int)(history[(newest + history.Length - age) % history.Length] >> shift) & (Calibration.Codes - 1);
            if (above ? code > level : code < level)
            {
                return age;
            }
        }

        return -1;
    }

    internal void Close()
    {
        if (_isOpen)
        {
            stage.SetEnable(false, board.NowSeconds);
        }

        (_isOpen, _hasOverflowed, stage.LeaseLapsed) = (false, false, false);
        _sampleDueSeconds = _postDueSeconds = double.PositiveInfinity;
        _posts.Clear();
        _commands.Clear();
    }

    private static int CurrentCodeOf(long entry) => (int)(entry >> DutyBits) & (Calibration.Codes - 1);

    private void Collect(long end, long[] history)
    {
        int[] status = Status;
        (status[KernelStatus.Cycles], status[KernelStatus.DelayMicroseconds]) = ((int)(end - _collected), 0);
        (status[KernelStatus.LateCycles], _handler.UnreportedLateCycles) = (_handler.UnreportedLateCycles, 0);
        status[KernelStatus.FaultInput] = HasFault ? 1 : 0;
        if (end == _collected)
        {
            return;
        }

        for (; _collected < end; _collected++)
        {
            long entry = _records[_collected % RecordCount].Entry;
            int code = CurrentCodeOf(entry);
            bool isStill = code == CurrentCodeOf(history[status[KernelStatus.Newest]])
                && code is > Calibration.LowRailCode and < Calibration.HighRailCode;
            status[KernelStatus.StillCycles] = isStill ? (int)Math.Min(status[KernelStatus.StillCycles] + 1L, int.MaxValue) : 0;
            status[KernelStatus.Newest] = (status[KernelStatus.Newest] + 1) % history.Length;
            history[status[KernelStatus.Newest]] = entry;
        }

        Record newest = _records[(end - 1) % RecordCount];
        status[KernelStatus.DelayMicroseconds] = (int)Math.Ceiling(DutyMicroseconds - _cycleStartMicroseconds - 1e-9);
        (status[KernelStatus.InputCode], status[KernelStatus.BusCode], status[KernelStatus.TemperatureCode]) = newest.Slow;
        (status[KernelStatus.Limiting], status[KernelStatus.ExcursionMicroseconds]) = (newest.Limiting, newest.ExcursionMicroseconds);
        (status[KernelStatus.IntegralHigh], status[KernelStatus.IntegralLow]) = ((int)(newest.IntegralQ20 >> 32), (int)newest.IntegralQ20);
    }

    private record struct SlowCodes(int Input, int Bus, int Temperature);

    private readonly record struct Record(long Entry, SlowCodes Slow, int Limiting, int ExcursionMicroseconds, long IntegralQ20);
}
