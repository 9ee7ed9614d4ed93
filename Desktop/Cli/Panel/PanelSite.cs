using System.Globalization;
using Microsoft.AspNetCore.Http;
using Plugbuck.Bench.Station;
using Plugbuck.Design;

namespace Plugbuck.Cli.Panel;

/// <summary>The panel's paths. A GET is answered from memory and never reaches the bus; every action is a POST.</summary>
internal sealed class PanelSite
{
    private readonly Recordings _recordings = new();
    private readonly PanelState _state;
    private readonly PanelActions _actions;

    /// <param name="station">The bus.</param>
    /// <param name="scenario">Gives the names, if the panel runs its own emulator.</param>
    internal PanelSite(BenchStation station, Scenario? scenario)
    {
        PanelNames names = new(scenario);
        (_state, _actions) = (new(station, names, _recordings), new(station, names, _recordings, scenario?.Sharing));
    }

    internal async Task ServeAsync(string path, HttpContext context)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        string method = path.StartsWith("/do/", StringComparison.Ordinal) ? HttpMethods.Post : HttpMethods.Get;
        if (request.Method != method)
        {
            response.Headers.Allow = method;
            throw new RefusalException(StatusCodes.Status405MethodNotAllowed, $"this path takes only {method}");
        }

        switch (path.Split('/'))
        {
            case [""]:
                response.Redirect(request.Path + "/");
                break;
            case ["", "do", string action]:
                _actions.Do(action, await RequestBody.ReadAsync(request));
                response.StatusCode = StatusCodes.Status202Accepted;
                break;
            case ["", "state.json"]:
                await SendAsync(response, path, _state.ToJson(SamplesSeen(request)).ToJsonString());
                break;
            case ["", "recordings", string name]:
                await SendAsync(response, name, _recordings.File(name) ?? throw NotFound());
                break;
            case ["", string name]:
                await SendFileAsync(response, name.Length == 0 ? "panel.html" : name);
                break;
            default:
                throw NotFound();
        }
    }

    private static RefusalException NotFound() => new(StatusCodes.Status404NotFound, "the panel has no such page, or no longer");

    private static long SamplesSeen(HttpRequest request) =>
        long.TryParse((string?)request.Query["after"] ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out long count)
            ? count
            : throw new InputException("'after' must be the sample_count of an earlier answer");

    private static string TypeOf(string name) => Path.GetExtension(name) switch
    {
        ".html" => "text/html",
        ".css" => "text/css",
        ".js" => "text/javascript",
        ".json" => "application/json",
        ".csv" => "text/csv",
        _ => "text/plain",
    } + "; charset=utf-8";

    private static Task SendAsync(HttpResponse response, string name, string content)
    {
        response.ContentType = TypeOf(name);
        return response.WriteAsync(content);
    }

    private static async Task SendFileAsync(HttpResponse response, string name)
    {
        await using Stream file = BrowserFiles.Open(name) ?? throw NotFound();
        response.ContentType = TypeOf(name);
        await file.CopyToAsync(response.Body);
    }
}
