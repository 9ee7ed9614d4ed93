using Plugbuck.Hal;

namespace Plugbuck.Scenarios.Model;

/// <summary>One converter with its filter and local load. It holds nothing about lines or neighbours.</summary>
internal sealed record Unit
{
    /// <summary>A unit with every default: its sensors and trips are scaled to its voltages and current limit.</summary>
    internal Unit(string name, double nominalVolts, double inputVolts, double limitAmperes, Filter filter)
    {
        Name = name;
        NominalVolts = nominalVolts;
        ReferenceVolts = nominalVolts;
        CurrentLimitAmperes = limitAmperes;
        ReverseLimitAmperes = limitAmperes;
        Filter = filter;
        Source = new(inputVolts, 0, filter.CapacitanceFarads, CanSink: true);
        Control = new(SoftStartSeconds: 0.5);
        Safeguards = new(HeartbeatPeriods: 5, ComparatorAmperes: 1.5 * limitAmperes);

        // Zero volts sits above the ADC's blind zone, so that an open sensor differs from a dead bus.
        Sensors = new(new(810 / limitAmperes, 1300), new(1875 / nominalVolts, 200), new(1700 / inputVolts, 200), 3, 0.005);
        Trips = new(
            OverCurrentAmperes: 4 * limitAmperes / 3,
            OverVoltageVolts: 1.15 * nominalVolts,
            UnderVoltageVolts: 0.5 * nominalVolts,
            UnderVoltageSeconds: 0.5,
            InputMinVolts: Math.Min(Math.Max(0.7 * inputVolts, 1.1 * nominalVolts), 0.95 * inputVolts),
            InputMaxVolts: 1.15 * inputVolts,
            PlausibilityVolts: 0.1 * nominalVolts,
            CurrentZeroAmperes: 0.15 * limitAmperes);
    }

    internal string Name { get; init; }

    /// <summary>File and line, for messages.</summary>
    internal string Origin { get; init; } = "unit";

    internal double NominalVolts { get; }

    internal double ReferenceVolts { get; init; }

    internal bool Connected { get; init; } = true;

    /// <summary>False leaves the unit off at the start, whatever the rest of the grid does.</summary>
    internal bool Running { get; init; } = true;

    internal bool AutoStart { get; init; }

    internal StatedSettings Stated { get; init; } = new();

    internal double CurrentLimitAmperes { get; init; }

    internal double ReverseLimitAmperes { get; init; }

    /// <summary>The filter as labelled: all that design and firmware know.</summary>
    internal Filter Filter { get; init; }

    /// <summary>How far L and C may be from their labels, as a fraction.</summary>
    internal double FilterTolerance { get; init; } = 0.2;

    /// <summary>The capacitor's ESR when cold or old, if it is more than the filter's.</summary>
    internal double? GreatestEsrOhms { get; init; }

    /// <summary>The current at which the simulated inductor has lost 30 % of its inductance; null if it never does.</summary>
    internal double? SaturationAmperes { get; init; }

    /// <summary>The simulated filter, where it differs from its labels.</summary>
    internal Filter? ActualFilter { get; init; }

    /// <summary>The simulated input capacitor, where it differs from its label.</summary>
    internal double? ActualInputFarads { get; init; }

    internal double LeastHenries => Filter.InductanceHenries * (1 - FilterTolerance);

    internal Filter PlantFilter => ActualFilter ?? Filter;

    internal ZipLoad Load { get; init; } = ZipLoad.None;

    /// <summary>The other loads that the unit must be certified for.</summary>
    internal IReadOnlyList<ZipLoad> OtherLoads { get; init; } = [];

    /// <summary>The other references that the unit must be certified for.</summary>
    internal IReadOnlyList<double> OtherReferencesVolts { get; init; } = [];

    internal InputSource Source { get; init; }

    internal ControlOptions Control { get; init; }

    internal Timing Timing { get; init; } = new();

    internal Wiring Wiring { get; init; } = DefaultWiring(Chip.Esp32, contactor: false);

    internal double MinDuty { get; init; }

    internal double MaxDuty { get; init; } = 0.95;

    internal double DeadTimeSeconds { get; init; }

    internal Sensors Sensors { get; init; }

    internal SensorErrors SensorErrors { get; init; } = new();

    internal TripLevels Trips { get; init; }

    /// <summary>Null takes the default, which depends on <see cref="AutoStart"/>.</summary>
    internal RestartPolicy? Restart { get; init; }

    internal Thermal Thermal { get; init; } = new();

    internal Safeguards Safeguards { get; init; }

    internal LinkOptions Link { get; init; } = new();

    internal bool HasContactor => Wiring.ContactorPin != Wiring.NoPin;

    internal bool HasNtc => Wiring.TemperaturePin != Wiring.NoPin;

    internal AdcCurve Adc => ChipModel.Of(Wiring.Chip).Adc;

    /// <summary>
    /// The part of the delay that the chip cannot measure: a new duty waits half a PWM period on average. A stated delay of
    /// under two PWM periods is taken to be synchronised.
    /// </summary>
    internal double PwmLatencySeconds => Math.Min(0.5 / Wiring.PwmHertz, Timing.DelayPeriods * Timing.PeriodSeconds / 4);

    /// <summary>From the current's sample to the duty that answers it.</summary>
    internal double DelayPeriods => Timing.IsNative ? KernelTiming.DelaySeconds(this) / Timing.PeriodSeconds : Timing.DelayPeriods;

    /// <summary>How long after the current the voltage is sampled.</summary>
    internal double SkewSeconds => Timing.IsNative ? 1e-6 * KernelTiming.ConversionMicroseconds(this) : 0;

    internal double VoltsPerCode => Adc.MillivoltsPerCode / Sensors.Voltage.MillivoltsPerUnit;

    internal double AmperesPerCode => Adc.MillivoltsPerCode / Sensors.Current.MillivoltsPerUnit;

    internal IEnumerable<ZipLoad> AllLoads => OtherLoads.Prepend(Load);

    /// <summary>The lowest voltage that the unit settles at within its current limit.</summary>
    internal double LowestVolts => OtherReferencesVolts.Prepend(ReferenceVolts).Min() - (Control.DroopOhms * CurrentLimitAmperes);

    /// <summary>Where its loads damp least: at the lowest voltage that is still in the upper tier.</summary>
    internal double WeakestVolts =>
        Math.Min(Math.Max(LowestVolts, ZipLoad.TierFraction * NominalVolts), OtherReferencesVolts.Prepend(ReferenceVolts).Max());

    /// <summary>The least damping that its own load gives, over all its loads and voltages.</summary>
    internal double LeastLoadSiemens
    {
        get
        {
            double volts = WeakestVolts;
            return AllLoads.Min(load => load.SlopeSiemensAt(volts, NominalVolts));
        }
    }

    /// <summary>The unit draws less so as to keep its input above this; 0 if it has no floor.</summary>
    internal double InputFloorVolts =>
        Control.InputFloorVolts is { } volts && !(volts == 0 && Control.TracksPower)
            ? volts
            : Math.Min(Trips.InputMinVolts * (Source.IsStiff ? 1.02 : 1.05), double.Lerp(Trips.InputMinVolts, Source.Volts, 0.25));

    /// <summary>The lowest input that it keeps running on: its floor, or what the greatest duty needs.</summary>
    internal double LeastInputVolts =>
        Math.Min(Math.Max(Math.Max(InputFloorVolts, Trips.InputMinVolts), ReferenceVolts / MaxDuty), 0.999 * Source.Volts);

    /// <summary>Where the input settles when the unit is asked for more than its source has.</summary>
    internal double HeldInputVolts => Control.TracksPower ? Source.PeakVolts(LeastInputVolts) : LeastInputVolts;

    /// <summary>True if its source, not its current limit, bounds what it gives at its reference.</summary>
    internal bool IsSourceWeak => !Source.IsStiff && Source.WattsAt(HeldInputVolts) < BridgeWatts(CurrentLimitAmperes);

    /// <summary>The current that its limit and its source, in full sun, allow at its reference.</summary>
    internal double MostAmperes => IsSourceWeak && Source.WattsAt(HeldInputVolts) is var watts
        ? 2 * watts / (ReferenceVolts + Math.Sqrt((ReferenceVolts * ReferenceVolts) + (4 * Filter.ResistanceOhms * watts)))
        : CurrentLimitAmperes;

    /// <summary>The input capacitor times the resistance that the unit is to its source when it gives most.</summary>
    internal double RailSeconds => Source.CapacitanceFarads * HeldInputVolts * HeldInputVolts / BridgeWatts(MostAmperes);

    /// <summary>The rms ripple from sensor noise that a design may have.</summary>
    internal double AllowedRippleVolts =>
        Control.RippleVolts ?? NominalVolts / Control.Tuning switch { Tuning.Quiet => 5000, Tuning.Stiff => 600, _ => 2500 };

    /// <summary>What it takes from its input to give the current at its reference.</summary>
    internal double BridgeWatts(double amperes) => amperes * (ReferenceVolts + (Filter.ResistanceOhms * amperes));

    internal static Wiring DefaultWiring(Chip chip, bool contactor)
    {
        DefaultPins pins = ChipModel.Of(chip).Pins;
        return new()
        {
            Chip = chip,
            PwmHertz = 20_000,
            PwmPin = pins.Pwm,
            EnablePin = PinRules.BootEnablePin,
            HeartbeatPin = pins.Heartbeat,
            FaultPin = pins.Fault,
            ContactorPin = contactor ? pins.Contactor : Wiring.NoPin,
            CurrentPin = pins.Current,
            VoltagePin = pins.Voltage,
            InputPin = pins.Input,
            BusPin = contactor ? pins.Bus : Wiring.NoPin,
        };
    }
}
