using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Files;

namespace Plugbuck.Cli.Panel;

/// <summary>
/// The JSON object of a POST, with its values as the user typed them. One that is missing or out of range is an
/// <see cref="InputException"/>, whose message starts with the key.
/// </summary>
internal sealed class RequestBody(Dictionary<string, string> values)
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
            return new(json.RootElement.EnumerateObject().ToDictionary(entry => entry.Name, entry => TextOf(entry.Value)));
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

    /// <summary>A quantity in the given unit, or else the key's. A comma is a decimal point, since some keypads have no other.</summary>
    internal double? OptionalNumber(string key, double least, double greatest, string? unit = null)
    {
        if (!values.TryGetValue(key, out string? text))
        {
            return null;
        }

        unit ??= Quantity.UnitOf(key);
        string range = Text.Of($"from {least} to {greatest} {unit}").TrimEnd();
        return Quantity.Parse(text.Replace(',', '.'), unit) is { } number && number >= least && number <= greatest
            ? number
            : throw new InputException($"{key} must be a number {range}, not '{Text.OneLine(text)}'");
    }

    internal double Number(string key, double least, double greatest, string? unit = null) =>
        OptionalNumber(key, least, greatest, unit) ?? throw Missing(key);

    internal int Integer(string key, int least, int greatest, int? usual = null) =>
        (OptionalNumber(key, least, greatest) ?? usual ?? throw Missing(key)) is var number && double.IsInteger(number)
            ? (int)number
            : throw new InputException($"{key} must be a whole number");

    internal bool Flag(string key, bool? usual = null) => values.GetValueOrDefault(key) switch
    {
        "true" => true,
        "false" => false,
        null when usual is { } otherwise => otherwise,
        _ => throw new InputException($"{key} must be true or false"),
    };

    internal string Choice(string key, string[] choices) =>
        Array.Find(choices, choice => choice == values.GetValueOrDefault(key))
        ?? throw new InputException($"{key} must be one of {string.Join(", ", choices)}");

    private static string TextOf(JsonElement value) => value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    private static InputException Missing(string key) => new($"{key} is missing");
}
