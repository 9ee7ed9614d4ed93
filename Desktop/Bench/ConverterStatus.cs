using Plugbuck.Bench.Link;
using Plugbuck.Controller;
using Plugbuck.Controller.Modbus;
using Plugbuck.Design;

namespace Plugbuck.Bench;

/// <summary>One reading of the status registers.</summary>
internal sealed class ConverterStatus(int[] registers)
{
    internal ConverterState State => (ConverterState)registers[InputRegister.State];

    internal FaultCause Fault => (FaultCause)registers[InputRegister.Fault];

    internal bool IsActive => State is >= ConverterState.SelfTest and <= ConverterState.Stopping;

    internal double Volts => Milli(InputRegister.VoltageMillivolts);

    internal double Amperes => Milli(InputRegister.CurrentMilliamps);

    internal double InputVolts => Milli(InputRegister.InputMillivolts);

    internal double ReferenceVolts => Milli(InputRegister.ReferenceMillivolts);

    internal double Duty => Has(InputRegister.SwitchingFlag) ? (double)Pair(InputRegister.DutySteps) / Pair(InputRegister.PwmSteps) : 0;

    internal double PeriodSeconds => Pair(InputRegister.PeriodMicroseconds) * 1e-6;

    internal string FaultText =>
        Text.Of(
            $"{Text.Hyphenated(Fault)}, at {Milli(InputRegister.FaultMillivolts):0.00} V, {Milli(InputRegister.FaultMilliamps):0.00} A, input {Milli(InputRegister.FaultInputMillivolts):0.0} V"
        );

    internal bool Has(int flag) => (registers[InputRegister.Flags] & flag) != 0;

    internal int Single(int address) => registers[address];

    internal int Pair(int address) => ModbusClient.PairAt(registers, address);

    internal double Milli(int address) => Pair(address) / 1e3;
}
