namespace Plugbuck.Protocol.Modbus;

/// <summary>
/// The input registers (function 4). From <see cref="FirstPair"/> on, each value is a signed 32-bit pair, high word first.
/// docs/registers.md is generated from this file.
/// </summary>
internal static class InputRegister
{
    /// <summary>Always 0x5042, "PB".</summary>
    internal const int Identity = 0;
    /// <summary>Version of this map: 1.</summary>
    internal const int MapVersion = 1;
    /// <summary>See the table of states.</summary>
    internal const int State = 2;
    /// <summary>The first cause of the latched trip; see the table of faults.</summary>
    internal const int Fault = 3;
    /// <summary>Bit 0: gate driver enabled. 1: contactor closed. 2: gains certified. 3: held by its source. 4: tracking power.</summary>
    internal const int Flags = 4;
    /// <summary>The last settings: 0 accepted, 1 wiring impossible, 2 flash failed, 3 no kernel, 256 + n setting n invalid.</summary>
    internal const int Refusal = 5;
    /// <summary>0 armed, 1 triggered, 2 done.</summary>
    internal const int ScopeState = 6;
    /// <summary>The cycle of the capture in which the trigger came.</summary>
    internal const int ScopeTriggerCycle = 7;
    /// <summary>Output voltage, smoothed over 16 rounds.</summary>
    internal const int VoltageMillivolts = 8;
    /// <summary>Filter current, smoothed.</summary>
    internal const int CurrentMilliamps = 10;
    /// <summary>Input voltage, smoothed.</summary>
    internal const int InputMillivolts = 12;
    /// <summary>Voltage beyond the contactor, smoothed.</summary>
    internal const int BusMillivolts = 14;
    /// <summary>The commanded reference.</summary>
    internal const int ReferenceMillivolts = 16;
    /// <summary>The reference that the law is using, on its way to the commanded one.</summary>
    internal const int RampMillivolts = 18;
    /// <summary>The newest duty.</summary>
    internal const int DutySteps = 20;
    /// <summary>The steps in a duty of 1.</summary>
    internal const int PwmSteps = 22;
    /// <summary>The control period.</summary>
    internal const int PeriodMicroseconds = 24;
    /// <summary>Longest cycle. The timing values restart with each start and each change of settings.</summary>
    internal const int CycleMicroseconds = 26;
    /// <summary>Longest time from the first sample, or on the native engine from the start of the period, to the duty write.</summary>
    internal const int DelayMicroseconds = 28;
    /// <summary>Longest time from a deadline to the start of its cycle.</summary>
    internal const int JitterMicroseconds = 30;
    /// <summary>Longest slice of slow work. A period must hold the cycle and one slice.</summary>
    internal const int SliceMicroseconds = 32;
    /// <summary>Periods that ended late or whose delay was longer than the gains allow, and late or missed native cycles.</summary>
    internal const int Overruns = 34;
    /// <summary>Periods counted; wraps.</summary>
    internal const int Cycles = 36;
    /// <summary>Output voltage at the first trip of the last series.</summary>
    internal const int FaultMillivolts = 38;
    /// <summary>Filter current at that trip.</summary>
    internal const int FaultMilliamps = 40;
    /// <summary>Input voltage at that trip.</summary>
    internal const int FaultInputMillivolts = 42;
    /// <summary>The current sensor's zero, as the last self-test measured it.</summary>
    internal const int CurrentZeroMilliamps = 44;
    /// <summary>Rounds of slow checks counted; wraps.</summary>
    internal const int Rounds = 46;
    /// <summary>Upsets ridden through since the settings were applied. Firmware 0.1 refuses this and the pairs after it.</summary>
    internal const int RideThroughs = 48;
    /// <summary>Retries in the present series of trips. A minute of running, a stop or a clear ends the series.</summary>
    internal const int Restarts = 50;
    /// <summary>The time to the next retry: 0 while it waits for the input or to cool, -1 if none will come.</summary>
    internal const int RestartInMilliseconds = 52;
    /// <summary>The first cause of the last series. It stays after a successful retry, until a clear.</summary>
    internal const int FirstFault = 54;
    /// <summary>The cause of the newest trip, until a clear.</summary>
    internal const int LastFault = 56;
    /// <summary>The forward current limit in force, after derating.</summary>
    internal const int ForwardLimitMilliamps = 58;
    /// <summary>The reverse current limit in force.</summary>
    internal const int ReverseLimitMilliamps = 60;
    /// <summary>1 at the forward current limit, -1 at the reverse one, else 0.</summary>
    internal const int Limiting = 62;
    /// <summary>The NTC's temperature in tenths of a degree; -32768 without one.</summary>
    internal const int TemperatureDecicelsius = 64;
    /// <summary>One bit for each sensor calibrated against a meter: current, voltage, input, bus.</summary>
    internal const int CalibratedChannels = 66;
    /// <summary>One bit for each engine that this image has: managed, native.</summary>
    internal const int Engines = 68;
    /// <summary>The settings in force, one pair each; all zero if there are none.</summary>
    internal const int Settings = 256;
    /// <summary>The capture: 1,024 cycles of three single registers: current code, voltage code, duty steps (0 after a trip).</summary>
    internal const int Scope = 4096;

    internal const int FirstPair = VoltageMillivolts;
    internal const int FirstReleaseStatusCount = Rounds + 2;
    internal const int StatusCount = Engines + 2;
    internal const int NoTemperature = -32768;
    internal const int ScopeCycles = 1024;
    internal const int SlicesPerRound = 8;
    internal const int RegistersPerCycle = 3;
    internal const int IdentityValue = 0x5042;
    internal const int MapVersionValue = 1;
    internal const int SwitchingFlag = 1;
    internal const int ContactorFlag = 2;
    internal const int CertifiedFlag = 4;
    internal const int SourceLimitedFlag = 8;
    internal const int TrackingFlag = 16;
}
