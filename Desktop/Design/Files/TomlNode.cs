using Tomlyn.Parsing;

namespace Plugbuck.Design.Files;

/// <summary>A TOML value that is neither a table nor an array, and the span of the file that spells it.</summary>
internal readonly record struct TomlScalar(TomlParseEventKind Kind, int Offset, int Length, double Number = 0, string? Text = null);

/// <summary>A TOML value that remembers where it was written. Keys ignore letter case.</summary>
internal sealed class TomlNode(SourceFile file, int line)
{
    internal SourceFile File => file;

    internal int Line => line;

    internal string Origin => Text.Of($"{File.Name}:{Line}");

    internal TomlScalar Scalar { get; init; }

    internal Dictionary<string, TomlNode>? Keys { get; init; }

    internal List<TomlNode>? Items { get; init; }

    internal InputException Error(string cause) => new($"{Origin}: {cause}");
}
