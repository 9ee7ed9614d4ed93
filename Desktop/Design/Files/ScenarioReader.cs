using Plugbuck.Design.Model;

namespace Plugbuck.Design.Files;

/// <summary>Reads format 1 of scenario and board files, as docs/files.md describes it.</summary>
internal static class ScenarioReader
{
    internal const int MostUnits = 20_000;
    internal const int MostLines = 100_000;
    internal const int MostEvents = 10_000;
    internal const double LongestSeconds = 86_400;

    private const int Format = 1;
    private const double BoardRunSeconds = 1.5;

    internal static Scenario Read(SourceFile file)
    {
        TomlNode root = ParseVersioned(file);
        Section top = new(root);
        if (top.Find("dgu") is null && top.Find("duration_s") is null && top.Find("defaults") is null)
        {
            return ReadBoard(root);
        }

        Section.RejectUnknownKeys(
            root,
            "the scenario",
            "format",
            "title",
            "nominal_voltage_V",
            "duration_s",
            "start",
            "defaults",
            "cable",
            "dgu",
            "line",
            "event");
        double durationSeconds = top.Number("duration_s", 1e-4, LongestSeconds) ?? throw top.Missing("duration_s");
        Dictionary<string, int> positions = [];
        List<Unit> units = ReadUnits(top, positions);
        List<Line> lines = ReadLines(top, positions);
        List<GridEvent> events = EventReader.Read(top.Tables("event", MostEvents), units, positions, durationSeconds);
        return new(top.Word("title") ?? Path.GetFileName(file.Name), durationSeconds, units, lines, events)
        {
            Start = (StartMode)(top.Choice("start", "steady", "cold", "off") ?? 0),
        };
    }

    internal static int PositionOf(Section section, string key, Dictionary<string, int> positions)
    {
        string name = section.Word(key) ?? throw section.Missing(key);
        return positions.TryGetValue(name, out int position)
            ? position
            : throw section.Error(
                key,
                $"names no unit: there is no '{Text.OneLine(name)}'; the nearest is '{Text.OneLine(Text.Nearest(name, positions.Keys))}'");
    }

    private static TomlNode ParseVersioned(SourceFile file)
    {
        TomlNode root = TomlReader.Parse(file);
        Section top = new(root);
        int format = top.Integer("format", 1, int.MaxValue) ?? throw top.Error("format", "is missing; start the file with format = 1");
        return format == Format
            ? root
            : throw top.Error("format", Text.Of($"{format} needs a newer plugbuck; this one reads format {Format}"));
    }

    private static Scenario ReadBoard(TomlNode root)
    {
        CheckBoardKeys(root);
        Section board = new(root);
        string name = board.Word("name") ?? Path.GetFileNameWithoutExtension(root.File.Name);
        Unit unit = UnitReader.Read(board, name, board.Number("nominal_voltage_V", 1, 1500) ?? throw board.Missing("nominal_voltage_V"));
        return new(board.Word("title") ?? name, BoardRunSeconds, [unit], [], []) { Start = StartMode.Cold, IsBoard = true };
    }

    private static void CheckBoardKeys(TomlNode root) =>
        Section.RejectUnknownKeys(root, "the board", ["format", "title", "nominal_voltage_V", .. UnitReader.Keys]);

    private static List<Unit> ReadUnits(Section top, Dictionary<string, int> positions)
    {
        double nominalVolts = top.Number("nominal_voltage_V", 1, 1500) ?? throw top.Missing("nominal_voltage_V");
        string[] keys = [.. UnitReader.Keys, "board", "connected", "running", "actual_filter", "sensor_errors"];
        Dictionary<string, TomlNode> boards = [];
        TomlNode? defaults = top.Find("defaults");
        if (defaults is not null)
        {
            Section.RejectUnknownKeys(defaults, "[defaults]", keys);
        }

        List<Unit> units = [];
        foreach (TomlNode table in top.Tables("dgu", MostUnits))
        {
            Section.RejectUnknownKeys(table, "[[dgu]]", keys);
            Section own = new(table);
            string name = own.Word("name") is { Length: > 0 and <= 200 } word
                ? word
                : throw own.Error("name", "is needed, of 1 to 200 characters");
            if (!positions.TryAdd(name, units.Count))
            {
                throw own.Error(
                    "name",
                    $"'{Text.OneLine(name)}' is a duplicate; the first unit of that name is at {units[positions[name]].Origin}");
            }

            // A board lies directly under the table that names it.
            List<TomlNode> layers = defaults is null ? [table] : [table, defaults];
            int naming = layers.FindIndex(layer => layer.Keys!.ContainsKey("board"));
            if (naming >= 0)
            {
                layers.Insert(naming + 1, OpenBoard(new(layers[naming]), table.File, boards, nominalVolts));
            }

            units.Add(UnitReader.Read(new([.. layers]), name, nominalVolts));
        }

        return units.Count > 0 ? units : throw top.Error("dgu", "is missing: a scenario needs at least one [[dgu]]");
    }

    private static TomlNode OpenBoard(Section naming, SourceFile scenario, Dictionary<string, TomlNode> boards, double nominalVolts)
    {
        string name = naming.Word("board")!;
        if (!boards.TryGetValue(name, out TomlNode? root))
        {
            root = ParseVersioned(
                SourceFile.TryOpen(name, scenario.Folder)
                    ?? throw naming.Error(
                        "board",
                        $"'{Text.OneLine(name)}' is neither a file beside the scenario nor one of {string.Join(", ", SourceFile.BuiltIn("boards"))}"
                    ));
            CheckBoardKeys(root);
            if (new Section(root).Number("nominal_voltage_V", 1, 1500) is { } boardVolts && boardVolts != nominalVolts)
            {
                throw naming.Error("board", Text.Of($"is made for {boardVolts} V, but the grid's nominal_voltage_V is {nominalVolts}"));
            }

            boards[name] = root;
        }

        return root;
    }

    private static List<Line> ReadLines(Section top, Dictionary<string, int> positions)
    {
        Section cable = top.Table("cable", "R_ohm_per_km", "L_H_per_km", "C_F_per_km");
        double? ohmsPerKm = cable.Number("R_ohm_per_km", 1e-6, 1e4);
        double? henriesPerKm = cable.Number("L_H_per_km", 1e-9, 10);
        double? faradsPerKm = cable.Number("C_F_per_km", 0, 1);
        List<Line> lines = [];
        foreach (TomlNode table in top.Tables("line", MostLines))
        {
            Section.RejectUnknownKeys(table, "[[line]]", "from", "to", "length_km", "R_ohm", "L_H", "C_F");
            Section line = new(table);
            int from = PositionOf(line, "from", positions);
            int to = PositionOf(line, "to", positions);
            double? km = line.Number("length_km", 1e-5, 1e4);
            lines.Add(
                new(
                    from,
                    to != from ? to : throw line.Error("to", "is the same unit as from"),
                    line.Number("R_ohm", 1e-6, 1e4)
                        ?? km * ohmsPerKm
                        ?? throw line.Error("R_ohm", "is missing; give it, or length_km and [cable] R_ohm_per_km"),
                    line.Number("L_H", 1e-9, 10)
                        ?? km * henriesPerKm
                        ?? throw line.Error("L_H", "is missing; give it, or length_km and [cable] L_H_per_km"),
                    line.Number("C_F", 0, 1) ?? km * faradsPerKm ?? 0));
        }

        return lines;
    }
}
