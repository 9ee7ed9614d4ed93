using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Supervision;

namespace Plugbuck.Controller.Modbus;

// The writing side. A refused write changes nothing.
internal sealed partial class ConverterRegisters
{
    private const int ReferencePairBits = 3 << HoldingRegister.ReferenceMillivolts;
    private const int ReferenceBits = ReferencePairBits | (1 << HoldingRegister.ReferenceCentivolts);

    private readonly int[] _control = new int[HoldingRegister.ControlCount];
    private int _writtenBits;
    private int _referenceMillivolts;

    public void Take(int address, int value)
    {
        int half = address - HoldingRegister.StagedSettings;
        if (half < 0)
        {
            _control[address] = value;
            return;
        }

        int old = _staged[half >> 1];
        _staged[half >> 1] = (half & 1) == 0 ? (value << 16) | (old & 0xFFFF) : (old & ~0xFFFF) | value;
    }

    public ModbusError Check(int first, int count)
    {
        int[] control = _control;
        int written = _writtenBits = first < HoldingRegister.ControlCount ? ((1 << count) - 1) << first : 0;
        int pair = written & ReferencePairBits;
        _referenceMillivolts = pair == 0
            ? control[HoldingRegister.ReferenceCentivolts] * 10
            : (control[HoldingRegister.ReferenceMillivolts] << 16) | control[HoldingRegister.ReferenceMillivolts + 1];
        if (pair is not (0 or ReferencePairBits))
        {
            return ModbusError.IllegalAddress;
        }

        return
            ((written & ReferenceBits) != 0 && !_converter.Sequencer.AcceptsReference(_referenceMillivolts))
            || ((written & (1 << HoldingRegister.Command)) != 0 && control[HoldingRegister.Command] > (int)ConverterCommand.TriggerScope)
            || (
                (written & (1 << HoldingRegister.ScopeTrigger)) != 0
                && control[HoldingRegister.ScopeTrigger] > (int)ScopeTrigger.CurrentBelow)
            || (
                (written & (1 << HoldingRegister.ScopePreTriggerCycles)) != 0
                && control[HoldingRegister.ScopePreTriggerCycles] >= Scope.Cycles)
            || ((written & (1 << HoldingRegister.ScopeLevelCode)) != 0 && control[HoldingRegister.ScopeLevelCode] >= Calibration.Codes)
            ? ModbusError.IllegalValue
            : ModbusError.None;
    }

    public ModbusError Commit()
    {
        // Only the command can still be refused, so it goes first. Its effects begin in a later slice, after the values below.
        int[] control = _control;
        int written = _writtenBits;
        ConverterCommand command =
            (written & (1 << HoldingRegister.Command)) != 0 ? (ConverterCommand)control[HoldingRegister.Command] : ConverterCommand.None;
        ModbusError error = Execute(command);
        if (error != ModbusError.None)
        {
            return error;
        }

        // New settings bring their own reference, and the one that was checked may lie outside their range.
        if ((written & ReferenceBits) != 0 && command != ConverterCommand.ApplySettings)
        {
            _converter.Sequencer.SetReference(_referenceMillivolts);
        }

        Scope scope = _converter.Scope;
        if ((written & (1 << HoldingRegister.LinkTimeoutMilliseconds)) != 0)
        {
            _converter.LinkWatch.TimeoutMilliseconds = control[HoldingRegister.LinkTimeoutMilliseconds];
        }

        if ((written & (1 << HoldingRegister.ScopeTrigger)) != 0)
        {
            scope.Trigger = (ScopeTrigger)control[HoldingRegister.ScopeTrigger];
        }

        if ((written & (1 << HoldingRegister.ScopePreTriggerCycles)) != 0)
        {
            scope.WantedPreTriggerCycles = control[HoldingRegister.ScopePreTriggerCycles];
        }

        if ((written & (1 << HoldingRegister.ScopeLevelCode)) != 0)
        {
            scope.LevelCode = control[HoldingRegister.ScopeLevelCode];
        }

        return ModbusError.None;
    }

    private ModbusError Execute(ConverterCommand command)
    {
        Sequencer sequencer = _converter.Sequencer;
        switch (command)
        {
            case ConverterCommand.Start:
                return sequencer.Start() ? ModbusError.None : ModbusError.IllegalFunction;
            case ConverterCommand.ApplySettings:
                return ApplyStaged();
            case ConverterCommand.Stop:
                sequencer.Stop();
                break;
            case ConverterCommand.ClearFault:
                sequencer.ClearFault();
                break;
            case ConverterCommand.ArmScope:
                _converter.Scope.Arm();
                break;
            case ConverterCommand.TriggerScope:
                _converter.Scope.Notify(ScopeTrigger.Command);
                break;
        }

        return ModbusError.None;
    }

    private ModbusError ApplyStaged()
    {
        // Flash access stalls the chip for far longer than a period.
        if (_converter.Sequencer.IsActive)
        {
            return ModbusError.IllegalFunction;
        }

        Configurator configurator = _converter.Configurator;
        configurator.Apply(_staged);
        if (configurator.Refusal == Configurator.Accepted)
        {
            return ModbusError.None;
        }

        return configurator.Refusal == Configurator.FlashFailed ? ModbusError.DeviceFailure : ModbusError.IllegalValue;
    }
}
