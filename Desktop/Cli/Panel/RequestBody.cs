using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Plugbuck.Design;

namespace Plugbuck.Cli.Panel;

/// <summary>The JSON object of a POST. A value that is missing or out of range is an <see cref="InputException"/>.</summary>
internal sealed class RequestBody(Dictionary<string, JsonElement> values)
{
    internal const int MostBytes = 1024;

    internal static async Task<RequestBody> ReadAsync(HttpRequest request)
    {
        // A form on another site cannot send this type.
        if (!request.HasJsonContentType())
        {
            throw new RefusalException(StatusCodes.Status415UnsupportedMediaType, "send the body as application/json");
        }

        try
        {
            using JsonDocument json = await JsonDocument.ParseAsync(request.Body, new() { AllowDuplicateProperties = false });
            return new(json.RootElement.EnumerateObject().ToDictionary(entry => entry.Name, entry => entry.Value.Clone()));
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw new RefusalException(error.StatusCode, Text.Of($"the body is longer than {MostBytes} bytes"));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or BadHttpRequestException)
        {
            throw new InputException("the body must be one JSON object, with each key once");
        }
    }

    internal void Allow(string[] keys)
    {
        if (values.Keys.Except(keys).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"'{Text.OneLine(unknown)}' is no key of this request; it takes [{string.Join(", ", keys)}]");
        }
    }

    internal double? OptionalNumber(string key, double least, double greatest) =>
        !values.TryGetValue(key, out JsonElement value) ? null
        : value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && number >= least && number <= greatest ? number
        : throw new InputException(Text.Of($"{key} must be a number from {least} to {greatest}"));

    internal double Number(string key, double least, double greatest) => OptionalNumber(key, least, greatest) ?? throw Missing(key);

    internal int Integer(string key, int least, int greatest, int? usual = null) =>
        (OptionalNumber(key, least, greatest) ?? usual ?? throw Missing(key)) is var number && double.IsInteger(number)
            ? (int)number
            : throw new InputException($"{key} must be a whole number");

    internal bool Flag(string key) => values.GetValueOrDefault(key) is { ValueKind: JsonValueKind.True or JsonValueKind.False } value
        ? value.GetBoolean()
        : throw new InputException($"{key} must be true or false");

    /// <summary>Compares the raw text, since reading a string throws if it is no Unicode.</summary>
    internal string Choice(string key, string[] choices) =>
        Array.Find(choices, choice => values.TryGetValue(key, out JsonElement value) && IsText(value, choice))
        ?? throw new InputException($"{key} must be one of {string.Join(", ", choices)}");

    private static bool IsText(JsonElement value, string text) =>
        JsonMarshal.GetRawUtf8Value(value).SequenceEqual(Encoding.UTF8.GetBytes($"\"{text}\""));

    private static InputException Missing(string key) => new($"{key} is missing");
}
