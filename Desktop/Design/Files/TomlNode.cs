using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Plugbuck.Design.Files;

/// <summary>A TOML value that remembers where it was written. Keys ignore letter case.</summary>
internal sealed partial class TomlNode
{
    private TomlNode(SourceFile file, int line)
    {
        File = file;
        Line = line;
    }

    internal SourceFile File { get; }

    internal int Line { get; }

    internal string Origin => Text.Of($"{File.Name}:{Line}");

    internal ValueSyntax? Scalar { get; private init; }

    internal Dictionary<string, TomlNode>? Keys { get; private init; }

    internal List<TomlNode>? Items { get; private init; }

    internal static TomlNode Parse(SourceFile file)
    {
        DocumentSyntax document;
        try
        {
            // Duplicate keys are found below, where their case is ignored too.
            document = SyntaxParser.Parse(file.Content, file.Name, validate: false);
        }
        catch (Tomlyn.TomlException error)
        {
            throw new InputException(Text.Of($"{file.Name}:{error.Line ?? 1}: not valid TOML: {Text.OneLine(error.Message)}"));
        }

        if (document.HasErrors)
        {
            throw SyntaxError(
                file,
                document.Diagnostics.Where(message => message.Kind == DiagnosticMessageKind.Error).MinBy(message => message.Span.Offset)!);
        }

        TomlNode root = NewTable(file, 1);
        root.AddAll(document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            root.Open(table).AddAll(table.Items);
        }

        return root;
    }

    internal InputException Error(string cause) => new($"{Origin}: {cause}");

    private static TomlNode NewTable(SourceFile file, int line) => new(file, line) { Keys = new(StringComparer.OrdinalIgnoreCase) };

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static List<string> PathOf(KeySyntax key)
    {
        List<string> path = [NameOf(key.Key)];
        foreach (DottedKeyItemSyntax part in key.DotKeys)
        {
            path.Add(NameOf(part.Key));
        }

        return path;

        static string NameOf(BareKeyOrStringValueSyntax? name) =>
            ((name is BareKeySyntax bare ? bare.Key?.Text : (name as StringValueSyntax)?.Value) ?? "").Trim();
    }

    private static InputException SyntaxError(SourceFile file, DiagnosticMessage message)
    {
        string[] lines = file.Content.Split('\n');
        int index = Math.Clamp(message.Span.Start.Line, 0, lines.Length - 1);
        string line = lines[index].Split('#')[0];
        string cause = DecimalComma().Match(line) is { Success: true } comma
            ? $"'{comma.Groups[1].Value}' has a decimal comma; write a point, and no thousands separator"
            : BadNumber().Match(line) is { Success: true } word
                ? $"'{word.Groups[1].Value}' is not a finite number"
                : line.Any(character => character is '\u00a0' or '\u201c' or '\u201d')
                    ? "has a non-breaking space or curly quotes, as word processors write; retype them"
                    : $"not valid TOML: {Text.OneLine(message.Message)}";
        return new TomlNode(file, index + 1).Error(cause);
    }

    [GeneratedRegex(@"=\s*([-+]?[\d.]+,\d[\d.eE+-]*)")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"=\s*([-+]?(?:nan|inf|infinity))\b", RegexOptions.IgnoreCase)]
    private static partial Regex BadNumber();

    private TomlNode Open(TableSyntaxBase header)
    {
        List<string> path = PathOf(header.Name!);
        int line = LineOf(header.Name!);
        TomlNode parent = Descend(path, line);
        TomlNode table = NewTable(File, line);
        if (header is not TableArraySyntax)
        {
            parent.Add(path[^1], table);
        }
        else if (parent.Keys!.GetValueOrDefault(path[^1])?.Items is { } items)
        {
            items.Add(table);
        }
        else
        {
            parent.Add(path[^1], new(File, line) { Items = [table] });
        }

        return table;
    }

    /// <summary>The table that holds the path's last key.</summary>
    private TomlNode Descend(List<string> path, int line)
    {
        TomlNode table = this;
        for (int depth = 0; depth < path.Count - 1; depth++)
        {
            if (!table.Keys!.TryGetValue(path[depth], out TomlNode? next))
            {
                table.Keys[path[depth]] = next = NewTable(File, line);
            }

            table = next.Items is [.., var last] ? last : next;
            if (table.Keys is null)
            {
                throw new TomlNode(File, line).Error(
                    Text.Of($"'{Text.OneLine(path[depth])}' is a value on line {table.Line}, not a table"));
            }
        }

        return table;
    }

    private void AddAll(IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            List<string> path = PathOf(pair.Key!);
            int line = LineOf(pair.Key!);
            Descend(path, line).Add(path[^1], Convert(pair.Value!, line));
        }
    }

    private void Add(string key, TomlNode value)
    {
        if (!Keys!.TryAdd(key, value))
        {
            throw value.Error(Text.Of($"'{Text.OneLine(key)}' is given twice; the first is on line {Keys[key].Line}"));
        }
    }

    private TomlNode Convert(ValueSyntax value, int line)
    {
        switch (value)
        {
            case InlineTableSyntax inline:
                TomlNode table = NewTable(File, line);
                table.AddAll(inline.Items.Select(item => item.KeyValue!));
                return table;
            case ArraySyntax array:
                return new(File, line) { Items = [.. array.Items.Select(item => Convert(item.Value!, LineOf(item.Value!)))] };
            default:
                return new(File, line) { Scalar = value };
        }
    }
}
