namespace Plugbuck.Controller.Configuration;

/// <summary>
/// Where each value stands in a settings block, an array of 32-bit integers. Flash and Modbus both expose these
/// positions, so they never move. docs/registers.md is generated from this file.
/// </summary>
internal static class Setting
{
    /// <summary>CRC-32 of all later values, each taken low byte first.</summary>
    internal const int Checksum = 0;
    /// <summary>Format of the block: 1.</summary>
    internal const int Format = 1;
    /// <summary>0 ESP32, 1 ESP32-S3.</summary>
    internal const int Chip = 2;
    /// <summary>GPIO of the PWM output.</summary>
    internal const int PwmPin = 3;
    /// <summary>GPIO of the gate driver's enable.</summary>
    internal const int EnablePin = 4;
    /// <summary>GPIO of the heartbeat.</summary>
    internal const int HeartbeatPin = 5;
    /// <summary>GPIO of the fault input, or -1.</summary>
    internal const int FaultPin = 6;
    /// <summary>GPIO of the contactor, or -1.</summary>
    internal const int ContactorPin = 7;
    /// <summary>GPIO of the current sensor.</summary>
    internal const int CurrentPin = 8;
    /// <summary>GPIO of the output voltage sensor.</summary>
    internal const int VoltagePin = 9;
    /// <summary>GPIO of the input voltage sensor.</summary>
    internal const int InputPin = 10;
    /// <summary>GPIO of the sensor beyond the contactor, or -1.</summary>
    internal const int BusPin = 11;
    /// <summary>Switching frequency.</summary>
    internal const int PwmHertz = 12;
    /// <summary>Control period T.</summary>
    internal const int PeriodMicroseconds = 13;
    /// <summary>Shortest sample-to-duty delay that the gains allow.</summary>
    internal const int ShortestDelayMicroseconds = 14;
    /// <summary>Longest sample-to-duty delay that the gains allow.</summary>
    internal const int LongestDelayMicroseconds = 15;
    /// <summary>Gain a, in ohms. Q20 means times 2^20.</summary>
    internal const int CurrentGainQ20 = 16;
    /// <summary>Gain b.</summary>
    internal const int ErrorGainQ20 = 17;
    /// <summary>Gain c times T.</summary>
    internal const int IntegralGainQ20 = 18;
    /// <summary>Gain f.</summary>
    internal const int PastOutputGainQ20 = 19;
    /// <summary>Gain h.</summary>
    internal const int PastErrorGainQ20 = 20;
    /// <summary>Droop, in ohms.</summary>
    internal const int DroopQ20 = 21;
    /// <summary>Gain of the current limiter, in ohms.</summary>
    internal const int LimiterGainQ20 = 22;
    /// <summary>Filter resistance, in ohms.</summary>
    internal const int ResistanceQ20 = 23;
    /// <summary>Filter inductance.</summary>
    internal const int InductanceNanohenries = 24;
    /// <summary>Filter capacitance; kept for the desktop's predictions.</summary>
    internal const int CapacitanceNanofarads = 25;
    /// <summary>Series resistance of the capacitor; kept for the desktop's predictions.</summary>
    internal const int EsrMicroohms = 26;
    /// <summary>Nominal voltage V0.</summary>
    internal const int NominalMillivolts = 27;
    /// <summary>Reference V* after power-up.</summary>
    internal const int ReferenceMillivolts = 28;
    /// <summary>Slew rate of reference changes.</summary>
    internal const int SlewMillivoltsPerSecond = 29;
    /// <summary>Slew rate of a start, and of the recovery from an overload.</summary>
    internal const int SoftStartMillivoltsPerSecond = 30;
    /// <summary>Y of the feedforward's load model.</summary>
    internal const int LoadMicrosiemens = 31;
    /// <summary>I of the feedforward's load model.</summary>
    internal const int LoadMilliamps = 32;
    /// <summary>P of the feedforward's load model.</summary>
    internal const int LoadMilliwatts = 33;
    /// <summary>Forward current limit.</summary>
    internal const int CurrentLimitMilliamps = 34;
    /// <summary>Reverse current limit; 0 forbids reverse current.</summary>
    internal const int ReverseLimitMilliamps = 35;
    /// <summary>Least duty.</summary>
    internal const int MinDutySteps = 36;
    /// <summary>Greatest duty.</summary>
    internal const int MaxDutySteps = 37;
    /// <summary>Over-current trip, both directions.</summary>
    internal const int OverCurrentMilliamps = 38;
    /// <summary>Over-voltage trip.</summary>
    internal const int OverVoltageMillivolts = 39;
    /// <summary>Under-voltage trip.</summary>
    internal const int UnderVoltageMillivolts = 40;
    /// <summary>How long under-voltage may last.</summary>
    internal const int UnderVoltageMilliseconds = 41;
    /// <summary>Bottom of the input range.</summary>
    internal const int InputMinMillivolts = 42;
    /// <summary>Top of the input range.</summary>
    internal const int InputMaxMillivolts = 43;
    /// <summary>Largest accepted gap between u - R I - L dI/dt and V.</summary>
    internal const int PlausibilityMillivolts = 44;
    /// <summary>Largest accepted zero of the current sensor.</summary>
    internal const int CurrentZeroMilliamps = 45;
    /// <summary>Equal readings in a row that mean a frozen sensor; 0 for an ADC without noise.</summary>
    internal const int FrozenReadings = 46;
    /// <summary>1 starts the converter after power-up.</summary>
    internal const int AutoStart = 47;
    /// <summary>Modbus address, 1 to 247.</summary>
    internal const int ModbusAddress = 48;
    /// <summary>Baud rate, from the next power-up.</summary>
    internal const int Baud = 49;
    /// <summary>1 for 8E1, 0 for 8N2, from the next power-up.</summary>
    internal const int EvenParity = 50;
    /// <summary>Link timeout after power-up; 0 for none.</summary>
    internal const int LinkTimeoutMilliseconds = 51;
    /// <summary>1 if the desktop certified these gains.</summary>
    internal const int Certified = 52;
    /// <summary>One bit for each sensor calibrated against a meter: current, voltage, input, bus.</summary>
    internal const int CalibratedChannels = 53;
    /// <summary>Hash of the sensor scaling that the calibration belongs to.</summary>
    internal const int SensorFingerprint = 54;
    /// <summary>Hash of the meter readings last applied, so that they are not applied twice.</summary>
    internal const int ReadingsFingerprint = 55;
    /// <summary>Calibration of current, voltage, input and bus in turn: 33 values each, in mA or mV, at codes 0, 128 ... 4096.</summary>
    internal const int Knots = 64;

    internal const int Count = Knots + (Calibration.Channels * Calibration.KnotsPerChannel);
    internal const int CurrentFormat = 1;
    internal const int DefaultAddress = 1;
    internal const int DefaultBaud = 115_200;
}
