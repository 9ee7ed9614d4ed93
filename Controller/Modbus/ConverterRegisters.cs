using Plugbuck.Controller.Law;
using Plugbuck.Controller.Supervision;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;

namespace Plugbuck.Controller.Modbus;

/// <summary>The converter as Modbus registers: the reading side.</summary>
internal sealed partial class ConverterRegisters : IRegisterBank
{
    private const int SettingsRegisters = 2 * Setting.Count;

    private readonly Converter _converter;
    private readonly int[] _staged;
    private int _pair;

    internal ConverterRegisters(Converter converter)
    {
        _converter = converter;
        _staged = converter.Configurator.Staged;
    }

    public bool Has(bool holding, int first, int count)
    {
        int end = first + count;
        if (holding)
        {
            return end <= HoldingRegister.ControlCount
                || (first >= HoldingRegister.StagedSettings && end <= HoldingRegister.StagedSettings + SettingsRegisters);
        }

        return end <= InputRegister.StatusCount
            || (first >= InputRegister.Settings && end <= InputRegister.Settings + SettingsRegisters)
            || (first >= InputRegister.Scope && end <= InputRegister.Scope + (Scope.Cycles * InputRegister.RegistersPerCycle));
    }

    public int Read(bool holding, int address, bool continuesRequest)
    {
        if (address >= InputRegister.Scope)
        {
            return ReadScope(address - InputRegister.Scope);
        }

        if (holding ? address < HoldingRegister.ControlCount && ((PairBits >> address) & 1) == 0 : address < InputRegister.FirstPair)
        {
            return holding ? ReadControl(address) : ReadSummary(address);
        }

        // The low half comes from the value that gave the high half, although cycles may have run between them.
        if ((address & 1) == 0 || !continuesRequest)
        {
            _pair = address >= InputRegister.Settings ? ReadSetting(holding, (address - InputRegister.Settings) >> 1)
                : holding ? ReadControlPair(address & ~1)
                : ReadStatusPair(address & ~1);
        }

        return ((address & 1) == 0 ? _pair >> 16 : _pair) & 0xFFFF;
    }

    public bool TryPause()
    {
        if (_converter.Sequencer.IsActive)
        {
            return false;
        }

        _converter.Timing.RestartWanted = true;
        return true;
    }

    private int ReadScope(int offset)
    {
        long entry = _converter.Scope.Entry(offset / InputRegister.RegistersPerCycle);
        return (offset % InputRegister.RegistersPerCycle) switch
        {
            0 => (int)(entry >> ControlCycle.DutyBits) & ControlCycle.CodeMask,
            1 => (int)(entry >> (ControlCycle.DutyBits + ControlCycle.CodeBits)),
            _ => (int)(entry & ControlCycle.DutyMask),
        };
    }

    private int ReadControl(int address)
    {
        int centivolts = (_converter.Setpoint.Millivolts + 5) / 10;
        return address switch
        {
            HoldingRegister.ReferenceCentivolts => centivolts > SaturatedCentivolts ? SaturatedCentivolts : centivolts,
            HoldingRegister.LinkTimeoutMilliseconds => _converter.LinkWatch.TimeoutMilliseconds,
            HoldingRegister.ScopeTrigger => (int)_converter.Scope.Trigger,
            HoldingRegister.ScopePreTriggerCycles => _converter.Scope.WantedPreTriggerCycles,
            HoldingRegister.ScopeLevelCode => _converter.Scope.LevelCode,
            HoldingRegister.AbruptReference => _converter.Ramp.Abrupt ? 1 : 0,
            HoldingRegister.Trim => _converter.State == ConverterState.Running ? _converter.Setpoint.TrimParts & 0xFFFF : 0,
            _ => 0,
        };
    }

    private int ReadSummary(int address) => address switch
    {
        InputRegister.Identity => InputRegister.IdentityValue,
        InputRegister.MapVersion => InputRegister.MapVersionValue,
        InputRegister.State => (int)_converter.Sequencer.State,
        InputRegister.Fault => (int)_converter.Sequencer.Fault,
        InputRegister.Flags => (_converter.Output.Switching ? InputRegister.SwitchingFlag : 0)
            | (_converter.Output.ContactorClosed && _converter.Readings.HasContactor ? InputRegister.ContactorFlag : 0)
            | (_converter.Floor.IsHolding ? InputRegister.SourceLimitedFlag : 0)
            | (_converter.Floor.IsTracking ? InputRegister.TrackingFlag : 0)
            | (ReadSetting(false, Setting.Certified) != 0 ? InputRegister.CertifiedFlag : 0),
        InputRegister.Refusal => _converter.Configurator.Refusal,
        InputRegister.ScopeState => (int)_converter.Scope.State,
        _ => _converter.Scope.PreTriggerCycles,
    };

    private int ReadSetting(bool staged, int index)
    {
        int[] settings = staged ? _staged : _converter.Configurator.Settings;
        return settings == null ? 0 : settings[index];
    }

    private int ReadControlPair(int address) => address == HoldingRegister.ReferenceMillivolts ? _converter.Setpoint.Millivolts
        : address == HoldingRegister.ForwardLimitMilliamps ? _converter.Limits.ForwardMilliamps
        : _converter.Limits.ReverseMilliamps;

    internal int ReadStatusPair(int address)
    {
        Converter converter = _converter;
        FaultLatch latch = converter.Sequencer.Latch;
        return address switch
        {
            InputRegister.VoltageMillivolts => converter.Readings.SmoothMillivoltsQ4 >> Readings.SmoothingBits,
            InputRegister.CurrentMilliamps => converter.Readings.SmoothMilliampsQ4 >> Readings.SmoothingBits,
            InputRegister.InputMillivolts => converter.Readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits,
            InputRegister.BusMillivolts => converter.Readings.SmoothBusMillivoltsQ4 >> Readings.SmoothingBits,
            InputRegister.ReferenceMillivolts => converter.Setpoint.Millivolts,
            InputRegister.RampMillivolts => converter.Ramp.Millivolts,
            InputRegister.DutySteps => converter.Readings.DutySteps,
            InputRegister.PwmSteps => converter.Readings.PwmSteps,
            InputRegister.PeriodMicroseconds => converter.Configurator.Settings == null
                ? converter.Timing.PeriodMicroseconds
                : ReadSetting(false, Setting.PeriodMicroseconds),
            InputRegister.CycleMicroseconds => converter.Timing.LongestCycleMicroseconds,
            InputRegister.DelayMicroseconds => converter.Timing.LongestDelayMicroseconds,
            InputRegister.JitterMicroseconds => converter.Timing.LongestJitterMicroseconds,
            InputRegister.SliceMicroseconds => converter.Timing.LongestSliceMicroseconds,
            InputRegister.Overruns => converter.Timing.Overruns,
            InputRegister.Cycles => converter.Timing.Cycles,
            InputRegister.Rounds => converter.Timing.Rounds,
            InputRegister.FaultMillivolts => latch.Millivolts,
            InputRegister.FaultMilliamps => latch.Milliamps,
            InputRegister.FaultInputMillivolts => latch.InputMillivolts,
            InputRegister.CurrentZeroMilliamps => converter.Readings.CurrentZeroMilliamps,
            InputRegister.RideThroughs => converter.RideThrough.Count,
            InputRegister.Restarts => converter.Restart.Attempts,
            InputRegister.RestartInMilliseconds => converter.Restart.RetryInMilliseconds,
            InputRegister.FirstFault => (int)latch.First,
            InputRegister.LastFault => (int)latch.Last,
            InputRegister.ForwardLimitMilliamps => converter.Limits.ForwardInForceMilliamps,
            InputRegister.ReverseLimitMilliamps => converter.Limits.ReverseInForceMilliamps,
            InputRegister.Engines => converter.Engines,
            InputRegister.Limiting => converter.Engine.Cycle.Limiting,
            InputRegister.TemperatureDecicelsius =>
                converter.Thermometer.IsFitted ? converter.Thermometer.Decicelsius : InputRegister.NoTemperature,
            _ => ReadSetting(false, Setting.CalibratedChannels),
        };
    }
}
