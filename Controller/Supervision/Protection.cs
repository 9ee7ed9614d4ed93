using Plugbuck.Controller.Law;
using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>The trips for sensors and inputs. The cycle itself finds an over-current, an over-voltage, and their sensors railed.</summary>
internal sealed class Protection
{
    /// <summary>More reverse current than this part of the limit is no noise.</summary>
    internal const int SinkingPartsOfLimit = 32;

    private const int MarginPartsOfInputRange = 16;

    private readonly IConverterBoard _board;
    private readonly Readings _readings;
    private readonly RideThrough _rideThrough;
    private readonly OutputStage _output;
    private readonly Restart _restart;
    private readonly InputFloor _floor;
    private int[] _settings;

    internal Protection(Converter converter, IConverterBoard board)
    {
        _board = board;
        _readings = converter.Readings;
        _rideThrough = converter.RideThrough;
        _output = converter.Output;
        _restart = converter.Restart;
        _floor = converter.Floor;
    }

    internal void Configure(int[] settings) => _settings = settings;

    /// <summary>Names the cause after a cycle ended as <see cref="CycleOutcome.OutOfRange"/>.</summary>
    internal FaultCause ExplainOutOfRange()
    {
        if (_readings.CurrentSensor.IsRailed(_readings.CurrentCode))
        {
            return FaultCause.CurrentSensor;
        }

        int trip = _settings[Setting.OverCurrentMilliamps];
        if (_readings.Milliamps > trip || _readings.Milliamps < -trip)
        {
            return FaultCause.OverCurrent;
        }

        return _readings.VoltageSensor.IsRailed(_readings.VoltageCode) ? FaultCause.VoltageSensor : FaultCause.OverVoltage;
    }

    internal FaultCause CheckFastSensors()
    {
        Readings readings = _readings;
        if (readings.CurrentSensor.IsFrozen(readings.CurrentCode))
        {
            return FaultCause.CurrentSensor;
        }

        return readings.VoltageSensor.IsFrozen(readings.VoltageCode) ? FaultCause.VoltageSensor : FaultCause.None;
    }

    /// <summary>An input that is merely absent is no fault until the converter is asked to start.</summary>
    internal FaultCause CheckInput(bool active)
    {
        // An emergency stop also ends a start that is only planned.
        if ((active || _restart.State != RestartState.None) && (_output.MetFaultInput || _board.ReadFaultInput()))
        {
            return FaultCause.External;
        }

        Readings readings = _readings;
        if (readings.InputSensor.IsFrozen(readings.InputCode))
        {
            return FaultCause.InputSensor;
        }

        if (readings.InputSensor.IsRailed(readings.InputCode))
        {
            return _rideThrough.Bears() ? FaultCause.None : FaultCause.InputSensor;
        }

        bool high = readings.InputMillivolts > _settings[Setting.InputMaxMillivolts];
        if (!active || !(high || (readings.InputMillivolts < _settings[Setting.InputMinMillivolts] && !_floor.ExcusesALowInput)))
        {
            return FaultCause.None;
        }

        // A unit that sinks is itself pumping its input up, so that cannot be waited out.
        bool sinking = readings.Milliamps < -(_settings[Setting.CurrentLimitMilliamps] / SinkingPartsOfLimit);
        return !sinking && _rideThrough.Bears() ? FaultCause.None : high ? FaultCause.InputHigh : FaultCause.InputLow;
    }

    internal FaultCause CheckBusSensor()
    {
        Readings readings = _readings;
        readings.SampleBus();
        return readings.BusSensor.IsFrozen(readings.BusCode) || (readings.BusSensor.IsRailed(readings.BusCode) && !_rideThrough.Bears())
            ? FaultCause.VoltageSensor
            : FaultCause.None;
    }

    /// <summary>With a margin, so that the noise on a rising input does not trip the start that it has just allowed.</summary>
    internal bool IsInputWellInRange()
    {
        int least = _settings[Setting.InputMinMillivolts];
        int greatest = _settings[Setting.InputMaxMillivolts];
        int margin = (greatest - least) / MarginPartsOfInputRange;
        int millivolts = _readings.InputMillivolts;

        // A battery holds a dead input just under its own voltage, which may be in range.
        bool reachesTheBus =
            (long)(millivolts - margin) * _settings[Setting.MaxDutySteps] > (long)_readings.Millivolts * _readings.PwmSteps;
        return millivolts > least + margin && millivolts < greatest - margin && (reachesTheBus || !_floor.IsSoft);
    }
}
