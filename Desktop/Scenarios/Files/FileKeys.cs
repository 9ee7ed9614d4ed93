namespace Plugbuck.Scenarios.Files;

/// <summary>A key that a file may hold. One with keys of its own is a table, or a list of tables.</summary>
internal sealed record Key(string Name, params Key[] Keys)
{
    private readonly Dictionary<string, Key> _byName = Keys.ToDictionary(key => key.Name, StringComparer.OrdinalIgnoreCase);

    internal bool IsList { get; init; }

    internal bool IsTable => Keys.Length > 0;

    public static implicit operator Key(string name) => new(name);

    internal Key? Find(string name) => _byName.GetValueOrDefault(name);
}

/// <summary>Every key of scenario and board files, and where it stands. The readers give each its range and default.</summary>
internal static class FileKeys
{
    internal static readonly string[] EventActions =
    [
        "connected", "load", "reference_V", "input_voltage_V", "sun", "current_limit_A", "reverse_current_limit_A", "ambient_C",
        "command", "fault",
    ];

    internal static readonly Key Pins =
        new("pins", "pwm", "pwm_low", "enable", "heartbeat", "fault", "contactor", "current", "voltage", "input", "bus", "temperature");

    private static readonly Key Load = new("load", "Y_S", "R_ohm", "I_A", "P_W", "bandwidth_Hz", "ripple_A", "ripple_Hz");

    private static readonly Key LoadOfNode = new("load", [.. Load.Keys, "profile"]);

    private static readonly Key[] OfBoardAndUnit = WithStatedSettings(
    [
        "name", "reference_V", "input_voltage_V", "current_limit_A", "reverse_current_limit_A", "chip", "contactor", "auto_start",
        new("filter", "R_ohm", "L_H", "C_F", "ESR_ohm", "ESR_max_ohm", "saturation_A", "tolerance"),
        Load,
        Load with { Name = "worst_load" },
        new(
            "source", "R_ohm", "L_H", "C_F", "can_sink", "current_limit_A", "ripple_V", "ripple_Hz",
            new("panel", "open_V", "short_A", "peak_V", "peak_A")),
        new(
            "control", "r1_ohm", "kI_per_s", "feedforward", "droop_ohm", "slew_V_per_s", "soft_start_s", "tuning", "ripple_V",
            "input_floor_V", "track_power"),
        new("timing", "engine", "rate_Hz", "delay_periods", "cycle_s", "slice_s", "drift_ppm", "jitter_periods"),
        Pins,
        new("pwm", "frequency_Hz", "min_duty", "max_duty", "dead_time_s"),
        new(
            "sensors", "current_mV_per_A", "current_zero_mV", "voltage_mV_per_V", "voltage_zero_mV", "input_mV_per_V", "input_zero_mV",
            "bandwidth_Hz", "noise_codes", "voltage_tolerance"),
        new(
            "trips", "over_current_A", "over_voltage_V", "under_voltage_V", "under_voltage_s", "input_min_V", "input_max_V",
            "plausibility_V", "current_zero_A", "ride_through_s"),
        new("safeguards", "heartbeat_periods", "comparator_A", "pulse_limit_A", "pulse_delay_s"),
        new("modbus", "address", "baud", "parity", "timeout_s"),
        new("restart", "causes", "attempts", "delay_s", "backoff"),
        new("thermal", "ntc_ohm", "beta_K", "pull_up_ohm", "derate_C", "trip_C", "ambient_C", "rise_C", "time_constant_s"),
    ]);

    private static readonly Key[] OfUnit =
    [
        .. OfBoardAndUnit.Select(key => key == Load ? LoadOfNode : key), "board", "connected", "running", "share_weight",
        new("actual_filter", "R_ohm", "L_H", "C_F", "ESR_ohm"),
        new(
            "sensor_errors", "voltage_gain", "voltage_offset_V", "current_gain", "current_offset_A", "input_gain", "adc_gain",
            "adc_offset_mV", "adc_bow_codes"),
    ];

    internal static Key Board { get; } = new("the board", ["format", "title", "nominal_voltage_V", .. OfBoardAndUnit]);

    internal static Key Scenario { get; } = new(
        "the scenario", "format", "title", "nominal_voltage_V", "duration_s", "start",
        new("defaults", OfUnit),
        new("cable", "R_ohm_per_km", "L_H_per_km", "C_F_per_km"),
        new("dgu", OfUnit) { IsList = true },
        new("bus", "name", "C_F", "connected", LoadOfNode, new("battery", "voltage_V", "R_ohm")) { IsList = true },
        new("sharing", "period_s", "voltage_V", "until_s"),
        new("line", "from", "to", "length_km", "R_ohm", "L_H", "C_F") { IsList = true },
        new(
            "event",
            ["at_s", "dgu", "bus", "ramp_s", "duration_s", "short_ohm", .. EventActions.Select(name => name == "load" ? Load : name)])
        {
            IsList = true,
        });

    private static Key[] WithStatedSettings(Key[] keys)
    {
        ILookup<string, Key> stated = StatedSettingsReader.Keys.ToLookup(key => key.Table, key => new Key(key.Name));
        return [.. keys.Select(key => stated.Contains(key.Name) ? new Key(key.Name, [.. key.Keys, .. stated[key.Name]]) : key)];
    }
}
