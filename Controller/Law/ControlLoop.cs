using Plugbuck.Controller.Configuration;
using Plugbuck.Hal;

namespace Plugbuck.Controller.Law;

// The cycle's state, and the slow adjustments that are made to it between cycles.
internal sealed partial class ControlLoop
{
    internal const int CodeBits = 12;
    internal const int CodeMask = 0xFFF;
    internal const int DutyBits = 16;
    internal const int DutyMask = 0xFFFF;

    /// <summary>The newest cycle, and the two whose duties drove the filter up to it.</summary>
    internal const int ShortestHistory = 3;

    internal int PeriodMicroseconds = 1000;
    internal int DeadlineMicroseconds;
    internal int DelayMicroseconds;
    internal int AllowedDelayMicroseconds;
    internal int LongestJitterMicroseconds;
    internal int PwmSteps;
    internal int[] MilliampsByCode;
    internal int[] MillivoltsByCode;

    /// <summary>A ring of recent cycles: the sampled codes, shifted left by <see cref="DutyBits"/>, and the duty.</summary>
    internal long[] History = new long[ShortestHistory];
    internal int HistoryLength = ShortestHistory;
    internal int Newest;

    private const long OneQ20 = 1 << 20;

    private readonly IConverterBoard _board;

    // Delegates spare the interpreter its search for the interface's method in every call.
    private readonly DriveCall _drive;
    private CodeReader _readCurrent;
    private CodeReader _readVoltage;

    private int[] _settings;

    private long _currentGainQ20;
    private long _errorGainQ20;
    private long _integralGainQ20;
    private long _pastOutputGainQ20;
    private long _pastErrorGainQ20;
    private long _droopQ20;
    private long _limiterGainQ20;
    private long _resistanceQ20;

    private long _referenceQ20;
    private long _biasQ20;
    private long _windowFloorQ20;
    private long _windowHeightQ20;
    private long _minOutputQ20;
    private long _maxOutputQ20;
    private long _outputPerStepQ20;

    private long _sumQ20;
    private long _pastTermsQ20;
    private long _roundingErrorQ20;

    internal ControlLoop(IConverterBoard board)
    {
        _board = board;
        _drive = board.Drive;
    }

    private delegate int DriveCall(int dutySteps);

    /// <summary>The integrator's share of the output, without V* and the feedforward.</summary>
    internal long IntegralQ20 => _sumQ20 - _biasQ20;

    /// <summary>Takes valid settings. Slow: call it only with the output off.</summary>
    internal void Configure(int[] settings)
    {
        _settings = settings;
        _readCurrent = _board.CurrentReader;
        _readVoltage = _board.VoltageReader;
        MilliampsByCode ??= new int[Calibration.Codes];
        MillivoltsByCode ??= new int[Calibration.Codes];
        PeriodMicroseconds = settings[Setting.PeriodMicroseconds];
        AllowedDelayMicroseconds = settings[Setting.LongestDelayMicroseconds];
        PwmSteps = SettingsRules.WiringOf(settings).PwmSteps;
        _currentGainQ20 = settings[Setting.CurrentGainQ20];
        _errorGainQ20 = settings[Setting.ErrorGainQ20];
        _integralGainQ20 = settings[Setting.IntegralGainQ20];
        _pastOutputGainQ20 = settings[Setting.PastOutputGainQ20];
        _pastErrorGainQ20 = settings[Setting.PastErrorGainQ20];
        _droopQ20 = settings[Setting.DroopQ20];
        _limiterGainQ20 = settings[Setting.LimiterGainQ20];
        _resistanceQ20 = settings[Setting.ResistanceQ20];
        Calibration.FillTable(MillivoltsByCode, settings, Calibration.Voltage, 0, settings[Setting.OverVoltageMillivolts]);
        SetCurrentZero(0);
        SetInput(settings[Setting.InputMaxMillivolts]);
        SetCurrentLimits(0, 0, 0);
        Preload(0, 0, 0);
    }

    /// <summary>Slow: call it only with the output off.</summary>
    internal void SetCurrentZero(int milliamps) =>
        Calibration.FillTable(MilliampsByCode, _settings, Calibration.Current, milliamps, _settings[Setting.OverCurrentMilliamps]);

    /// <summary>Sets the input voltage that the output is divided by. It must be positive.</summary>
    internal void SetInput(int millivolts)
    {
        long stepQ20 = ((long)millivolts << 20) / PwmSteps;
        _outputPerStepQ20 = stepQ20;
        _minOutputQ20 = stepQ20 * _settings[Setting.MinDutySteps];
        _maxOutputQ20 = stepQ20 * _settings[Setting.MaxDutySteps];

        // A carry larger than the new step would push the duty past its limit.
        if (_roundingErrorQ20 >= stepQ20)
        {
            _roundingErrorQ20 = stepQ20 - 1;
        }
    }

    /// <summary>Sets both current limits as magnitudes. The trim is the output that the bridge is known to lose.</summary>
    internal void SetCurrentLimits(int forwardMilliamps, int reverseMilliamps, int trimMillivolts)
    {
        long ohmsQ20 = _limiterGainQ20 + _resistanceQ20;
        _windowFloorQ20 = ((long)trimMillivolts << 20) - (ohmsQ20 * reverseMilliamps);
        _windowHeightQ20 = ohmsQ20 * (forwardMilliamps + reverseMilliamps);
    }

    /// <summary>Puts the law at rest on an operating point, so that the next cycle continues from the given output.</summary>
    internal void Preload(int referenceMillivolts, int outputMillivolts, int milliamps)
    {
        SetReference(referenceMillivolts);
        _pastTermsQ20 = -_pastOutputGainQ20 * outputMillivolts;
        _sumQ20 = ((long)outputMillivolts << 20) - _pastTermsQ20 + (_currentGainQ20 * milliamps);
        _roundingErrorQ20 = _outputPerStepQ20 / 2;
    }

    /// <summary>Changes V* as the paper's law does: the output follows at once, and so does the feedforward.</summary>
    internal void MoveReference(int millivolts)
    {
        _sumQ20 -= _biasQ20;
        SetReference(millivolts);
        _sumQ20 += _biasQ20;
    }

    /// <summary>Changes V* and leaves the output where it is.</summary>
    internal void RebaseReference(int millivolts)
    {
        long changeMillivolts = millivolts - (_referenceQ20 >> 20);
        _pastTermsQ20 += _pastErrorGainQ20 * changeMillivolts;
        _sumQ20 -= (_errorGainQ20 + _pastErrorGainQ20) * changeMillivolts;
        SetReference(millivolts);
    }

    /// <summary>Without integral action, nothing else would remove what a start or a limit has left in the sum.</summary>
    internal void ClearIntegral() => _sumQ20 = _biasQ20;

    /// <summary>Stands in for a cycle after a trip: readings and the scope go on, the duty and the heartbeat do not.</summary>
    internal void Watch()
    {
        DelayMicroseconds = 0;
        Record(_readCurrent(), _readVoltage());
    }

    /// <summary>The entry of <see cref="History"/> that is the given number of cycles old.</summary>
    internal long Recent(int age) => History[(Newest + HistoryLength - age) % HistoryLength];

    private void Record(int currentCode, int voltageCode) =>
        History[Newest = (Newest + 1) % HistoryLength] = (long)((voltageCode << CodeBits) | currentCode) << DutyBits;

    /// <summary>Also finds the bias (1 + f) V* + r1 I_L(V*), the sum that holds V* on the modelled load. Here r1 = a + (1 + f) R.</summary>
    private void SetReference(long millivolts)
    {
        // The extra half makes the cycle's shift round to the nearest millivolt.
        _referenceQ20 = (millivolts << 20) + (OneQ20 / 2);
        long loadMilliamps = _settings[Setting.LoadMicrosiemens] * millivolts / 1_000_000;
        if (millivolts * 10 >= _settings[Setting.NominalMillivolts] * 7)
        {
            loadMilliamps += _settings[Setting.LoadMilliamps] + ((long)_settings[Setting.LoadMilliwatts] * 1000 / millivolts);
        }

        if (loadMilliamps > Calibration.LargestValue)
        {
            loadMilliamps = Calibration.LargestValue;
        }

        long scaleQ20 = OneQ20 + _pastOutputGainQ20;
        _biasQ20 = (scaleQ20 * millivolts) + ((_currentGainQ20 + ((scaleQ20 * _resistanceQ20) >> 20)) * loadMilliamps);
    }
}
