using Plugbuck.Controller.Law;
using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>The measurements that the slow work shares. Fields, not properties: each getter would be a call.</summary>
internal sealed class Readings
{
    /// <summary>The smoothed values are sums over about 2^4 rounds.</summary>
    internal const int SmoothingBits = 4;

    internal readonly SensorWatch CurrentSensor = new(Calibration.Current);
    internal readonly SensorWatch VoltageSensor = new(Calibration.Voltage);
    internal readonly SensorWatch InputSensor = new(Calibration.Input);
    internal readonly SensorWatch BusSensor = new(Calibration.Bus);

    internal int CurrentCode;
    internal int VoltageCode;
    internal int InputCode;
    internal int BusCode;
    internal int DutySteps;
    internal int PwmSteps;

    /// <summary>The sum of the two duties that drove the filter during the period before the newest sample.</summary>
    internal int TwiceAppliedSteps;
    internal int PreviousDutySteps;
    internal int PreviousCodes;

    /// <summary>True if the cycle has ridden through a sample since the round before.</summary>
    internal bool Disturbed;
    internal int Milliamps;
    internal int Millivolts;
    internal int InputMillivolts;
    internal int SmoothMilliampsQ4;
    internal int SmoothMillivoltsQ4;
    internal int SmoothInputMillivoltsQ4;
    internal int SmoothBusMillivoltsQ4;

    /// <summary>How many of the sum's 2^4 rounds a new input counts for.</summary>
    internal int InputWeight;

    /// <summary>On a soft source, an output over this has just risen past V*, which a battery's would not.</summary>
    internal int LiftedMillivolts;
    internal int CurrentZeroMilliamps;
    internal bool HasContactor;

    private const int VoltageShift = ControlCycle.DutyBits + ControlCycle.CodeBits;

    private readonly IConverterBoard _board;
    private readonly EngineInUse _engine;
    private int[] _settings;
    private int _inputJumpCodes;
    private int _smoothInputCodeQ4;
    private int _excursionMicroseconds;

    internal Readings(IConverterBoard board, EngineInUse engine)
    {
        _board = board;
        _engine = engine;
    }

    internal void Configure(int[] settings)
    {
        _settings = settings;
        HasContactor = settings[Setting.ContactorPin] != Wiring.NoPin;
        PwmSteps = SettingsRules.WiringOf(settings).PwmSteps;
        CurrentZeroMilliamps = 0;
        InputWeight = 1;
        _inputJumpCodes = settings[Setting.InputJumpCodes];

        // So far off that the first reading is a jump.
        _smoothInputCodeQ4 = (-2 * Calibration.Codes) << SmoothingBits;
        CurrentSensor.Configure(settings);
        VoltageSensor.Configure(settings);
        InputSensor.Configure(settings);
        BusSensor.Configure(settings);
    }

    internal void AdoptCurrentZero(int milliamps) => _engine.Cycle.SetCurrentZero(CurrentZeroMilliamps = milliamps);

    /// <summary>Converts the newest cycle's samples. A railed one says nothing, and leaves the values as they were.</summary>
    internal void TakeNewestCycle()
    {
        ControlCycle cycle = _engine.Cycle;
        long[] history = cycle.History;
        int index = cycle.Newest;
        long entry = history[index];
        long previous = history[index = (index == 0 ? history.Length : index) - 1];
        long oldest = history[(index == 0 ? history.Length : index) - 1];
        int codes = (int)(entry >> ControlCycle.DutyBits);
        DutySteps = (int)(entry & ControlCycle.DutyMask);
        TwiceAppliedSteps = (int)((previous + oldest) & ControlCycle.DutyMask);
        PreviousDutySteps = (int)(previous & ControlCycle.DutyMask);
        PreviousCodes = (int)(previous >> ControlCycle.DutyBits);
        CurrentCode = codes & ControlCycle.CodeMask;
        VoltageCode = codes >> ControlCycle.CodeBits;
        Disturbed = cycle.ExcursionMicroseconds != _excursionMicroseconds;
        _excursionMicroseconds = cycle.ExcursionMicroseconds;
        if (!Disturbed || !(CurrentSensor.IsRailed(CurrentCode) || VoltageSensor.IsRailed(VoltageCode)))
        {
            Milliamps = Calibration.Convert(_settings, Calibration.Current, CurrentCode) - CurrentZeroMilliamps;
            Millivolts = Calibration.Convert(_settings, Calibration.Voltage, VoltageCode);
            SmoothMilliampsQ4 += Milliamps - (SmoothMilliampsQ4 >> SmoothingBits);
            SmoothMillivoltsQ4 += Millivolts - (SmoothMillivoltsQ4 >> SmoothingBits);
        }
    }

    /// <summary>Converts the sample that ended a cycle as out of range, railed or not.</summary>
    internal void TakeOffendingCycle()
    {
        _excursionMicroseconds = _engine.Cycle.ExcursionMicroseconds;
        TakeNewestCycle();
    }

    /// <summary>Converts the input voltage, and tells the law what to divide by.</summary>
    internal void TakeInput()
    {
        int[] settings = _settings;
        int code = InputCode = _engine.Cycle.InputCode;
        if (InputSensor.IsRailed(code))
        {
            return;
        }

        InputMillivolts = Calibration.Convert(settings, Calibration.Input, code);
        int gap = code - (_smoothInputCodeQ4 >> SmoothingBits);
        if (gap > _inputJumpCodes || gap < -_inputJumpCodes)
        {
            _smoothInputCodeQ4 = code << SmoothingBits;
            SmoothInputMillivoltsQ4 = InputMillivolts << SmoothingBits;
        }
        else
        {
            _smoothInputCodeQ4 += InputWeight * gap;
            SmoothInputMillivoltsQ4 += InputWeight * (InputMillivolts - (SmoothInputMillivoltsQ4 >> SmoothingBits));
        }

        // An open plain divider reads as no input at all, and dividing by the least one would raise the duty.
        if (code > Calibration.LowRailCode)
        {
            int smooth = SmoothInputMillivoltsQ4 >> SmoothingBits;
            int least = settings[Setting.InputMinMillivolts];
            _engine.Cycle.SetInput(smooth > least ? smooth : least, _smoothInputCodeQ4 >> SmoothingBits, LiftedMillivolts);
        }
    }

    /// <summary>Samples the voltage beyond the contactor.</summary>
    internal void SampleBus()
    {
        BusCode = _board.SampleBus();
        if (!BusSensor.IsRailed(BusCode))
        {
            SmoothBusMillivoltsQ4 += Calibration.Convert(_settings, Calibration.Bus, BusCode) - (SmoothBusMillivoltsQ4 >> SmoothingBits);
        }
    }

    /// <summary>The newest cycle's voltage, for what cannot wait a round.</summary>
    internal int NewestMillivolts() =>
        Calibration.Convert(_settings, Calibration.Voltage, (int)(_engine.Cycle.Recent(0) >> VoltageShift));

    internal bool NewestVoltageMayBeADropout() => VoltageSensor.MayBeADropout((int)(_engine.Cycle.Recent(0) >> VoltageShift));

    /// <summary>
    /// False while a reading is railed or stale, or the input is out of range. The duty in force may still be that of the cycle
    /// before the newest, so that one counts too. The voltage decides the duty, so it must have moved within two cycles.
    /// </summary>
    internal bool AreFitToSwitchOn()
    {
        ControlCycle cycle = _engine.Cycle;
        long newest = cycle.Recent(0);
        long earlier = cycle.Recent(1);
        int voltageCode = (int)(newest >> VoltageShift);
        int earlierVoltageCode = (int)(earlier >> VoltageShift);
        int inputMillivolts = Calibration.Convert(_settings, Calibration.Input, cycle.InputCode);
        return !VoltageSensor.MayBeADropout(voltageCode)
            && !VoltageSensor.MayBeADropout(earlierVoltageCode)
            && (voltageCode != earlierVoltageCode || !VoltageSensor.IsRepeat(voltageCode, (int)(cycle.Recent(2) >> VoltageShift)))
            && CurrentSensor.IsSound((int)(newest >> ControlCycle.DutyBits) & ControlCycle.CodeMask)
            && !CurrentSensor.IsRailed((int)(earlier >> ControlCycle.DutyBits) & ControlCycle.CodeMask)
            && InputSensor.IsSound(cycle.InputCode)
            && inputMillivolts >= _settings[Setting.InputMinMillivolts]
            && inputMillivolts <= _settings[Setting.InputMaxMillivolts];
    }
}
