using Plugbuck.Scenarios.Model;

namespace Plugbuck.Scenarios.Files;

/// <summary>Reads what feeds a unit, and how the unit is to treat it.</summary>
internal static class SourceReader
{
    private const double MostVolts = 1600;

    internal static SolarPanel? ReadPanel(Section keys, double nominalVolts)
    {
        Section panel = keys.Table("source").Table("panel");
        if (panel.IsEmpty)
        {
            return null;
        }

        double openVolts = panel.Number("open_V", 2, MostVolts) ?? panel.Missing("open_V", "45");
        double shortAmperes = panel.Number("short_A", 0.01, 2000) ?? panel.Missing("short_A", "9");
        if (openVolts <= nominalVolts)
        {
            openVolts = panel.Unknown("open_V", Text.Of($"must be above the nominal {nominalVolts} V: a buck converter only steps down"));
        }

        return new(openVolts, shortAmperes, Peak("peak_V", "open_V", openVolts, "37"), Peak("peak_A", "short_A", shortAmperes, "8.5"));

        double Peak(string key, string wholeKey, double whole, string example) => panel.Number(key, 0, 2000) switch
        {
            null => panel.Missing(key, double.IsNaN(whole) ? example : Quantity.Digits(Math.Round(0.85 * whole, 2))),
            { } value when value < 0.55 * whole || value > 0.99 * whole => panel.Unknown(
                key,
                Text.Of($"must be from 55 to 99 % of {wholeKey}, which is {whole}; a data sheet gives it at the greatest power")),
            { } value => value,
        };
    }

    /// <param name="keys">The unit's.</param>
    /// <param name="unit">With its defaults.</param>
    /// <param name="panel">As <see cref="ReadPanel"/> gave it.</param>
    internal static Unit Read(Section keys, Unit unit, SolarPanel? panel)
    {
        Section table = keys.Table("source");
        InputSource source = unit.Source with
        {
            Volts = panel?.OpenVolts ?? unit.Source.Volts,
            ResistanceOhms = table.Number("R_ohm", 0, 1e3) ?? 0,
            InductanceHenries = table.Number("L_H", 0, 1) ?? 0,
            CapacitanceFarads = table.Number("C_F", 1e-6, 100) ?? unit.Source.CapacitanceFarads,
            LimitAmperes = table.Number("current_limit_A", 0.01, 1e4) ?? double.PositiveInfinity,
            Panel = panel,
            RippleVolts = table.Number("ripple_V", 0, unit.Source.Volts / 2) ?? 0,
            RippleHertz = table.Number("ripple_Hz", 1, 1000) ?? unit.Source.RippleHertz,
        };
        if (panel is not null && source.RippleVolts > 0)
        {
            table.Refuse("ripple_V", "is a rectifier's, and this source is a panel; remove one of them");
        }

        // A panel works far under its open voltage, and the default trips must leave it that room.
        TripLevels trips = panel is null ? unit.Trips : unit.Trips with
        {
            InputMinVolts = Math.Min(Math.Max(0.7 * panel.PeakVolts, 1.1 * unit.NominalVolts), 0.95 * panel.PeakVolts),
            InputMaxVolts = Math.Max(unit.Trips.InputMaxVolts, 1.05 * panel.OpenVolts),
        };
        return unit with { Source = source with { CanSink = table.Flag("can_sink") ?? !source.IsLimited }, Trips = trips };
    }

    /// <summary>The key that gave the source its voltage.</summary>
    internal static TomlNode? VoltsKey(Section keys) => keys.Table("source").Table("panel").Find("open_V") ?? keys.Find("input_voltage_V");

    /// <summary>Needs the unit's trips.</summary>
    internal static double? ReadFloor(Section keys, Unit unit)
    {
        Section control = keys.Table("control");
        double? volts = control.Number("input_floor_V", 0, MostVolts);
        return volts is not (null or 0) && (volts <= unit.Trips.InputMinVolts || volts >= unit.Source.Volts)
            ? control.Unknown(
                "input_floor_V",
                Text.Of($"must be over trips.input_min_V, {Quantity.Digits(unit.Trips.InputMinVolts)} V, and under the source's ")
                    + Text.Of($"{Quantity.Digits(unit.Source.Volts)} V, not {volts}; or 0 for no floor"))
            : volts;
    }
}
