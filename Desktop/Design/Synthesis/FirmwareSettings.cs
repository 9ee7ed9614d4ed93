using Plugbuck.Design.Analysis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Synthesis;

/// <summary>Turns a unit and its gains into the block of integers that the chip receives.</summary>
internal static class FirmwareSettings
{
    // In cycles of the filter's resonance.
    private const double ReferenceLagCycles = 1;

    // Before the load. The kernel's period may be this much shorter than its whole microseconds.
    private const int LastWriteNanoseconds = 500;

    internal static int[] For(Unit unit, LawGains gains, bool certified)
    {
        int[] settings = SettingValue.Defaults();
        settings[Setting.Format] = Setting.CurrentFormat;
        settings[Setting.Certified] = certified ? 1 : 0;
        unit.Stated.CopyTo(settings);
        SetWiring(settings, unit);
        SetLaw(settings, unit, gains);
        SetLimits(settings, unit);
        SetEngine(settings, unit);
        SetLimiter(settings, unit, gains);
        SetSource(settings, unit, gains);
        SetRecovery(settings, unit);
        SetNominalCalibration(settings, unit);
        settings[Setting.AutoStart] = unit.AutoStart ? 1 : 0;
        settings[Setting.ModbusAddress] = unit.Link.Address ?? Setting.DefaultAddress;
        settings[Setting.Baud] = unit.Link.Baud;
        settings[Setting.EvenParity] = unit.Link.EvenParity ? 1 : 0;
        settings[Setting.LinkTimeoutMilliseconds] = Milli(unit.Link.TimeoutSeconds);
        SettingsRules.Seal(settings);
        return settings;
    }

    /// <summary>The block for firmware that knows only format 1. Its limiter needs less gain at high rates, for its noise.</summary>
    internal static int[] AsFormat1(int[] settings)
    {
        int[] block = settings[..Setting.Format1Count];
        (block[Setting.Format], block[Setting.ExtensionChecksum]) = (1, 0);
        (block[Setting.AddedLength], block[Setting.AddedChecksum]) = (0, 0);
        block[Setting.LimiterGainQ20] = Math.Max(
            1,
            (int)(block[Setting.LimiterGainQ20] * Math.Min(1, block[Setting.PeriodMicroseconds] / 250.0)));
        SettingsRules.Seal(block);
        return block;
    }

    /// <summary>Null if the firmware accepts the block.</summary>
    internal static string? WhyRefused(int[] settings) =>
        SettingsRules.FindOffender(settings) is var offender and not SettingsRules.Valid ? Describe(offender) : null;

    internal static string Describe(int offender) => offender switch
    {
        >= Setting.Knots and < Setting.Format1Count =>
            "a sensor's range passes the firmware's ±2,097 V or A, or its calibration does not rise with the ADC code",
        Setting.LowSidePin => "pins.pwm_low needs the native engine, and a safe GPIO of its own",
        Setting.DeadTimeNanoseconds =>
            Text.Of($"pins.pwm_low needs a pwm.dead_time_s of {SettingsRules.ShortestDeadTimeNanoseconds} ns or more"),
        Setting.PeriodMicroseconds => "the rate is outside what the engine accepts: the native one runs from 2,500 to 25,000 Hz",
        Setting.CycleStartNanoseconds => "the native engine's timing is not the one that these gains were designed for; configure again",
        Setting.RestartCauses => "restart.causes has a cause that this firmware cannot retry; \"comparator\" needs one newer than 0.2",
        _ => $"{NameOf(offender)} is outside the range that the firmware accepts",
    };

    internal static LawGains GainsOf(int[] settings) => new(
        settings[Setting.CurrentGainQ20] / LawGains.OneQ20,
        settings[Setting.ErrorGainQ20] / LawGains.OneQ20,
        settings[Setting.IntegralGainQ20] / LawGains.OneQ20 / (settings[Setting.PeriodMicroseconds] * 1e-6),
        settings[Setting.PastOutputGainQ20] / LawGains.OneQ20,
        settings[Setting.PastErrorGainQ20] / LawGains.OneQ20);

    internal static int Milli(double value) => Scaled(value, 1e3);

    internal static string NameOf(int position) =>
        Array.Find(SettingNames.All, entry => entry.Position == position).Name ?? Text.Of($"setting {position}");

    private static int Q20(double value) => Scaled(value, LawGains.OneQ20);

    /// <summary>Saturates, so that a value too large for the chip is refused by its rules instead of wrapping.</summary>
    private static int Scaled(double value, double scale) => (int)Math.Clamp(Math.Round(value * scale), int.MinValue, int.MaxValue);

    private static void SetWiring(int[] settings, Unit unit)
    {
        settings[Setting.Chip] = (int)unit.Wiring.Chip;
        settings[Setting.PwmPin] = unit.Wiring.PwmPin;
        settings[Setting.EnablePin] = unit.Wiring.EnablePin;
        settings[Setting.HeartbeatPin] = unit.Wiring.HeartbeatPin;
        settings[Setting.FaultPin] = unit.Wiring.FaultPin;
        settings[Setting.ContactorPin] = unit.Wiring.ContactorPin;
        settings[Setting.CurrentPin] = unit.Wiring.CurrentPin;
        settings[Setting.VoltagePin] = unit.Wiring.VoltagePin;
        settings[Setting.InputPin] = unit.Wiring.InputPin;
        settings[Setting.BusPin] = unit.Wiring.BusPin;
        settings[Setting.TemperaturePin] = unit.Wiring.TemperaturePin;
        settings[Setting.PwmHertz] = unit.Wiring.PwmHertz;
    }

    private static void SetLaw(int[] settings, Unit unit, LawGains gains)
    {
        Timing timing = unit.Timing;
        Filter filter = unit.Filter;
        settings[Setting.PeriodMicroseconds] = timing.PeriodMicroseconds;
        settings[Setting.LongestDelayMicroseconds] = (int)
            Math.Ceiling((timing.DelayPeriods * timing.PeriodMicroseconds) - (1e6 * unit.PwmLatencySeconds));
        settings[Setting.ShortestDelayMicroseconds] = (int)(Timing.ShortestDelayFraction * timing.DelayPeriods * timing.PeriodMicroseconds);
        settings[Setting.CurrentGainQ20] = Q20(gains.AOhms);
        settings[Setting.ErrorGainQ20] = Q20(gains.B);
        settings[Setting.IntegralGainQ20] = Q20(gains.CPerSecond * timing.PeriodSeconds);
        settings[Setting.PastOutputGainQ20] = Q20(gains.F);
        settings[Setting.PastErrorGainQ20] = Q20(gains.H);
        settings[Setting.DroopQ20] = Q20(unit.Control.DroopOhms);
        settings[Setting.ResistanceQ20] = Q20(filter.ResistanceOhms);
        settings[Setting.InductanceNanohenries] = Scaled(filter.InductanceHenries, 1e9);
        settings[Setting.CapacitanceNanofarads] = Scaled(filter.CapacitanceFarads, 1e9);
        settings[Setting.EsrMicroohms] = Scaled(filter.EsrOhms, 1e6);
        settings[Setting.SensorLagNanoseconds] = Scaled(unit.Sensors.LagSeconds, 1e9);
        settings[Setting.DeadBandMillivolts] = Milli(Math.Min(PwmSteps.DeadBandVolts(unit, gains), unit.NominalVolts / 11));
        settings[Setting.InputNoiseCodes] = 1 + (int)(SampleNoise.PeakDeviations * unit.Sensors.NoiseCodes);
        settings[Setting.ReferenceLagMicroseconds] = Scaled(
            Math.Min(ReferenceLagCycles * 2 * Math.PI / filter.ResonanceRadiansPerSecond, 10),
            1e6);
        ZipLoad modelled = unit.Control.Feedforward ? unit.Load : ZipLoad.None;
        settings[Setting.LoadMicrosiemens] = Scaled(modelled.Siemens, 1e6);
        settings[Setting.LoadMilliamps] = Milli(Math.Max(0, modelled.Amperes));
        settings[Setting.LoadMilliwatts] = Milli(Math.Max(0, modelled.Watts));
    }

    private static void SetEngine(int[] settings, Unit unit)
    {
        bool complementary = unit.Wiring.LowSidePin != Hal.Wiring.NoPin;
        settings[Setting.LowSidePin] = complementary ? unit.Wiring.LowSidePin : 0;
        if (!unit.Timing.IsNative)
        {
            return;
        }

        settings[Setting.Engine] = Setting.NativeEngine;
        settings[Setting.SupervisionMicroseconds] = unit.Timing.SupervisionMicroseconds;
        settings[Setting.DeadTimeNanoseconds] = complementary ? Scaled(unit.DeadTimeSeconds, 1e9) : 0;
        settings[Setting.SampleNanoseconds] = (int)(1e9 * KernelTiming.SampleSeconds(unit));

        // The check sets one cycle's duty against a whole round's slope, so it must outwait the filter's swing.
        settings[Setting.ImplausibleMicroseconds] = Math.Min(
            100_000,
            settings[Setting.ImplausibleMicroseconds] + Scaled(Math.Min(Math.PI / unit.Filter.ResonanceRadiansPerSecond, 0.1), 1e6));

        // MCPWM loads the duty as the period ends, so an early write changes nothing. A cycle that starts with its period must
        // also leave room for the next interrupt.
        int startNanoseconds = settings[Setting.CycleStartNanoseconds] = Scaled(KernelTiming.StartSeconds(unit), 1e9);
        settings[Setting.ShortestDelayMicroseconds] = 0;
        settings[Setting.LongestDelayMicroseconds] = unit.Timing.PeriodMicroseconds
            - Math.Max(KernelTiming.SpareMicroseconds, (int)Math.Ceiling((startNanoseconds + LastWriteNanoseconds) / 1e3));
    }

    private static void SetLimits(int[] settings, Unit unit)
    {
        int steps = unit.Wiring.PwmSteps;
        TripLevels trips = unit.Trips;
        settings[Setting.NominalMillivolts] = Milli(unit.NominalVolts);
        settings[Setting.ReferenceMillivolts] = Milli(unit.ReferenceVolts);
        settings[Setting.SoftStartMillivoltsPerSecond] = Milli(unit.NominalVolts / unit.Control.SoftStartSeconds);
        settings[Setting.CurrentLimitMilliamps] = Milli(unit.CurrentLimitAmperes);
        settings[Setting.ReverseLimitMilliamps] = Milli(unit.ReverseLimitAmperes);
        settings[Setting.MinDutySteps] = (int)Math.Ceiling(unit.MinDuty * steps);
        settings[Setting.MaxDutySteps] = Math.Min((int)(unit.MaxDuty * steps), steps - 1);
        settings[Setting.OverCurrentMilliamps] = Milli(trips.OverCurrentAmperes);
        settings[Setting.PulseLimitMilliamps] = Milli(unit.Safeguards.WorkingPulseLimit?.Amperes ?? 0);
        settings[Setting.OverVoltageMillivolts] = Milli(trips.OverVoltageVolts);
        settings[Setting.UnderVoltageMillivolts] = Milli(trips.UnderVoltageVolts);
        settings[Setting.UnderVoltageMilliseconds] = Milli(trips.UnderVoltageSeconds);
        settings[Setting.InputMinMillivolts] = Milli(trips.InputMinVolts);
        settings[Setting.InputMaxMillivolts] = Milli(trips.InputMaxVolts);
        double deadVolts = unit.DeadTimeSeconds * unit.Wiring.PwmHertz * trips.InputMaxVolts;
        settings[Setting.PlausibilityMillivolts] = Milli(
            Math.Min(Math.Max(SampleNoise.SlopeAllowanceVolts(unit), trips.PlausibilityVolts) + deadVolts, unit.NominalVolts));

        // The samples cannot follow a fast filter's ringing, so the check must outwait it.
        double ringSeconds = 2 * unit.Filter.InductanceHenries / (unit.Filter.ResistanceOhms + unit.Filter.EsrOhms);
        settings[Setting.ImplausibleMicroseconds] =
            6000 + (SampledStage.Of(unit).IsFast ? Scaled(Math.Min(2 * ringSeconds, 0.09), 1e6) : 0);
        settings[Setting.CurrentZeroMilliamps] = Milli(trips.CurrentZeroAmperes);
        settings[Setting.FrozenReadings] = unit.Sensors.NoiseCodes switch
        {
            // So many equal readings in a row come by chance less than once in 10^13.
            >= 2 => 24,
            >= 1 => 32,
            _ => 0,
        };
    }

    private static void SetLimiter(int[] settings, Unit unit, LawGains gains)
    {
        LimiterGains limiter = LimiterGains.For(unit);
        double periodSeconds = unit.Timing.PeriodSeconds;
        settings[Setting.LimiterLooksAhead] = limiter.LooksAhead ? 1 : 0;
        settings[Setting.LimiterGainQ20] = Math.Max(1, Q20(limiter.Ohms));
        settings[Setting.LimiterIntegralQ20] = Math.Max(limiter.LooksAhead ? 0 : 1, Q20(limiter.OhmsPerSecond * periodSeconds));
        settings[Setting.LimiterFollowQ20] = Q20(limiter.Follow);
        settings[Setting.LimiterSmoothingQ20] = Q20(Math.Max(periodSeconds / (periodSeconds + limiter.SmoothingSeconds), 1.0 / 1024));
        settings[Setting.LimiterNoiseMilliamps] = Milli(Math.Min(limiter.NoiseAmperes(unit, gains), unit.CurrentLimitAmperes / 2));
        settings[Setting.SlewMillivoltsPerSecond] = Milli(unit.Control.SlewVoltsPerSecond ?? limiter.SlewVoltsPerSecond(unit));
    }

    private static void SetSource(int[] settings, Unit unit, LawGains gains)
    {
        InputFeedforward feedforward = InputFeedforward.For(unit, gains);
        settings[Setting.InputGainQ20] = Q20(feedforward.Share);
        settings[Setting.InputJumpCodes] = feedforward.JumpCodes;
        if (unit.InputFloorVolts > 0)
        {
            FloorGains floor = FloorGains.For(unit);
            settings[Setting.InputFloorMillivolts] = Milli(unit.InputFloorVolts);
            settings[Setting.FloorMillisiemens] = Milli(floor.Siemens);
            settings[Setting.FloorPerSecond] = Scaled(floor.PerSecond, 1);
            settings[Setting.FloorMilliohms] = Milli(floor.Ohms);
            settings[Setting.PeakMillivolts] = unit.Control.TracksPower ? Milli(floor.PeakVolts) : 0;
            settings[Setting.InputMicrofarads] = unit.Control.TracksPower ? Scaled(unit.Source.CapacitanceFarads, 1e6) : 0;
        }
    }

    private static void SetRecovery(int[] settings, Unit unit)
    {
        RestartPolicy restart = unit.Restart ?? (unit.AutoStart ? RestartPolicy.WithAutoStart : RestartPolicy.Never);
        settings[Setting.RideThroughMilliseconds] = Milli(unit.Trips.RideThroughSeconds);
        settings[Setting.RestartCauses] = restart.Causes.Aggregate(0, (bits, cause) => bits | (1 << (int)cause));
        settings[Setting.RestartAttempts] = restart.Attempts;
        settings[Setting.RestartDelayMilliseconds] = Milli(restart.DelaySeconds);
        settings[Setting.RestartBackoff] = restart.Backoff;
        if (!unit.HasNtc)
        {
            return;
        }

        settings[Setting.DerateCelsius] = (int)unit.Thermal.DerateCelsius;
        settings[Setting.TripCelsius] = (int)unit.Thermal.TripCelsius;
        for (int point = 0; point < SettingsFormat.NtcPoints; point++)
        {
            double millivolts = unit.Thermal.PinMillivolts(SettingsFormat.NtcColdestCelsius + (point * SettingsFormat.NtcStepCelsius));
            settings[Setting.NtcCodes + point] = (int)Math.Round(unit.Adc.CodeAt(millivolts));
        }
    }

    private static void SetNominalCalibration(int[] settings, Unit unit)
    {
        Sensor[] sensors = unit.Sensors.Channels;
        AdcCurve adc = unit.Adc;
        for (int channel = 0; channel < Calibration.Channels; channel++)
        {
            for (int knot = 0; knot < Calibration.KnotsPerChannel; knot++)
            {
                // Far past any trip level the readings only have to keep rising.
                int bound = Calibration.LargestValue - Calibration.KnotsPerChannel;
                int value = Milli(sensors[channel].ValueAt(adc.MillivoltsAt(knot * Calibration.CodesPerKnot)));
                settings[Calibration.FirstKnot(channel) + knot] = Math.Abs(value) < bound ? value : (Math.Sign(value) * bound) + knot;
            }
        }

        int[] scaling = [.. sensors.SelectMany(sensor => new[] { Milli(sensor.MillivoltsPerUnit), Milli(sensor.ZeroMillivolts) })];
        scaling.AsSpan(0, 2 * Calibration.Bus).CopyTo(settings.AsSpan(Setting.SensorScaling));

        // Other pins or scaling mean other sensors, whose calibration is not the stored one. Stored settings rely on this hash.
        settings[Setting.SensorFingerprint] = Crc32.Of([.. settings[Setting.CurrentPin..(Setting.BusPin + 1)], .. scaling], 0);
    }
}
