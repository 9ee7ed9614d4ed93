using Plugbuck.Scenarios.Model;

namespace Plugbuck.Scenarios.Files;

/// <summary>Reads the [[event]] tables, and tells each unit which loads and references it must be certified for.</summary>
internal static class EventReader
{
    private const double DefaultStallSeconds = 0.2;

    internal static List<GridEvent> Read(
        List<TomlNode> tables,
        List<Unit> units,
        List<Node> buses,
        List<Section> nodeKeys,
        Dictionary<string, int> positions,
        double durationSeconds)
    {
        List<Section> sections = [.. tables.Select(table => new Section(table))];
        foreach (TomlNode idle in tables.Where(table => !table.IsRefused && !FileKeys.EventActions.Any(table.Keys!.ContainsKey)))
        {
            idle.Report($"the event needs one of {string.Join(", ", FileKeys.EventActions)}");
        }

        // In order of time, since a load keeps the keys that an event leaves out.
        ZipLoad[] loads = [.. units.Select(unit => unit.Load), .. buses.Select(bus => bus.Load)];
        List<GridEvent> events = [];
        foreach (Section section in sections.OrderBy(TimeOf))
        {
            if (PositionOf(section, positions, units.Count) is not { } position)
            {
                continue;
            }

            if (section.Find("load") is not null && nodeKeys[position].Table("load").Find("profile") is { } profile)
            {
                section.Refuse("load", $"cannot be changed while it follows the profile at {profile.Origin}; add a row there");
            }

            GridEvent change = ReadForNode(section, TimeOf(section), position, loads[position]);
            loads[position] = change.Load ?? loads[position];
            if (position >= units.Count)
            {
                RefuseWhatABusLacks(section, change);
                events.Add(change);
                continue;
            }

            Unit unit = units[position];
            events.Add(change = ReadForUnit(section, change, unit));
            units[position] = unit with
            {
                OtherLoads = change.Load is { } load ? [.. unit.OtherLoads, load] : unit.OtherLoads,
                OtherReferencesVolts = change.ReferenceVolts is { } volts
                    ? [.. unit.OtherReferencesVolts, volts]
                    : unit.OtherReferencesVolts,
            };
        }

        return events;

        double TimeOf(Section section) => section.Number("at_s", 0, double.MaxValue) switch
        {
            null => section.Missing("at_s", "0"),
            { } seconds when seconds > durationSeconds => section.Unknown(
                "at_s",
                Text.Of($"is after the end: duration_s is {durationSeconds}")),
            { } seconds => seconds,
        };
    }

    private static int? PositionOf(Section section, Dictionary<string, int> positions, int units)
    {
        bool namesBus = section.Find("bus") is not null;
        if (namesBus && section.Find("dgu") is not null)
        {
            section.Refuse("bus", "and dgu are both given; write an event for each");
            return null;
        }

        string key = namesBus ? "bus" : "dgu";
        int? position = ScenarioReader.PositionOf(section, key, positions);
        if (position is not null && position >= units != namesBus)
        {
            section.Refuse(key, namesBus ? "names a unit; write dgu = in its place" : "names a bus; write bus = in its place");
        }

        return position;
    }

    private static void RefuseWhatABusLacks(Section section, GridEvent change)
    {
        foreach (string key in FileKeys.EventActions.Where(key => section.Find(key) is not null))
        {
            if (key is not ("connected" or "load") && !(key == "fault" && change.Fault == InjectedFault.Short))
            {
                section.Refuse(key, "needs a converter; a bus takes connected, load and fault = \"short\"");
            }
        }
    }

    private static GridEvent ReadForUnit(Section section, GridEvent change, Unit unit)
    {
        change = change with
        {
            ReferenceVolts = UnitReader.ReadReference(section, unit),
            InputVolts = section.Number("input_voltage_V", 0, 2000),
            Sun = section.Number("sun", 0, SolarPanel.MostSun),
            LimitAmperes = section.Number("current_limit_A", 0, unit.CurrentLimitAmperes),
            ReverseLimitAmperes = section.Number("reverse_current_limit_A", 0, unit.ReverseLimitAmperes),
            AmbientCelsius = section.Number("ambient_C", -40, 150),
            Command = (UnitCommand?)section.Choice("command", "start", "stop", "clear"),
        };
        RequireCompanion(section, "ambient_C", unit.HasNtc, "pins.temperature");
        RequireCompanion(section, "sun", unit.Source.Panel is not null, "the unit's source.panel");
        return change;
    }

    private static GridEvent ReadForNode(Section section, double atSeconds, int position, ZipLoad presentLoad)
    {
        InjectedFault? fault = section.Find("fault") is null
            ? null
            : (InjectedFault?)section.Choice("fault", [.. Enum.GetValues<InjectedFault>().Select(kind => Text.Hyphenated(kind))]);
        GridEvent change = new(atSeconds, position)
        {
            Origin = section.Origin,
            Connected = section.Flag("connected"),
            Load = section.Find("load") is null ? null : UnitReader.ReadLoad(section, "load", presentLoad),
            RampSeconds = section.Number("ramp_s", 0, ScenarioReader.LongestSeconds) ?? 0,
            Fault = fault,
            FaultSeconds = section.Number("duration_s", 1e-6, ScenarioReader.LongestSeconds)
                ?? (fault == InjectedFault.Stall ? DefaultStallSeconds : double.PositiveInfinity),
        };
        RequireCompanion(section, "ramp_s", change.Load is not null || section.Find("sun") is not null, "load or sun");
        RequireCompanion(section, "duration_s", section.Find("fault") is not null, "fault");
        RequireCompanion(section, "short_ohm", fault == InjectedFault.Short || section.IsRefused("fault"), "fault = \"short\"");
        return change with { ShortOhms = section.Number("short_ohm", 1e-4, 1e4) ?? change.ShortOhms };
    }

    private static void RequireCompanion(Section section, string key, bool present, string companion)
    {
        if (!present && section.Find(key) is not null)
        {
            section.Refuse(key, $"has no effect without {companion}; add that, or remove this");
        }
    }
}
