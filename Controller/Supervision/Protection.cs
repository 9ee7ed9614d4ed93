using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Hal;

namespace Plugbuck.Controller.Supervision;

/// <summary>The trips that need history or a slow sensor. Over-current, over-voltage and stalls are found in the cycle itself.</summary>
internal sealed class Protection
{
    /// <summary>What the bridge loses between u and the filter, times 2^5: dead time and sensor error. It trims the current limit.</summary>
    internal int TrimMillivoltsQ5;

    // Longer than a short circuit takes to show as an over-current, so that the cause is named rightly. It takes two rounds at least.
    private const int ImplausibleMicroseconds = 6000;
    private const int ShortestSlopeMicroseconds = 500;

    private readonly IConverterBoard _board;
    private readonly ControlLoop _loop;
    private readonly Readings _readings;
    private readonly SensorWatch _current = new(Calibration.Current);
    private readonly SensorWatch _voltage = new(Calibration.Voltage);
    private readonly SensorWatch _input = new(Calibration.Input);
    private readonly SensorWatch _bus = new(Calibration.Bus);
    private int[] _settings;
    private int _lastMilliamps;
    private int _lastCycleMicroseconds;
    private int _implausibleMicroseconds;

    internal Protection(IConverterBoard board, ControlLoop loop, Readings readings)
    {
        _board = board;
        _loop = loop;
        _readings = readings;
    }

    internal void Configure(int[] settings)
    {
        _settings = settings;
        _current.Configure(settings);
        _voltage.Configure(settings);
        _input.Configure(settings);
        _bus.Configure(settings);
        TrimMillivoltsQ5 = 0;
    }

    /// <summary>Names the cause after the cycle found a sample out of range.</summary>
    internal FaultCause ExplainOutOfRange()
    {
        if (_current.IsRailed(_readings.CurrentCode))
        {
            return FaultCause.CurrentSensor;
        }

        int trip = _settings[Setting.OverCurrentMilliamps];
        if (_readings.Milliamps > trip || _readings.Milliamps < -trip)
        {
            return FaultCause.OverCurrent;
        }

        return _voltage.IsRailed(_readings.VoltageCode) ? FaultCause.VoltageSensor : FaultCause.OverVoltage;
    }

    /// <summary>An input that is merely absent is no fault until the converter is asked to start.</summary>
    internal FaultCause CheckInputs(bool active)
    {
        if (_input.HasFailed(_readings.InputCode))
        {
            return FaultCause.InputSensor;
        }

        if (_readings.HasContactor && _bus.HasFailed(_readings.BusCode))
        {
            return FaultCause.VoltageSensor;
        }

        if (!active)
        {
            return FaultCause.None;
        }

        return _board.ReadFaultInput() ? FaultCause.External : CheckInputRange();
    }

    /// <summary>With a margin, so that the noise on a rising input does not trip the start that it has just allowed.</summary>
    internal bool IsInputWellInRange()
    {
        int least = _settings[Setting.InputMinMillivolts];
        int greatest = _settings[Setting.InputMaxMillivolts];
        int margin = (greatest - least) >> 4;
        return _readings.InputMillivolts > least + margin && _readings.InputMillivolts < greatest - margin;
    }

    private FaultCause CheckInputRange()
    {
        if (_readings.InputMillivolts > _settings[Setting.InputMaxMillivolts])
        {
            return FaultCause.InputHigh;
        }

        return _readings.InputMillivolts < _settings[Setting.InputMinMillivolts] ? FaultCause.InputLow : FaultCause.None;
    }

    internal FaultCause CheckFastSensors()
    {
        if (_current.HasFailed(_readings.CurrentCode))
        {
            return FaultCause.CurrentSensor;
        }

        return _voltage.HasFailed(_readings.VoltageCode) ? FaultCause.VoltageSensor : FaultCause.None;
    }

    /// <summary>While the bridge switches, u - R I - L dI/dt must agree with V.</summary>
    internal FaultCause CheckPlausibility(bool switching)
    {
        Readings readings = _readings;
        int[] settings = _settings;
        int milliamps = readings.Milliamps;
        int roundMicroseconds = readings.CycleMicroseconds - _lastCycleMicroseconds;
        long changeMilliamps = milliamps - _lastMilliamps;
        _lastCycleMicroseconds = readings.CycleMicroseconds;
        _lastMilliamps = milliamps;
        if (!switching || roundMicroseconds <= 0)
        {
            _implausibleMicroseconds = 0;
            return FaultCause.None;
        }

        // The slope is taken over the last period, or over the last round where a period is so short that it would be noise.
        int slopeMicroseconds = _loop.PeriodMicroseconds;
        if (slopeMicroseconds < ShortestSlopeMicroseconds)
        {
            slopeMicroseconds = roundMicroseconds;
        }
        else
        {
            changeMilliamps = milliamps + readings.CurrentZeroMilliamps
                - Calibration.Convert(settings, Calibration.Current, readings.PreviousCodes & ControlLoop.CodeMask);
        }

        long gapMillivolts =
            ((long)readings.TwiceAppliedSteps * readings.InputMillivolts / (2 * _loop.PwmSteps))
            - (((long)settings[Setting.ResistanceQ20] * milliamps) >> 20)
            - (settings[Setting.InductanceNanohenries] * changeMilliamps / (slopeMicroseconds * 1000L))
            - Calibration.Convert(
                settings,
                Calibration.Voltage,
                (readings.VoltageCode + (readings.PreviousCodes >> ControlLoop.CodeBits)) >> 1);
        long allowedMillivolts = settings[Setting.PlausibilityMillivolts];
        int weightMicroseconds = roundMicroseconds < ImplausibleMicroseconds / 2 ? roundMicroseconds : ImplausibleMicroseconds / 2;
        if (gapMillivolts > allowedMillivolts || gapMillivolts < -allowedMillivolts)
        {
            return (_implausibleMicroseconds += weightMicroseconds) >= ImplausibleMicroseconds ? FaultCause.Implausible : FaultCause.None;
        }

        TrimMillivoltsQ5 += (int)gapMillivolts - (TrimMillivoltsQ5 >> 5);
        _implausibleMicroseconds = _implausibleMicroseconds > weightMicroseconds ? _implausibleMicroseconds - weightMicroseconds : 0;
        return FaultCause.None;
    }
}
