using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Hal;

namespace Plugbuck.Controller.Supervision;

/// <summary>The measurements that the slow work shares. Fields, not properties: each getter would be a call.</summary>
internal sealed class Readings
{
    /// <summary>The smoothed values are sums over about 2^4 rounds.</summary>
    internal const int SmoothingBits = 4;

    internal int CycleMicroseconds;
    internal int CurrentCode;
    internal int VoltageCode;
    internal int InputCode;
    internal int BusCode;
    internal int DutySteps;

    /// <summary>The sum of the two duties that drove the filter during the period before the newest sample.</summary>
    internal int TwiceAppliedSteps;
    internal int PreviousCodes;
    internal int Milliamps;
    internal int Millivolts;
    internal int InputMillivolts;
    internal int SmoothMilliampsQ4;
    internal int SmoothMillivoltsQ4;
    internal int SmoothInputMillivoltsQ4;
    internal int SmoothBusMillivoltsQ4;
    internal int CurrentZeroMilliamps;
    internal bool HasContactor;

    private readonly IConverterBoard _board;
    private readonly ControlLoop _loop;
    private int[] _settings;

    internal Readings(IConverterBoard board, ControlLoop loop)
    {
        _board = board;
        _loop = loop;
    }

    internal void Configure(int[] settings)
    {
        _settings = settings;
        HasContactor = settings[Setting.ContactorPin] != Wiring.NoPin;
        CurrentZeroMilliamps = 0;
    }

    /// <summary>Converts the newest cycle's samples.</summary>
    internal void TakeNewestCycle()
    {
        ControlLoop loop = _loop;
        long[] history = loop.History;
        int index = loop.Newest;
        long entry = history[index];
        long previous = history[index = (index == 0 ? history.Length : index) - 1];
        long oldest = history[(index == 0 ? history.Length : index) - 1];
        int codes = (int)(entry >> ControlLoop.DutyBits);
        CycleMicroseconds = loop.DeadlineMicroseconds;
        DutySteps = (int)(entry & ControlLoop.DutyMask);
        TwiceAppliedSteps = (int)((previous + oldest) & ControlLoop.DutyMask);
        PreviousCodes = (int)(previous >> ControlLoop.DutyBits);
        CurrentCode = codes & ControlLoop.CodeMask;
        VoltageCode = codes >> ControlLoop.CodeBits;
        Milliamps = Calibration.Convert(_settings, Calibration.Current, CurrentCode) - CurrentZeroMilliamps;
        Millivolts = Calibration.Convert(_settings, Calibration.Voltage, VoltageCode);
        SmoothMilliampsQ4 += Milliamps - (SmoothMilliampsQ4 >> SmoothingBits);
        SmoothMillivoltsQ4 += Millivolts - (SmoothMillivoltsQ4 >> SmoothingBits);
    }

    /// <summary>Samples the input voltage, and the bus beyond the contactor, and tells the law what to divide by.</summary>
    internal void SampleSlowSensors()
    {
        InputCode = _board.SampleInput();
        int millivolts = Calibration.Convert(_settings, Calibration.Input, InputCode);
        InputMillivolts = millivolts;

        // Noise on the divisor reaches the output, so it is smoothed; a sag beyond the noise is followed at once.
        int smooth = SmoothInputMillivoltsQ4 >> SmoothingBits;
        int gap = millivolts - smooth;
        int band = _settings[Setting.InputMaxMillivolts] >> 7;
        if (gap > band || gap < -band)
        {
            SmoothInputMillivoltsQ4 = millivolts << SmoothingBits;
        }
        else
        {
            SmoothInputMillivoltsQ4 += gap;
        }

        smooth = SmoothInputMillivoltsQ4 >> SmoothingBits;
        int least = _settings[Setting.InputMinMillivolts];
        _loop.SetInput(smooth > least ? smooth : least);

        if (HasContactor)
        {
            BusCode = _board.SampleBus();
            SmoothBusMillivoltsQ4 += Calibration.Convert(_settings, Calibration.Bus, BusCode) - (SmoothBusMillivoltsQ4 >> SmoothingBits);
        }
    }
}
