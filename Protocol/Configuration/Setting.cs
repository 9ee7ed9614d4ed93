// Written by Protocol/Configuration/generate.py from settings.toml. Edit that, not this.
namespace Plugbuck.Protocol.Configuration;

/// <summary>
/// Where each value stands in a settings block, an array of 32-bit integers. Flash and Modbus both expose these
/// positions, so they never move.
/// </summary>
internal static partial class Setting
{
    /// <summary>CRC-32 of values 1 to 195, each taken low byte first.</summary>
    internal const int Checksum = 0;
    /// <summary>Format of the block: 2, or 1 for a block that ends at value 195.</summary>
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
    /// <summary>In format 2, the CRC-32 of values 196 to 240.</summary>
    internal const int ExtensionChecksum = 56;
    /// <summary>Native engine: GPIO of the low side's PWM, or 0 for a driver with one input.</summary>
    internal const int LowSidePin = 57;
    /// <summary>Native engine: how long both PWM outputs are low at each edge.</summary>
    internal const int DeadTimeNanoseconds = 58;
    /// <summary>Native engine: how long after the cycle's start the current is sampled.</summary>
    internal const int SampleNanoseconds = 59;
    /// <summary>In format 2, how many values follow value 240.</summary>
    internal const int AddedLength = 60;
    /// <summary>The CRC-32 of those values; 0 if there are none.</summary>
    internal const int AddedChecksum = 61;
    /// <summary>Calibration of current, voltage, input and bus in turn: 33 values each, in mA or mV, at codes 0, 128 ... 4096.</summary>
    internal const int Knots = 64;
    /// <summary>1 if the current limit acts on the current that the output would drive, 0 if on the measured one.</summary>
    internal const int LimiterLooksAhead = 196;
    /// <summary>Integral gain of the current limiter, in ohms a period.</summary>
    internal const int LimiterIntegralQ20 = 197;
    /// <summary>The share of the voltage that the limiter feeds forward.</summary>
    internal const int LimiterFollowQ20 = 198;
    /// <summary>The weight of each new sample in that voltage.</summary>
    internal const int LimiterSmoothingQ20 = 199;
    /// <summary>How far noise and ripple can move the current that the limiter sees.</summary>
    internal const int LimiterNoiseMilliamps = 200;
    /// <summary>The error within which the duty rests on one PWM step; 0 dithers between steps.</summary>
    internal const int DeadBandMillivolts = 201;
    /// <summary>The share of a fast input swing that each cycle corrects.</summary>
    internal const int InputGainQ20 = 202;
    /// <summary>An input swing smaller than this is taken for noise.</summary>
    internal const int InputNoiseCodes = 203;
    /// <summary>Time constant with which V* closes in on its target; 0 ramps straight to it.</summary>
    internal const int ReferenceLagMicroseconds = 204;
    /// <summary>How long the voltage may stand over its trip level; 0 latches at the first sample.</summary>
    internal const int RideThroughMilliseconds = 205;
    /// <summary>How long readings must be implausible to trip.</summary>
    internal const int ImplausibleMicroseconds = 206;
    /// <summary>How long a start may hold its current limit under the under-voltage level.</summary>
    internal const int StartHoldMilliseconds = 207;
    /// <summary>Bit n set: fault n is retried.</summary>
    internal const int RestartCauses = 208;
    /// <summary>The most retries in a row.</summary>
    internal const int RestartAttempts = 209;
    /// <summary>The wait before the first retry.</summary>
    internal const int RestartDelayMilliseconds = 210;
    /// <summary>Each wait is this many times the one before.</summary>
    internal const int RestartBackoff = 211;
    /// <summary>GPIO of the NTC, or -1.</summary>
    internal const int TemperaturePin = 212;
    /// <summary>The temperature from which the current limits fall.</summary>
    internal const int DerateCelsius = 213;
    /// <summary>Over-temperature trip.</summary>
    internal const int TripCelsius = 214;
    /// <summary>Time constant of the sensors' filters; kept for the desktop's predictions.</summary>
    internal const int SensorLagNanoseconds = 215;
    /// <summary>Gain and zero of the current, voltage and input sensors as the board file gave them, times 1,000: 6 values.</summary>
    internal const int SensorScaling = 216;
    /// <summary>0 managed, 1 native.</summary>
    internal const int Engine = 222;
    /// <summary>Native engine: the period of the supervision. The kernel's lease lasts four of them.</summary>
    internal const int SupervisionMicroseconds = 223;
    /// <summary>The NTC's ADC code at -20, -10 ... 140 °C: 17 values.</summary>
    internal const int NtcCodes = 224;
    /// <summary>The current at which the board's pulse limit ends a pulse; 0 if it has none.</summary>
    internal const int PulseLimitMilliamps = 241;
    /// <summary>The unit draws less so as to keep its input above this; 0 for no floor.</summary>
    internal const int InputFloorMillivolts = 242;
    /// <summary>On a stiff source, how far each volt under the floor lowers the current limit.</summary>
    internal const int FloorMillisiemens = 243;
    /// <summary>On a soft source, how fast the duty moves toward the one that holds the floor; 0 for a stiff source.</summary>
    internal const int FloorPerSecond = 244;
    /// <summary>On a soft source, the least impedance through which a step of the duty moves the current.</summary>
    internal const int FloorMilliohms = 245;
    /// <summary>An input that moves by more than this has jumped, and the cycle corrects all of it.</summary>
    internal const int InputJumpCodes = 246;
    /// <summary>Where the search for the source's greatest power begins; 0 for no search.</summary>
    internal const int PeakMillivolts = 247;
    /// <summary>The input capacitor, whose charging that search must not take for a loss of power.</summary>
    internal const int InputMicrofarads = 248;
    /// <summary>Native engine: how far into its period the cycle starts, so that the duty is loaded sooner after its samples.</summary>
    internal const int CycleStartNanoseconds = 249;

    internal const int Count = 250;
}
