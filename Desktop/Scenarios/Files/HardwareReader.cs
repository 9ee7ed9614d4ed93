using Plugbuck.Hal;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Scenarios.Files;

/// <summary>Reads a unit's pins, sensors, trips and link, and refuses what would be unsafe on the chip.</summary>
internal static class HardwareReader
{
    internal static Unit Read(Section keys, Unit unit)
    {
        Section pwm = keys.Table("pwm");
        Section safeguards = keys.Table("safeguards");
        Section modbus = keys.Table("modbus");
        unit = unit with
        {
            Wiring = ReadWiring(keys, pwm),
            MinDuty = pwm.Number("min_duty", 0, 0.2) ?? unit.MinDuty,
            MaxDuty = pwm.Number("max_duty", 0.25, 1) ?? unit.MaxDuty,
            Sensors = ReadSensors(keys, unit.Sensors),
            Safeguards = new(
                safeguards.Number("heartbeat_periods", 0, 1000) ?? unit.Safeguards.HeartbeatPeriods,
                safeguards.Number("comparator_A", 0, 1e5) ?? unit.Safeguards.ComparatorAmperes),
            Link = new(
                modbus.Integer("address", 1, 247),
                modbus.Integer("baud", 9600, 115_200) ?? unit.Link.Baud,
                modbus.Choice("parity", "even", "none") != 1,
                modbus.Number("timeout_s", 0, 65) ?? 0),
        };
        double pwmHertz = pwm.IsRefused("frequency_Hz") ? double.NaN : unit.Wiring.PwmHertz;
        unit = unit with { DeadTimeSeconds = pwm.Number("dead_time_s", 0, 0.1 / pwmHertz) ?? 0, Trips = ReadTrips(keys, unit) };
        unit = unit with { Safeguards = unit.Safeguards with { PulseLimit = ReadPulseLimit(safeguards, unit) } };
        if (!keys.IsRefused("chip"))
        {
            SensorRange.Check(keys, unit);
        }

        return unit;
    }

    private static PulseLimit? ReadPulseLimit(Section safeguards, Unit unit)
    {
        double delaySeconds = safeguards.Number("pulse_delay_s", 0, 20e-6) ?? PulseLimit.UsualDelaySeconds;
        if (safeguards.Number("pulse_limit_A", 0, 2000) is not ({ } amperes and > 0))
        {
            return null;
        }

        // A unit that has made a larger stage of a built-in board never asked for that board's pulse limit.
        PulseLimit limit = new(amperes, delaySeconds);
        bool isOutgrown = safeguards.Find("pulse_limit_A")!.File.IsBuiltIn
            && limit.LeastMeanAmperes(unit) < PulseLimit.NoticedShare * unit.CurrentLimitAmperes;
        return isOutgrown ? null : limit;
    }

    private static Wiring ReadWiring(Section keys, Section pwm)
    {
        Chip chip = ChipModel.All[keys.Choice("chip", [.. ChipModel.All.Select(model => model.Name)]) ?? 0].Chip;
        Section pins = keys.Table("pins");
        bool contactor = keys.Flag("contactor") ?? pins.Find("contactor") is not null;
        Wiring wiring = Unit.DefaultWiring(chip, contactor);
        wiring.PwmHertz = pwm.Integer("frequency_Hz", 10_000, 500_000) ?? wiring.PwmHertz;
        if (!pins.IsEmpty && !keys.IsRefused("chip"))
        {
            ReadPins(pins, chip, contactor, wiring);
        }

        return wiring;
    }

    /// <summary>A board that names pins names them all: a default could drive a pin that it uses for something else.</summary>
    private static void ReadPins(Section pins, Chip chip, bool contactor, Wiring wiring)
    {
        Dictionary<int, string> taken = [];
        wiring.PwmPin = Pin("pwm");
        wiring.LowSidePin = pins.Find("pwm_low") is null ? Wiring.NoPin : Pin("pwm_low");
        wiring.EnablePin = Pin("enable");
        wiring.HeartbeatPin = Pin("heartbeat");
        wiring.FaultPin = pins.Find("fault") is null ? Wiring.NoPin : Pin("fault");
        wiring.ContactorPin = contactor ? Pin("contactor") : Wiring.NoPin;
        wiring.CurrentPin = Pin("current", analogue: true);
        wiring.VoltagePin = Pin("voltage", analogue: true);
        wiring.InputPin = Pin("input", analogue: true);
        wiring.BusPin = contactor ? Pin("bus", analogue: true) : Wiring.NoPin;
        wiring.TemperaturePin = pins.Find("temperature") is null ? Wiring.NoPin : Pin("temperature", analogue: true);

        int Pin(string key, bool analogue = false)
        {
            int? pin = pins.Integer(key, 0, 48);
            if (pin is { } gpio && Suits(gpio) && taken.TryAdd(gpio, key))
            {
                return gpio;
            }

            string why = pin is null ? "is missing"
                : taken.TryGetValue(pin.Value, out string? owner) ? Text.Of($"GPIO {pin} is already pins.{owner}")
                : analogue ? Text.Of($"GPIO {pin} is not a free ADC1 channel (ADC2 conflicts with Wi-Fi)")
                : Text.Of($"GPIO {pin} is unsafe: ")
                    + "it is missing, input-only, active during boot, or reserved for flash, USB, the debugger or Modbus";
            IEnumerable<int> free = Enumerable.Range(0, 49)
                .Where(other => Suits(other) && !FileKeys.Pins.Keys.Any(named => pins.Find(named.Name)?.Scalar.Number == other));
            pins.Refuse(key, $"{why}; use one of {string.Join(", ", free)}");

            // Not NoPin: what needs this pin is not wrong too.
            return 0;

            bool Suits(int candidate) => analogue
                ? PinRules.AdcChannel(chip, candidate) >= 0
                : PinRules.IsSafeDigital(chip, candidate) && (candidate != PinRules.BootEnablePin || key == "enable");
        }
    }

    private static Sensors ReadSensors(Section keys, Sensors fallback)
    {
        Section sensors = keys.Table("sensors");
        return new(
            Scaling("current_mV_per_A", "current_zero_mV", fallback.Current),
            Scaling("voltage_mV_per_V", "voltage_zero_mV", fallback.Voltage),
            Scaling("input_mV_per_V", "input_zero_mV", fallback.Input),
            sensors.Number("noise_codes", 0, 50) ?? fallback.NoiseCodes,
            sensors.Number("voltage_tolerance", 0, 0.2) ?? fallback.VoltageTolerance)
        {
            LagSeconds = 1 / (2 * Math.PI * sensors.Number("bandwidth_Hz", 10, 1e7)) ?? 0,
        };

        Sensor Scaling(string gainKey, string zeroKey, Sensor sensor) =>
            new(
                sensors.Number(gainKey, 0.5, 10_000) ?? sensor.MillivoltsPerUnit,
                sensors.Number(zeroKey, 0, 3000) ?? sensor.ZeroMillivolts);
    }

    private static TripLevels ReadTrips(Section keys, Unit unit)
    {
        Section trips = keys.Table("trips");
        TripLevels fallback = unit.Trips;
        double limit = unit.CurrentLimitAmperes;
        Section byLimit = trips.BoundBy(keys.Find("current_limit_A"));
        Section byInput = trips.BoundBy(SourceReader.VoltsKey(keys));
        return new(
            byLimit.Number("over_current_A", 1.01 * limit, 2000) ?? fallback.OverCurrentAmperes,
            trips.Number("over_voltage_V", 1.02 * unit.NominalVolts, 2000) ?? fallback.OverVoltageVolts,
            trips.Number("under_voltage_V", 0.01, 0.98 * unit.NominalVolts) ?? fallback.UnderVoltageVolts,
            trips.Number("under_voltage_s", 1e-3, 60) ?? fallback.UnderVoltageSeconds,
            byInput.Number("input_min_V", 1, unit.Source.Volts) ?? fallback.InputMinVolts,
            byInput.Number("input_max_V", unit.Source.Volts, 2000) ?? fallback.InputMaxVolts,
            trips.Number("plausibility_V", 0.01, unit.NominalVolts) ?? fallback.PlausibilityVolts,
            byLimit.Number("current_zero_A", 0.001, limit) ?? fallback.CurrentZeroAmperes)
        {
            RideThroughSeconds = trips.Number("ride_through_s", 0, 2) ?? fallback.RideThroughSeconds,
        };
    }
}
