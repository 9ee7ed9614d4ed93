using Plugbuck.Controller.Modbus;
using Plugbuck.Controller.Supervision;
using Plugbuck.Protocol;
using Plugbuck.Protocol.Modbus;

namespace Plugbuck.Controller;

// The simulator's way in. Firmware/Sources.props keeps this file off the chip.
public sealed partial class Converter : IConverterProbe
{
    private ConverterRegisters _probeRegisters;

    bool IConverterProbe.IsLinkIdle => Server.IsIdle;

    bool IConverterProbe.IsResting => Rest.State != RestState.Awake;

    bool IConverterProbe.IsPaused => Floor.Starvation == StarvationState.Paused;

    bool IConverterProbe.IsTrickling => Floor.Starvation == StarvationState.Trickling;

    bool IConverterProbe.IsSourceLimited => (ProbeRegisters.Read(false, InputRegister.Flags, false) & InputRegister.SourceLimitedFlag) != 0;

    long IConverterProbe.IntegralQ20 => Engine.Cycle.IntegralQ20;

    // Not the server's, which may be halfway through a request.
    private ConverterRegisters ProbeRegisters => _probeRegisters ??= new ConverterRegisters(this);

    int IConverterProbe.Boot(int unconfiguredAddress) => Boot(unconfiguredAddress);

    int IConverterProbe.ReadStatus(int inputRegister) => ProbeRegisters.ReadStatusPair(inputRegister);

    ModbusError IConverterProbe.Write(int firstHoldingRegister, params int[] values)
    {
        ConverterRegisters registers = ProbeRegisters;
        for (int index = 0; index < values.Length; index++)
        {
            registers.Take(firstHoldingRegister + index, values[index]);
        }

        ModbusError error = registers.Check(firstHoldingRegister, values.Length);
        if (error == ModbusError.None && (error = registers.Commit()) == ModbusError.None)
        {
            registers.Store();
        }

        return error;
    }

    ILawProbe IConverterProbe.NewLaw() => new LawProbe();

    void IConverterProbe.SettleReadings()
    {
        for (int round = 0; round < 4 << Readings.SmoothingBits; round++)
        {
            Engine.Cycle.Watch();
            Readings.TakeInput();
            Readings.TakeNewestCycle();
        }
    }

    void IConverterProbe.AssumeRunning(int outputMillivolts, int milliamps)
    {
        if (Engine.Cycle == Native)
        {
            // The kernel enables the gate only once it has been told to run.
            _ = Native.Step(0);
        }

        Sequencer.AssumeRunning(outputMillivolts, milliamps);
    }
}
