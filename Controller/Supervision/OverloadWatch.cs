using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>Folds V* back in a lasting overload, and trips if the voltage stays too low.</summary>
internal sealed class OverloadWatch
{
    /// <summary>The filter's ringing touches a limit for less than this.</summary>
    internal const int LastingMicroseconds = 8000;

    private const int ShortedPartsOfNominal = 8;
    private const int DownPartsOfReference = 6;
    private const int LoadedPercentOfLimit = 75;

    private readonly EngineInUse _engine;
    private readonly Readings _readings;
    private readonly CurrentLimits _limits;
    private readonly ReferenceRamp _ramp;
    private readonly OutputStage _output;
    private readonly InputFloor _floor;
    private readonly Setpoint _setpoint;
    private int[] _settings;
    private int _heldDownMicroseconds;
    private int _underVoltageMicroseconds;

    internal OverloadWatch(Converter converter)
    {
        _engine = converter.Engine;
        _readings = converter.Readings;
        _limits = converter.Limits;
        _ramp = converter.Ramp;
        _output = converter.Output;
        _floor = converter.Floor;
        _setpoint = converter.Setpoint;
    }

    internal void Configure(int[] settings) => _settings = settings;

    internal void Begin() => _heldDownMicroseconds = _underVoltageMicroseconds = 0;

    /// <summary>The time that a start spent low is not held against the run.</summary>
    internal void ForgiveTheStart() => _underVoltageMicroseconds = 0;

    internal FaultCause Check(ConverterState state, int elapsedMicroseconds)
    {
        if (!_output.Switching || state == ConverterState.Stopping)
        {
            return FaultCause.None;
        }

        bool heldDown = _engine.Cycle.Limiting > 0 || _readings.DutySteps >= _floor.Ceiling.Steps;
        if (!heldDown)
        {
            _heldDownMicroseconds = _ramp.Recovering ? _heldDownMicroseconds : 0;
        }
        else if (_heldDownMicroseconds < LastingMicroseconds)
        {
            _heldDownMicroseconds += elapsedMicroseconds;
        }
        else if (_engine.Cycle.Limiting > 0 ? IsLoaded() : !_floor.IsSoft || IsBusDown())
        {
            _ramp.FoldBack();
        }

        if (_readings.Millivolts < _settings[Setting.UnderVoltageMillivolts])
        {
            return CountUnderVoltage(state, heldDown, elapsedMicroseconds);
        }

        if (_underVoltageMicroseconds > 0)
        {
            _underVoltageMicroseconds -= elapsedMicroseconds;
        }

        return FaultCause.None;
    }

    /// <summary>The duty's ceiling returns on a ramp of its own. Folding V* into a dip would leave a shared bus to the others.</summary>
    private bool IsBusDown() => _readings.Millivolts < _setpoint.Millivolts - (_setpoint.Millivolts / DownPartsOfReference);

    /// <summary>A limiter that carries less is already on its way back.</summary>
    private bool IsLoaded() => _floor.IsHolding || _readings.Milliamps >= _limits.ForwardInForceMilliamps * LoadedPercentOfLimit / 100;

    private FaultCause CountUnderVoltage(ConverterState state, bool heldDown, int elapsedMicroseconds)
    {
        int allowedMilliseconds = _settings[Setting.UnderVoltageMilliseconds];
        if (state == ConverterState.SoftStart)
        {
            // A low voltage is expected on the way up, unless it is the current limit that holds it down.
            if (!heldDown && !IsLoaded())
            {
                return FaultCause.None;
            }

            // Units that start later may lift a heavy bus; none will lift a short.
            int holdMilliseconds = _settings[Setting.StartHoldMilliseconds];
            bool isShorted = _readings.Millivolts <= _settings[Setting.NominalMillivolts] / ShortedPartsOfNominal;
            if (!isShorted && holdMilliseconds > allowedMilliseconds)
            {
                allowedMilliseconds = holdMilliseconds;
            }
        }

        return (_underVoltageMicroseconds += elapsedMicroseconds) <= allowedMilliseconds * 1000 ? FaultCause.None
            : _floor.IsHolding ? FaultCause.InputLow
            : FaultCause.UnderVoltage;
    }
}
