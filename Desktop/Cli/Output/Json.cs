using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Plugbuck.Cli.Output;

internal static class Json
{
    private const int Format = 1;

    /// <summary>Every document starts with the version of its format.</summary>
    internal static string Document(JsonObject content)
    {
        content.Insert(0, "format", Format);
        using MemoryStream bytes = new();
        using (Utf8JsonWriter writer = new(bytes, new() { Indented = true, NewLine = "\n" }))
        {
            content.WriteTo(writer);
        }

        bytes.WriteByte((byte)'\n');
        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    /// <summary>Nine digits; null for what JSON cannot hold.</summary>
    internal static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number)
        ? double.Parse(number.ToString("G9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : null;

    internal static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];
}
