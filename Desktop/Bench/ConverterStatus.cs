using Plugbuck.Bench.Link;
using Plugbuck.Controller;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;

namespace Plugbuck.Bench;

/// <summary>One reading of the status registers.</summary>
internal sealed record ConverterStatus(int[] Registers)
{
    /// <summary>False if only the first release's registers were read.</summary>
    internal bool IsWhole => Registers.Length >= InputRegister.StatusCount;

    /// <summary>One bit for each sensor; null if it was not read.</summary>
    internal int? CalibratedChannels { get => field ?? Newer(InputRegister.CalibratedChannels); init; }

    internal double? Celsius =>
        Newer(InputRegister.TemperatureDecicelsius) is { } tenths and not InputRegister.NoTemperature ? tenths / 10.0 : null;

    /// <summary>Null if no retry will come.</summary>
    internal double? RestartInSeconds =>
        Newer(InputRegister.RestartInMilliseconds) is { } milliseconds and >= 0 ? milliseconds / 1e3 : null;

    internal ConverterState State => (ConverterState)Registers[InputRegister.State];

    internal FaultCause Fault => (FaultCause)Registers[InputRegister.Fault];

    internal bool IsActive => State is >= ConverterState.SelfTest and <= ConverterState.Stopping;

    /// <summary>True while the source, not the reference or a limit, decides what the unit gives.</summary>
    internal bool IsSourceLimited => Has(InputRegister.SourceLimitedFlag);

    /// <summary>True while it takes the source's greatest power.</summary>
    internal bool IsTracking => Has(InputRegister.TrackingFlag);

    internal double Volts => Milli(InputRegister.VoltageMillivolts);

    internal double Amperes => Milli(InputRegister.CurrentMilliamps);

    internal double InputVolts => Milli(InputRegister.InputMillivolts);

    internal double ReferenceVolts => Milli(InputRegister.ReferenceMillivolts);

    internal double Duty => Has(InputRegister.SwitchingFlag) ? (double)Pair(InputRegister.DutySteps) / Pair(InputRegister.PwmSteps) : 0;

    internal double PeriodSeconds => Pair(InputRegister.PeriodMicroseconds) * 1e-6;

    internal string FaultText => $"{Text.Hyphenated(Fault)}, {FaultReadings}";

    internal string FaultReadings =>
        Text.Of($"at {Milli(InputRegister.FaultMillivolts):0.00} V, {Milli(InputRegister.FaultMilliamps):0.00} A, ")
        + Text.Of($"input {Milli(InputRegister.FaultInputMillivolts):0.0} V");

    /// <summary>A pair that the first release lacks; null if it was not read.</summary>
    internal int? Newer(int address) => IsWhole ? Pair(address) : null;

    internal bool Has(int flag) => (Registers[InputRegister.Flags] & flag) != 0;

    internal int Single(int address) => Registers[address];

    internal int Pair(int address) => ModbusClient.PairAt(Registers, address);

    internal double Milli(int address) => Pair(address) / 1e3;
}
