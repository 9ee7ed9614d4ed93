using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Law;

// The managed engine's state, and the slow adjustments that are made to it between cycles.
internal sealed partial class ControlLoop
{
    private const long OneQ20 = 1 << 20;
    private const int RiseCodes = SettingValue.DefaultInputJumpCodes;
    private const int CaughtUpCodes = 16;
    private const int SagPartsOfLifted = 20;

    private readonly IConverterBoard _board;

    // Delegates spare the interpreter its search for the interface's method in every call.
    private readonly DriveCall _drive;
    private readonly CodeReader _readInput;
    private CodeReader _readCurrent;
    private CodeReader _readVoltage;

    private int[] _settings;
    private int _pwmSteps;
    private long _minDutySteps;
    private long _maxDutySteps;
    private long _currentGainQ20;
    private long _errorGainQ20;
    private long _integralGainQ20;
    private long _pastOutputGainQ20;
    private long _pastErrorGainQ20;
    private long _droopQ20;
    private long _resistanceQ20;
    private long _deadBandMillivolts;
    private int _quietInputCodes;
    private int _inputJumpCodes;
    private long _stepPerInputCodeQ20;
    private long _stepPerRippleCodeQ20;
    private long _leastStepQ20;
    private long _referenceGainQ20;
    private long _dampingOhmsQ20;
    private long _loadMicrosiemens;
    private long _loadMilliamps;
    private long _loadMicrowatts;
    private long _upperTierMillivolts;

    private long _referenceQ20;
    private long _biasQ20;
    private long _ceilingSteps;
    private long _outputPerStepQ20;
    private int _lowestQuietInputCode;
    private long _liftedMillivolts;
    private long _saggedMillivolts;
    private bool _followsARise;

    private long _sumQ20;
    private long _pastTermsQ20;
    private long _outputQ20;
    private long _carryQ20;

    internal ControlLoop(IConverterBoard board)
    {
        _board = board;
        _drive = board.Drive;
        _readInput = board.SampleInput;
    }

    private delegate int DriveCall(int dutySteps);

    internal override long IntegralQ20 => _sumQ20 - _biasQ20;

    internal override void Configure(int[] settings)
    {
        _settings = settings;
        _readCurrent = _board.CurrentReader;
        _readVoltage = _board.VoltageReader;
        StepMicroseconds = settings[Setting.PeriodMicroseconds];
        _pwmSteps = SettingsRules.WiringOf(settings).PwmSteps;
        _minDutySteps = settings[Setting.MinDutySteps];
        _ceilingSteps = _maxDutySteps = settings[Setting.MaxDutySteps];
        _currentGainQ20 = settings[Setting.CurrentGainQ20];
        _errorGainQ20 = settings[Setting.ErrorGainQ20];
        _integralGainQ20 = settings[Setting.IntegralGainQ20];
        _pastOutputGainQ20 = settings[Setting.PastOutputGainQ20];
        _pastErrorGainQ20 = settings[Setting.PastErrorGainQ20];
        _droopQ20 = settings[Setting.DroopQ20];
        _resistanceQ20 = settings[Setting.ResistanceQ20];
        _deadBandMillivolts = settings[Setting.DeadBandMillivolts];
        ConfigureSensors(settings);
        ConfigureInput(settings);
        ConfigureFeedforward(settings);
        ConfigureLimiter(settings);
        ConfigureRideThrough(settings);
        SetCurrentLimits(0, 0, 0, 0);
        AllowExcursionsUpTo(ExcursionMicroseconds);
        Regulate(0, 0, 0);
        Follow();
    }

    internal override void SetInput(int millivolts, int code, int liftedMillivolts)
    {
        _liftedMillivolts = liftedMillivolts;
        _saggedMillivolts = liftedMillivolts - (liftedMillivolts / SagPartsOfLifted);
        _outputPerStepQ20 = ((long)millivolts << 20) / _pwmSteps;
        _lowestQuietInputCode = code - (_quietInputCodes >> 1);

        // A carry larger than the new step would add a step of its own.
        if (_carryQ20 >= _outputPerStepQ20)
        {
            _carryQ20 = _outputPerStepQ20 - 1;
        }
    }

    internal override void SetDutyCeiling(int steps) => _ceilingSteps = steps;

    internal override void Regulate(int referenceMillivolts, int outputMillivolts, int milliamps)
    {
        SetReference(referenceMillivolts);
        _pastTermsQ20 = -_pastOutputGainQ20 * outputMillivolts;
        _sumQ20 = ((long)outputMillivolts << 20) - _pastTermsQ20 + (_currentGainQ20 * milliamps);
        if (_following)
        {
            _following = false;
            _windowHeightQ20 = _openWindowHeightQ20;
            _outputQ20 = (long)outputMillivolts << 20;
            _carryQ20 = _outputPerStepQ20 / 2;
        }
    }

    internal override void MoveReference(int millivolts)
    {
        _sumQ20 -= _biasQ20;
        SetReference(millivolts);
        _sumQ20 += _biasQ20;
    }

    internal override void ClearIntegral() => _sumQ20 = _biasQ20;

    internal override void Watch()
    {
        DelayMicroseconds = 0;
        Record(_readCurrent(), _readVoltage());
        InputCode = _readInput();
    }

    private void Record(int currentCode, int voltageCode) =>
        History[Newest = (Newest + 1) % HistoryLength] = (long)((voltageCode << CodeBits) | currentCode) << DutyBits;

    private void ConfigureInput(int[] settings)
    {
        // The ADC is straight over its middle half.
        long spanMillivolts = Calibration.Convert(settings, Calibration.Input, Calibration.Codes * 3 / 4)
            - Calibration.Convert(settings, Calibration.Input, Calibration.Codes / 4);
        _stepPerInputCodeQ20 = (spanMillivolts << 20) / (Calibration.Codes / 2) / _pwmSteps;
        _stepPerRippleCodeQ20 = (_stepPerInputCodeQ20 * settings[Setting.InputGainQ20]) >> 20;
        _quietInputCodes = 2 * settings[Setting.InputNoiseCodes];
        _inputJumpCodes = settings[Setting.InputJumpCodes];
        _followsARise = false;
        _leastStepQ20 = ((long)settings[Setting.InputMinMillivolts] << 20) / _pwmSteps;
        SetInput(settings[Setting.InputMaxMillivolts], 0, 0);
    }

    private void ConfigureFeedforward(int[] settings)
    {
        _referenceGainQ20 = OneQ20 + _pastOutputGainQ20;
        _dampingOhmsQ20 = _currentGainQ20 + ((_referenceGainQ20 * _resistanceQ20) >> 20);
        _loadMicrosiemens = settings[Setting.LoadMicrosiemens];
        _loadMilliamps = settings[Setting.LoadMilliamps];
        _loadMicrowatts = settings[Setting.LoadMilliwatts] * 1000L;
        _upperTierMillivolts = settings[Setting.NominalMillivolts] * 7 / 10;
    }

    /// <summary>Also finds the bias (1 + f) V* + r1 I_L(V*), the sum that holds V* on the modelled load. Here r1 = a + (1 + f) R.</summary>
    private void SetReference(long millivolts)
    {
        // The extra half makes the cycle's shift round to the nearest millivolt.
        _referenceQ20 = (millivolts << 20) + (OneQ20 / 2);

        // Under 0.7 V0 the load draws only Y V, but a step in the model would kick the output where the real load has none.
        long milliamps = (_loadMicrosiemens * millivolts / 1_000_000) + _loadMilliamps
            + (_loadMicrowatts / (millivolts > _upperTierMillivolts ? millivolts : _upperTierMillivolts));
        _biasQ20 = (_referenceGainQ20 * millivolts)
            + (_dampingOhmsQ20 * (milliamps < Calibration.LargestValue ? milliamps : Calibration.LargestValue));
    }
}
