using System;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Supervision;

namespace Plugbuck.Controller.Modbus;

// The writing side. A refused write changes nothing.
internal sealed partial class ConverterRegisters
{
    private const int NotWritten = -1;

    private static readonly int[] NothingWritten =
        { NotWritten, NotWritten, NotWritten, NotWritten, NotWritten, NotWritten, NotWritten, NotWritten };

    private readonly int[] _control = new int[HoldingRegister.ControlCount];

    public ModbusError Write(int first, int count, byte[] frame, int offset)
    {
        if (first >= HoldingRegister.StagedSettings)
        {
            Stage(first - HoldingRegister.StagedSettings, count, frame, offset);
            return ModbusError.None;
        }

        int[] control = _control;
        Array.Copy(NothingWritten, control, HoldingRegister.ControlCount);
        for (int end = first + count; first < end; offset += 2)
        {
            control[first++] = (frame[offset] << 8) | frame[offset + 1];
        }

        return WriteControl(control);
    }

    private void Stage(int first, int count, byte[] frame, int offset)
    {
        for (int half = first; half < first + count; half++, offset += 2)
        {
            int word = (frame[offset] << 8) | frame[offset + 1];
            int old = _staged[half >> 1];
            _staged[half >> 1] = (half & 1) == 0 ? (word << 16) | (old & 0xFFFF) : (old & ~0xFFFF) | word;
        }
    }

    private ModbusError WriteControl(int[] control)
    {
        int high = control[HoldingRegister.ReferenceMillivolts];
        int low = control[HoldingRegister.ReferenceMillivolts + 1];
        if ((high == NotWritten) != (low == NotWritten))
        {
            return ModbusError.IllegalAddress;
        }

        bool setsReference = high != NotWritten || control[HoldingRegister.ReferenceCentivolts] != NotWritten;
        int millivolts = high != NotWritten ? (high << 16) | low : control[HoldingRegister.ReferenceCentivolts] * 10;
        if ((setsReference && !_converter.Sequencer.AcceptsReference(millivolts))
            || control[HoldingRegister.Command] > (int)ConverterCommand.TriggerScope
            || control[HoldingRegister.ScopeTrigger] > (int)ScopeTrigger.CurrentBelow
            || control[HoldingRegister.ScopePreTriggerCycles] >= Scope.Cycles
            || control[HoldingRegister.ScopeLevelCode] >= Calibration.Codes)
        {
            return ModbusError.IllegalValue;
        }

        // Only the command can still be refused, so it goes first. Its effects begin in a later slice, after the values below.
        ModbusError error = Execute((ConverterCommand)control[HoldingRegister.Command]);
        if (error == ModbusError.None)
        {
            StoreOptions(control);
            if (setsReference && _converter.Sequencer.AcceptsReference(millivolts))
            {
                _converter.Sequencer.SetReference(millivolts);
            }
        }

        return error;
    }

    private void StoreOptions(int[] control)
    {
        Scope scope = _converter.Scope;
        if (control[HoldingRegister.LinkTimeoutMilliseconds] != NotWritten)
        {
            _converter.LinkWatch.TimeoutMilliseconds = control[HoldingRegister.LinkTimeoutMilliseconds];
        }

        if (control[HoldingRegister.ScopeTrigger] != NotWritten)
        {
            scope.Trigger = (ScopeTrigger)control[HoldingRegister.ScopeTrigger];
        }

        if (control[HoldingRegister.ScopePreTriggerCycles] != NotWritten)
        {
            scope.WantedPreTriggerCycles = control[HoldingRegister.ScopePreTriggerCycles];
        }

        if (control[HoldingRegister.ScopeLevelCode] != NotWritten)
        {
            scope.LevelCode = control[HoldingRegister.ScopeLevelCode];
        }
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
