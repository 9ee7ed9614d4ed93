using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using Tomlyn.Text;

namespace Plugbuck.Design.Files;

/// <summary>Builds nodes from Tomlyn's stream of events; its syntax tree would take sixty times the file's size.</summary>
internal sealed partial class TomlReader
{
    private readonly SourceFile _file;
    private readonly TomlParser _parser;

    private TomlReader(SourceFile file) =>
        (_file, _parser) = (file, TomlParser.Create(file.Content, new TomlParserOptions { Mode = TomlParserMode.Tolerant }));

    internal static TomlNode Parse(SourceFile file)
    {
        try
        {
            TomlReader reader = new(file);
            TomlNode root = reader.NewTable(1);
            while (reader.Next() != TomlParseEventKind.StartTable)
            {
            }

            return reader.FillTable(root);
        }
        catch (Tomlyn.TomlException error)
        {
            throw new InputException(Text.Of($"{file.Name}:{error.Line ?? 1}: not valid TOML: {Text.OneLine(error.Message)}"));
        }
    }

    private InputException SyntaxError(DiagnosticMessage message)
    {
        string[] lines = _file.Content.Split('\n');
        int index = Math.Clamp(message.Span.Start.Line, 0, lines.Length - 1);
        string line = lines[index].Split('#')[0];
        string cause = DecimalComma().Match(line) is { Success: true } comma
            ? $"'{comma.Groups[1].Value}' has a decimal comma; write a point, and no thousands separator"
            : BadNumber().Match(line) is { Success: true } word
                ? $"'{word.Groups[1].Value}' is not a finite number"
                : line.Any(character => character is '\u00a0' or '\u201c' or '\u201d')
                    ? "has a non-breaking space or curly quotes, as word processors write; retype them"
                    : $"not valid TOML: {Text.OneLine(message.Message)}";
        return Error(index + 1, cause);
    }

    [GeneratedRegex(@"=\s*([-+]?[\d.]+,\d[\d.eE+-]*)")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"=\s*([-+]?(?:nan|inf|infinity))\b", RegexOptions.IgnoreCase)]
    private static partial Regex BadNumber();

    private TomlNode NewTable(int line) => new(_file, line) { Keys = new(StringComparer.OrdinalIgnoreCase) };

    private TomlParseEventKind Next()
    {
        bool moved = _parser.MoveNext();
        if (_parser.HasErrors)
        {
            throw SyntaxError(_parser.Diagnostics!.First(message => message.Kind == DiagnosticMessageKind.Error));
        }

        return moved ? _parser.Current.Kind : throw new InputException($"{_file.Name}:1: not valid TOML: it ends too early");
    }

    private TomlNode FillTable(TomlNode table)
    {
        while (Next() == TomlParseEventKind.PropertyName)
        {
            (string key, TomlSourceSpan span) = (_parser.GetPropertyName().Trim(), _parser.Current.Span!.Value);
            int line = span.Start.Line + 1;
            TomlParseEventKind kind = Next();

            // A table or an array that a header or a dotted key implies has no span.
            bool implied = _parser.Current.Span is null;
            bool passedThrough = _file.Content.AsSpan(span.Offset + span.Length).TrimStart().StartsWith('.');
            if (!table.Keys!.TryGetValue(key, out TomlNode? earlier))
            {
                table.Keys[key] = ReadValue(line);
            }
            else if (implied && kind == TomlParseEventKind.StartArray && earlier.Items is not null)
            {
                _ = FillArray(earlier, line);
            }
            else if (passedThrough)
            {
                earlier = earlier.Items is [.., var last] ? last : earlier;
                _ = earlier.Keys is not null
                    ? FillTable(earlier)
                    : throw Error(line, $"'{Text.OneLine(key)}' is a value on line {earlier.Line}, not a table");
            }
            else
            {
                throw Error(line, $"'{Text.OneLine(key)}' is given twice; the first is on line {earlier.Line}");
            }
        }

        return table;
    }

    private InputException Error(int line, string cause) => new TomlNode(_file, line).Error(cause);

    private TomlNode FillArray(TomlNode array, int line)
    {
        for (TomlSourceSpan? lastEnd = null; Next() != TomlParseEventKind.EndArray; lastEnd = _parser.Current.Span)
        {
            array.Items!.Add(ReadValue(_parser.Current.Span?.Start.Line + 1 ?? (lastEnd is { } end ? HeaderLineBefore(end) : line)));
        }

        return array;
    }

    /// <summary>A repeated [[header]] has no span, but the table before it ends at the first token after it.</summary>
    private int HeaderLineBefore(TomlSourceSpan token)
    {
        ReadOnlySpan<char> before = _file.Content.AsSpan(0, Math.Clamp(token.Offset, 0, _file.Content.Length));
        int line = token.Start.Line + 1;
        for (int end; (end = before.LastIndexOf('\n')) >= 0 && !before[end..].TrimStart().StartsWith("[["); line--)
        {
            before = before[..end];
        }

        return line;
    }

    private TomlNode ReadValue(int line)
    {
        TomlParseEvent value = _parser.Current;
        TomlScalar scalar = new(value.Kind, value.Span?.Offset ?? 0, value.Span?.Length ?? 0);
        return value.Kind switch
        {
            TomlParseEventKind.StartTable => FillTable(NewTable(line)),
            TomlParseEventKind.StartArray => FillArray(new(_file, line) { Items = [] }, line),
            TomlParseEventKind.Integer => new(_file, line) { Scalar = scalar with { Number = value.GetInt64() } },
            TomlParseEventKind.Float => new(_file, line) { Scalar = scalar with { Number = value.GetDouble() } },
            TomlParseEventKind.Boolean => new(_file, line) { Scalar = scalar with { Number = value.GetBoolean() ? 1 : 0 } },
            TomlParseEventKind.String => new(_file, line) { Scalar = scalar with { Text = _parser.GetString() } },
            _ => new(_file, line) { Scalar = scalar },
        };
    }
}
