using Plugbuck.Hal;

namespace Plugbuck.Protocol.Configuration;

/// <summary>
/// Decides whether a settings block is whole and safe. Code past this point trusts every value.
/// The plain ranges come from settings.toml; here are the rules that need more, such as the chip or the calibration.
/// </summary>
internal sealed partial class SettingsRules
{
    internal const int Valid = -1;

    // The handler and the conversion that follows it take 36 µs. MCPWM counts to 16 bits.
    internal const int ShortestNativePeriodMicroseconds = 40;
    internal const int LongestNativePeriodMicroseconds = 400;

    // The most by which the native engine may load a duty later than its longest allowed delay.
    internal const int NativeSpareMicroseconds = 4;

    internal const int LongestSupervisionMicroseconds = SettingValue.GreatestSupervisionMicroseconds;
    internal const int ShortestDeadTimeNanoseconds = 20;

    private const int Largest = Calibration.LargestValue;

    private readonly int[] _settings;
    private int _offender = Valid;

    private SettingsRules(int[] settings) => _settings = settings;

    /// <summary>The position of the first value that breaks a rule, or <see cref="Valid"/>.</summary>
    internal static int FindOffender(int[] settings)
    {
        SettingsRules rules = new(SettingsFormat.Widened(settings));
        rules.Within(Setting.AddedLength, 0, Setting.Count - Setting.Format2Count);
        rules.Require(Setting.Checksum, SettingsFormat.IsSealed(settings));
        rules.CheckKnots();
        rules.CheckRanges();

        // The other rules compute with the chip and the PWM frequency.
        if (rules._offender == Valid)
        {
            rules.CheckPins();
            rules.CheckLimits();
            rules.CheckRestart();
            rules.CheckNtc();
            rules.CheckEngine();
        }

        return rules._offender;
    }

    internal static void Seal(int[] settings) => SettingsFormat.Seal(settings);

    internal static int LowestReferenceMillivolts(int[] settings) =>
        settings[Setting.UnderVoltageMillivolts] + (settings[Setting.NominalMillivolts] / 50);

    internal static int HighestReferenceMillivolts(int[] settings) =>
        settings[Setting.OverVoltageMillivolts] - (settings[Setting.NominalMillivolts] / 50);

    internal static bool IsNative(int[] settings) => settings[Setting.Format] != 1 && settings[Setting.Engine] == Setting.NativeEngine;

    internal static Wiring WiringOf(int[] settings) => new()
    {
        Chip = (Chip)settings[Setting.Chip],
        PwmPin = settings[Setting.PwmPin],
        EnablePin = settings[Setting.EnablePin],
        HeartbeatPin = settings[Setting.HeartbeatPin],
        FaultPin = settings[Setting.FaultPin],
        ContactorPin = settings[Setting.ContactorPin],
        CurrentPin = settings[Setting.CurrentPin],
        VoltagePin = settings[Setting.VoltagePin],
        InputPin = settings[Setting.InputPin],
        BusPin = settings[Setting.BusPin],
        TemperaturePin = settings[Setting.Format] == 1 ? Wiring.NoPin : settings[Setting.TemperaturePin],
        PwmHertz = settings[Setting.PwmHertz],
        IsNative = IsNative(settings),
    };

    private void CheckPins()
    {
        Chip chip = (Chip)_settings[Setting.Chip];
        bool hasContactor = _settings[Setting.ContactorPin] != Wiring.NoPin;
        Require(Setting.BusPin, hasContactor == (_settings[Setting.BusPin] != Wiring.NoPin));
        for (int index = Setting.PwmPin; index <= Setting.BusPin; index++)
        {
            int pin = _settings[index];
            if (pin == Wiring.NoPin && index is Setting.FaultPin or Setting.ContactorPin or Setting.BusPin)
            {
                continue;
            }

            Require(index, index >= Setting.CurrentPin ? PinRules.AdcChannel(chip, pin) >= 0 : PinRules.IsSafeDigital(chip, pin));
            Require(index, pin != PinRules.BootEnablePin || index == Setting.EnablePin);
            for (int earlier = Setting.PwmPin; earlier < index; earlier++)
            {
                Require(index, pin != _settings[earlier]);
            }
        }
    }

    private void CheckKnots()
    {
        for (int index = Setting.Knots; index < Setting.Format1Count; index++)
        {
            bool first = (index - Setting.Knots) % Calibration.KnotsPerChannel == 0;
            Within(index, first ? -Largest : _settings[index - 1] + 1, Largest);
        }
    }

    private void CheckLimits()
    {
        Require(Setting.MaxDutySteps, _settings[Setting.MaxDutySteps] < WiringOf(_settings).PwmSteps);

        // A trip level that the ADC cannot see would never trip.
        Within(Setting.OverCurrentMilliamps, 1, Ceiling(Calibration.Current));
        Require(Setting.OverCurrentMilliamps, -_settings[Setting.OverCurrentMilliamps] > Floor(Calibration.Current));
        Within(Setting.OverVoltageMillivolts, 1, Ceiling(Calibration.Voltage));
        Require(Setting.UnderVoltageMillivolts, _settings[Setting.UnderVoltageMillivolts] > Floor(Calibration.Voltage));
        Within(Setting.InputMaxMillivolts, 1, Ceiling(Calibration.Input));
        Require(Setting.InputMinMillivolts, _settings[Setting.InputMinMillivolts] > Floor(Calibration.Input));

        Within(Setting.ReferenceMillivolts, LowestReferenceMillivolts(_settings), HighestReferenceMillivolts(_settings));
    }

    private void CheckRestart() =>
        Require(Setting.RestartCauses, (_settings[Setting.RestartCauses] & ~SettingsFormat.RetriableCauses) == 0);

    private void CheckNtc()
    {
        int pin = _settings[Setting.TemperaturePin];
        if (pin == Wiring.NoPin)
        {
            return;
        }

        Require(Setting.TemperaturePin, PinRules.AdcChannel((Chip)_settings[Setting.Chip], pin) >= 0);
        for (int other = Setting.PwmPin; other <= Setting.BusPin; other++)
        {
            Require(Setting.TemperaturePin, pin != _settings[other]);
        }

        CheckNtcRanges();
        for (int index = Setting.NtcCodes; index < Setting.NtcCodes + SettingsFormat.NtcPoints; index++)
        {
            Within(index, -Calibration.Codes, index == Setting.NtcCodes ? 2 * Calibration.Codes : _settings[index - 1] - 1);
        }
    }

    /// <summary>The duty must be loaded just after the delay that the gains allow, also if a backup has lost the start.</summary>
    private void CheckCycleStart()
    {
        int startNanoseconds = _settings[Setting.CycleStartNanoseconds];
        int allowedNanoseconds = 1000 * _settings[Setting.LongestDelayMicroseconds];
        int spareNanoseconds = (1000 * _settings[Setting.PeriodMicroseconds]) - startNanoseconds - allowedNanoseconds;
        Require(Setting.CycleStartNanoseconds, spareNanoseconds >= 0 && spareNanoseconds <= 1000 * NativeSpareMicroseconds);
        Require(Setting.CycleStartNanoseconds, _settings[Setting.SampleNanoseconds] < allowedNanoseconds);
    }

    private void CheckEngine()
    {
        if (!IsNative(_settings))
        {
            // The managed engine would leave the low side's input floating.
            Require(Setting.LowSidePin, _settings[Setting.LowSidePin] == 0);
            return;
        }

        const int TicksPerMicrosecond = Wiring.NativeClockHertz / 1_000_000;
        int steps = WiringOf(_settings).PwmSteps;
        int microseconds = _settings[Setting.PeriodMicroseconds];
        Within(Setting.PeriodMicroseconds, ShortestNativePeriodMicroseconds, LongestNativePeriodMicroseconds);

        // To the nearest microsecond, a control period is a whole number of PWM periods.
        int latestTicks = (microseconds * TicksPerMicrosecond) + (TicksPerMicrosecond / 2);
        Require(Setting.PeriodMicroseconds, latestTicks % steps <= TicksPerMicrosecond);
        CheckNativeRanges();
        CheckCycleStart();
        int pin = _settings[Setting.LowSidePin];
        if (pin != 0)
        {
            Require(Setting.LowSidePin, PinRules.IsSafeDigital((Chip)_settings[Setting.Chip], pin) && pin != PinRules.BootEnablePin);
            Require(Setting.LowSidePin, pin != _settings[Setting.TemperaturePin]);
            for (int other = Setting.PwmPin; other <= Setting.BusPin; other++)
            {
                Require(Setting.LowSidePin, pin != _settings[other]);
            }

            Within(Setting.DeadTimeNanoseconds, ShortestDeadTimeNanoseconds, 100_000_000 / _settings[Setting.PwmHertz]);
        }
    }

    private int Ceiling(int channel) => Calibration.Convert(_settings, channel, Calibration.HighRailCode - 1) - 1;

    private int Floor(int channel) => Calibration.Convert(_settings, channel, Calibration.LowRailCode + 1);

    private void Within(int index, int least, int greatest) => Require(index, _settings[index] >= least && _settings[index] <= greatest);

    private void Require(int index, bool holds)
    {
        if (!holds && _offender == Valid)
        {
            _offender = index;
        }
    }
}
