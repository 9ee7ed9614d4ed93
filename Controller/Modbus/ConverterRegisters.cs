using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Controller.Supervision;

namespace Plugbuck.Controller.Modbus;

/// <summary>The converter as Modbus registers: the reading side.</summary>
internal sealed partial class ConverterRegisters : IRegisterBank
{
    private const int SettingsRegisters = 2 * Setting.Count;

    private readonly Converter _converter;
    private readonly int[] _staged = new int[Setting.Count];
    private int _pair;

    internal ConverterRegisters(Converter converter) => _converter = converter;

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

        if (address < InputRegister.FirstPair && !(holding && address >> 1 == HoldingRegister.ReferenceMillivolts >> 1))
        {
            return holding ? ReadControl(address) : ReadSummary(address);
        }

        // The low half comes from the value that gave the high half, although cycles may have run between them.
        bool low = (address & 1) != 0;
        if (!low || !continuesRequest)
        {
            _pair = ReadPair(holding, address & ~1);
        }

        return (low ? _pair : _pair >> 16) & 0xFFFF;
    }

    private int ReadScope(int offset)
    {
        long entry = _converter.Scope.Entry(offset / InputRegister.RegistersPerCycle);
        return (offset % InputRegister.RegistersPerCycle) switch
        {
            0 => (int)(entry >> ControlLoop.DutyBits) & ControlLoop.CodeMask,
            1 => (int)(entry >> (ControlLoop.DutyBits + ControlLoop.CodeBits)),
            _ => (int)(entry & ControlLoop.DutyMask),
        };
    }

    private int ReadControl(int address)
    {
        int centivolts = (_converter.Sequencer.TargetMillivolts + 5) / 10;
        return address switch
        {
            HoldingRegister.ReferenceCentivolts => centivolts > 0xFFFF ? 0xFFFF : centivolts,
            HoldingRegister.LinkTimeoutMilliseconds => _converter.LinkWatch.TimeoutMilliseconds,
            HoldingRegister.ScopeTrigger => (int)_converter.Scope.Trigger,
            HoldingRegister.ScopePreTriggerCycles => _converter.Scope.WantedPreTriggerCycles,
            HoldingRegister.ScopeLevelCode => _converter.Scope.LevelCode,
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
            | (ReadSetting(Setting.Certified) != 0 ? InputRegister.CertifiedFlag : 0),
        InputRegister.Refusal => _converter.Configurator.Refusal,
        InputRegister.ScopeState => (int)_converter.Scope.State,
        _ => _converter.Scope.PreTriggerCycles,
    };

    private int ReadSetting(int index) => _converter.Configurator.Settings == null ? 0 : _converter.Configurator.Settings[index];

    private int ReadPair(bool holding, int address)
    {
        Converter converter = _converter;
        if (address >= InputRegister.Settings)
        {
            return holding
                ? _staged[(address - HoldingRegister.StagedSettings) >> 1]
                : ReadSetting((address - InputRegister.Settings) >> 1);
        }

        return holding ? converter.Sequencer.TargetMillivolts : address switch
        {
            InputRegister.VoltageMillivolts => converter.Readings.SmoothMillivoltsQ4 >> Readings.SmoothingBits,
            InputRegister.CurrentMilliamps => converter.Readings.SmoothMilliampsQ4 >> Readings.SmoothingBits,
            InputRegister.InputMillivolts => converter.Readings.SmoothInputMillivoltsQ4 >> Readings.SmoothingBits,
            InputRegister.BusMillivolts => converter.Readings.SmoothBusMillivoltsQ4 >> Readings.SmoothingBits,
            InputRegister.ReferenceMillivolts => converter.Sequencer.TargetMillivolts,
            InputRegister.RampMillivolts => converter.Sequencer.RampMillivolts,
            InputRegister.DutySteps => converter.Readings.DutySteps,
            InputRegister.PwmSteps => converter.Loop.PwmSteps,
            InputRegister.PeriodMicroseconds => converter.Loop.PeriodMicroseconds,
            InputRegister.CycleMicroseconds => converter.Timing.LongestCycleMicroseconds,
            InputRegister.DelayMicroseconds => converter.Timing.LongestDelayMicroseconds,
            InputRegister.JitterMicroseconds => converter.Loop.LongestJitterMicroseconds,
            InputRegister.SliceMicroseconds => converter.Timing.LongestSliceMicroseconds,
            InputRegister.Overruns => converter.Timing.Overruns,
            InputRegister.Cycles => converter.Timing.Cycles,
            InputRegister.Rounds => converter.Timing.Rounds,
            InputRegister.FaultMillivolts => converter.Sequencer.FaultMillivolts,
            InputRegister.FaultMilliamps => converter.Sequencer.FaultMilliamps,
            InputRegister.FaultInputMillivolts => converter.Sequencer.FaultInputMillivolts,
            _ => converter.Readings.CurrentZeroMilliamps,
        };
    }
}
