using Plugbuck.Scenarios.Model;

namespace Plugbuck.Scenarios.Files;

/// <summary>Reads a unit's circuit and control keys, which a board file and a [[dgu]] share.</summary>
internal static class UnitReader
{
    internal const double MostLoadSiemens = 2000;
    internal const double MostLoadAmperes = 2000;
    internal const double MostLoadWatts = 2e6;
    internal const double MostLoadOhms = 1e9;

    internal static Unit Read(Section keys, string name, double nominalVolts)
    {
        Section filterKeys = keys.Table("filter");
        Filter filter = ReadFilter(filterKeys, null);
        ZipLoad load = ReadLoad(keys, "load", ZipLoad.None);
        double usualInputVolts = Math.Min(2 * nominalVolts, 1600);
        SolarPanel? panel = SourceReader.ReadPanel(keys, nominalVolts);
        double inputVolts = keys.Number("input_voltage_V", 2, 1600) ?? panel?.OpenVolts ?? usualInputVolts;
        if (inputVolts <= nominalVolts)
        {
            inputVolts = keys.Unknown(
                "input_voltage_V",
                Text.Of($"must be above the nominal {nominalVolts} V, such as {usualInputVolts}: a buck converter only steps down"));
        }

        double limitAmperes = keys.Number("current_limit_A", 0.1, 1000)
            ?? Math.Clamp(2 * Math.Abs(load.AmperesAt(nominalVolts, nominalVolts)), 10, 1000);
        Unit unit = SourceReader.Read(keys, new(name, nominalVolts, inputVolts, limitAmperes, filter), panel);
        Section actual = keys.Table("actual_filter");
        unit = HardwareReader.Read(keys, unit with
        {
            Origin = keys.Origin,
            Connected = keys.Flag("connected") ?? true,
            Running = keys.Flag("running") ?? true,
            AutoStart = keys.Flag("auto_start") ?? false,
            ReverseLimitAmperes = keys.BoundBy(keys.Find("current_limit_A")).Number("reverse_current_limit_A", 0, limitAmperes)
                ?? limitAmperes,
            FilterTolerance = filterKeys.Number("tolerance", 0, 0.6) ?? unit.FilterTolerance,
            GreatestEsrOhms = filterKeys.Number("ESR_max_ohm", filter.EsrOhms, 10),
            SaturationAmperes = filterKeys.Number("saturation_A", 0.1, 1e4),
            ActualFilter = actual.IsEmpty ? null : ReadFilter(actual, filter),
            Load = load,
            OtherLoads = keys.Find("worst_load") is null ? [] : [ReadLoad(keys, "worst_load", ZipLoad.None)],
            Control = ReadControl(keys, unit.Control),
            Stated = StatedSettingsReader.Read(keys, unit.Stated),
            Timing = ReadTiming(keys, unit.Timing),
            SensorErrors = ReadSensorErrors(keys, unit),
        });
        unit = RecoveryReader.Read(keys, unit);
        return unit with
        {
            ReferenceVolts = ReadReference(keys, unit) ?? nominalVolts,
            Control = unit.Control with { InputFloorVolts = SourceReader.ReadFloor(keys, unit) },
        };
    }

    internal static ZipLoad ReadLoad(Section keys, string key, ZipLoad fallback)
    {
        Section load = keys.Table(key);
        return new(
            ReadSiemens(load) ?? fallback.Siemens,
            load.Number("I_A", -MostLoadAmperes, MostLoadAmperes) ?? fallback.Amperes,
            load.Number("P_W", -MostLoadWatts, MostLoadWatts) ?? fallback.Watts)
        {
            BandwidthHertz = load.Number("bandwidth_Hz", 0.1, 1e6) ?? fallback.BandwidthHertz,
            RippleAmperes = load.Number("ripple_A", 0, MostLoadAmperes) ?? fallback.RippleAmperes,
            RippleHertz = load.Number("ripple_Hz", 0.1, 1e4) ?? fallback.RippleHertz,
        };
    }

    internal static double? ReadReference(Section keys, Unit unit)
    {
        double? volts = keys.Number("reference_V", 0.1, 2000);
        double clearVolts = unit.NominalVolts / 50;
        double lowest = unit.Trips.UnderVoltageVolts + clearVolts;
        double highest = Math.Min(unit.Trips.OverVoltageVolts - clearVolts, unit.MaxDuty * unit.Source.Volts);
        return !double.IsNaN(lowest + highest) && (volts < lowest * (1 - 1e-8) || volts > highest * (1 + 1e-8))
            ? keys.Unknown(
                "reference_V",
                Text.Of($"must be from {Quantity.Digits(lowest)} to {Quantity.Digits(highest)} V, not {volts}: ")
                + "clear of trips.under_voltage_V and trips.over_voltage_V, and within reach of the input")
            : volts;
    }

    /// <summary>The two keys spell one resistor, so either overrides both in a board or in [defaults].</summary>
    private static double? ReadSiemens(Section load)
    {
        (double? siemens, double? ohms) = (load.Number("Y_S", 0, MostLoadSiemens), load.Number("R_ohm", 1 / MostLoadSiemens, MostLoadOhms));
        return siemens is null || ohms is null ? siemens ?? 1 / ohms
            : load.DepthOf("Y_S") < load.DepthOf("R_ohm") ? siemens
            : load.DepthOf("Y_S") > load.DepthOf("R_ohm") ? 1 / ohms
            : load.Unknown("R_ohm", "and Y_S are the same resistor; give one of them");
    }

    private static Filter ReadFilter(Section filter, Filter? fallback) => new(
        filter.Number("R_ohm", 0, 100) ?? fallback?.ResistanceOhms ?? filter.Missing("R_ohm", "0.2"),
        filter.Number("L_H", 1e-7, 2) ?? fallback?.InductanceHenries ?? filter.Missing("L_H", "\"1.8 mH\""),
        filter.Number("C_F", 1e-7, 2) ?? fallback?.CapacitanceFarads ?? filter.Missing("C_F", "\"2.2 mF\""),
        filter.Number("ESR_ohm", 0, 10) ?? fallback?.EsrOhms ?? 0);

    private static ControlOptions ReadControl(Section keys, ControlOptions fallback)
    {
        Section control = keys.Table("control");
        return new(control.Number("soft_start_s", 1e-3, 10) ?? fallback.SoftStartSeconds)
        {
            Tuning = (Tuning)(control.Choice("tuning", "balanced", "quiet", "stiff") ?? 0),
            SlewVoltsPerSecond = control.Number("slew_V_per_s", 0.1, 2e6),
            RippleVolts = control.Number("ripple_V", 1e-5, 100),
            DampingOhms = control.Number("r1_ohm", 0, 1000),
            IntegralPerSecond = control.Number("kI_per_s", 0, 1e6),
            Feedforward = control.Choice("feedforward", "initial-load", "none") != 1,
            DroopOhms = control.Number("droop_ohm", 0, 16) ?? 0,
            TracksPower = control.Flag("track_power") ?? false,
        };
    }

    private static Timing ReadTiming(Section keys, Timing fallback)
    {
        Section timing = keys.Table("timing");
        Engine engine = (Engine)(timing.Choice("engine", "managed", "native") ?? 0);
        return new()
        {
            Engine = engine,
            RateHertz = timing.Number("rate_Hz", Timing.SlowestHertz, Timing.FastestHertz) ?? Timing.DefaultHertzOf(engine),
            DelayPeriods = timing.Number("delay_periods", Timing.ShortestStatedDelayPeriods, 1) ?? fallback.DelayPeriods,
            CycleSeconds = timing.Number("cycle_s", 1e-5, 0.02),
            SliceSeconds = timing.Number("slice_s", 1e-6, 0.02),
            DriftPpm = timing.Number("drift_ppm", 0, 20_000) ?? fallback.DriftPpm,
            JitterPeriods = timing.Number("jitter_periods", 0, 0.25) ?? fallback.JitterPeriods,
        };
    }

    private static SensorErrors ReadSensorErrors(Section keys, Unit unit)
    {
        Section errors = keys.Table("sensor_errors");
        return errors.IsEmpty ? unit.SensorErrors : new()
        {
            VoltageGain = errors.Number("voltage_gain", -0.5, 0.5) ?? 0,
            VoltageOffsetVolts = errors.Number("voltage_offset_V", -1000, 1000) ?? 0,
            CurrentGain = errors.Number("current_gain", -0.5, 0.5) ?? 0,
            CurrentOffsetAmperes = errors.Number("current_offset_A", -1000, 1000) ?? 0,
            InputGain = errors.Number("input_gain", -0.5, 0.5) ?? 0,
            AdcGain = errors.Number("adc_gain", -0.5, 0.5) ?? 0,
            AdcOffsetMillivolts = errors.Number("adc_offset_mV", -500, 500) ?? 0,
            AdcBowCodes = errors.Number("adc_bow_codes", -300, 300) ?? 0,
        };
    }
}
