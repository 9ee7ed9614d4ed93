using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Plugbuck.Cli.Output;

namespace Plugbuck.Cli.Reports;

/// <summary>A chart as the ChartData of Browser/types.d.ts. The writer escapes angle brackets, so it can stand inside a page.</summary>
internal static class ChartJson
{
    // Of the span of a curve's values: far finer than any zoom shows, and half the length of a double.
    private const int KeptDigits = 6;

    internal static string Of(Chart chart)
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter json = new(bytes))
        {
            json.WriteStartObject();
            Write(json, "x", ToJson(chart.X));
            Write(json, "y", ToJson(chart.Y));
            Write(json, "levels", Json.Array(chart.Levels, ToJson));
            Write(json, "marks", Json.Array(chart.Marks, ToJson));
            json.WriteStartArray("traces");
            foreach (Trace trace in chart.Traces)
            {
                json.WriteStartObject();
                Write(json, "key", trace.Key);
                Write(json, "whole", trace.Whole);
                json.WriteString("colour", trace.Colour);
                json.WriteBoolean("dots", trace.AsDots);
                WriteValues(json, "x", trace.Curve.X, chart.X);
                WriteValues(json, "y", trace.Curve.Y, chart.Y);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    internal static JsonObject ToJson(Level level) =>
        new() { ["value"] = level.Value, ["label"] = level.Label, ["trip"] = level.IsTrip, ["key"] = level.Key };

    private static JsonObject ToJson(Mark mark) => new() { ["at"] = mark.At, ["label"] = mark.Label, ["key"] = mark.Key };

    private static JsonObject ToJson(Axis axis) => new()
    {
        ["name"] = axis.Name,
        ["unit"] = axis.Unit,
        ["log"] = axis.IsLogarithmic,
        ["link"] = axis.Link,
        ["range"] = axis.Range is var (from, to) && double.IsFinite(to - from) ? new JsonArray(from, to) : null,
    };

    private static void Write(Utf8JsonWriter json, string name, JsonNode? value)
    {
        if (value is not null)
        {
            json.WritePropertyName(name);
            value.WriteTo(json);
        }
    }

    private static void WriteValues(Utf8JsonWriter json, string name, List<double> values, Axis axis)
    {
        // The span is capped, so that a run that diverges does not blur its own beginning.
        int decimals = (int)(KeptDigits - Math.Log10(Math.Clamp(SpanOf(values), 1e-3, 100)));
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            if (!float.IsFinite((float)value))
            {
                json.WriteNullValue();
            }
            else if (axis.IsLogarithmic)
            {
                json.WriteNumberValue((float)value);
            }
            else
            {
                json.WriteNumberValue(Math.Round(value, decimals));
            }
        }

        json.WriteEndArray();
    }

    private static double SpanOf(List<double> values)
    {
        (double least, double greatest) = (double.MaxValue, double.MinValue);
        foreach (double value in values)
        {
            (least, greatest) = double.IsFinite(value) ? (Math.Min(least, value), Math.Max(greatest, value)) : (least, greatest);
        }

        return greatest - least;
    }
}
