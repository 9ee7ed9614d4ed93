using System.Net;
using System.Net.Http.Json;
using System.Net.NetworkInformation;
using System.Text;
using System.Text.Json.Nodes;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Cli;

[TestClass]
public class PanelGuardTests
{
    private const string Reference = """{ "unit": 1, "reference_V": 11 }""";

    [TestMethod]
    public async Task RefusedRequests_ChangeNothing()
    {
        using Workspace workspace = new();
        using RunningPanel panel = new(workspace, "--emulate", "bench-12v");
        _ = await panel.UntilFoundAsync(1);
        _ = await panel.UntilAsync(state => (string?)state["units"]![0]!["reading"]!["state"] == "running");
        await RefuseStrangersAsync(panel, "do/stop-all", "{}");
        await RefuseStrangersAsync(panel, "do/reference", Reference);
        await RefuseBadBodiesAsync(panel);

        Assert.IsEmpty((await panel.StateAsync())["jobs"]!.AsArray());
        JsonNode status = RunningPanel.StatusOf(panel.EmulatorPort, "1");
        Assert.AreEqual(("running", 12), ((string?)status["state"], (double)status["reference_V"]!));

        // The same request works once nothing is wrong with it.
        using HttpResponseMessage taken = await panel.Client.PostAsJsonAsync("do/stop-all", new JsonObject());
        Assert.AreEqual(HttpStatusCode.Accepted, taken.StatusCode);
        _ = await panel.UntilAsync(state => (string?)state["units"]![0]!["reading"]!["state"] == "off");
    }

    [TestMethod]
    public void EachRun_HasItsOwnToken_AndListensOnLoopbackOnly()
    {
        using Workspace workspace = new();
        using RunningPanel first = new(workspace, "--emulate", "bench-12v");
        using RunningPanel second = new(workspace, "--port", first.EmulatorPort, "--units", "1");
        Uri address = new(first.Address);
        Assert.MatchesRegex("^/[0-9a-f]{32}/$", address.AbsolutePath);
        Assert.AreNotEqual(address.AbsolutePath, new Uri(second.Address).AbsolutePath);
        Assert.AreEqual(
            IPAddress.Loopback,
            IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Single(listener => listener.Port == address.Port).Address);
        Assert.Contains(
            "cannot listen",
            Workspace.Plugbuck("panel", "--port", first.EmulatorPort, "--http", $"{address.Port}").Expect(2).Error);
    }

    [TestMethod]
    [DataRow("", "either --port PORT or --emulate")]
    [DataRow("--emulate paper --port COM3", "either --port PORT or --emulate")]
    [DataRow("--emulate paper --listen everywhere", "--listen must be")]
    [DataRow("--emulate paper --http 70000", "--http")]
    [DataRow("--emulate missing.toml", "missing.toml")]
    public void BadOptions_AreNamed(string options, string complaint) => Assert.Contains(
        complaint,
        Workspace.Plugbuck(["panel", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Expect(2).Error);

    private static async Task RefuseStrangersAsync(RunningPanel panel, string path, string body)
    {
        Uri address = new(panel.Address);
        foreach (string token in (string[])["", "/" + new string('0', 32), address.AbsolutePath[..^2]])
        {
            await RefuseAsync(panel, $"{token}/{path}", body, 403, "token");
            await RefuseAsync(panel, $"{token}/state.json", body: null, 403, "token");
        }

        foreach (string origin in (string[])["http://other.example", "null", "http://127.0.0.1:1", $"https://{address.Authority}"])
        {
            await RefuseAsync(panel, path, body, 403, "another site", request => request.Headers.Add("Origin", origin));
        }

        await RefuseAsync(panel, path, body, 403, "Host", request => request.Headers.Host = $"other.example:{address.Port}");
        await RefuseAsync(panel, path + "?unit=1&reference_V=11", body: null, 405, "only POST");
        await RefuseAsync(panel, path, body, 415, "application/json", request => request.Content!.Headers.ContentType = new("text/plain"));
        string oversized = body.PadRight(1025);
        await RefuseAsync(panel, path, oversized, 413, "1024 bytes");
        await RefuseAsync(panel, path, oversized, 413, "1024 bytes", request => request.Headers.TransferEncodingChunked = true);
    }

    private static async Task RefuseBadBodiesAsync(RunningPanel panel)
    {
        (string Action, string Body, string Complaint)[] mistakes =
        [
            ("stop-all", "", "one JSON object"),
            ("stop-all", "[]", "one JSON object"),
            ("stop-all", """{ "\ud800": 1 }""", "one JSON object"),
            ("stop", """{ "unit": 1, "unit": 2 }""", "each key once"),
            ("stop", """{ "unit": 1, "now": true }""", "'now' is no key"),
            ("stop", """{ "unit": 1.5 }""", "whole number"),
            ("stop", """{ "unit": 0 }""", "from 1 to 247"),
            ("stop", """{ "unit": 9 }""", "no unit has been found"),
            ("reference", """{ "unit": 1 }""", "reference_V is missing"),
            ("reference", """{ "unit": 1, "reference_V": "11 A" }""", "V, not '11 A'"),
            ("reference", """{ "unit": 1, "reference_V": "1,1,1" }""", "must be a number"),
            ("reference", """{ "unit": 1, "reference_V": [11] }""", "must be a number"),
            ("reference", """{ "unit": 1, "reference_V": 1e999 }""", "must be a number"),
            ("limits", """{ "unit": 1, "current_limit_A": 3.1 }""", "from 0 to 3"),
            ("capture", """{ "unit": 1, "trigger": "\ud800" }""", "one JSON object"),
            ("capture", """{ "unit": 1, "trigger": "soon" }""", "must be one of"),
            ("capture", """{ "unit": 1, "trigger": "voltage-above" }""", "needs a level"),
            ("load", """{ "node": 0, "R_ohm": 0 }""", "R_ohm must be"),
            ("sharing", """{ "on": 1 }""", "true or false"),
        ];
        foreach ((string action, string body, string complaint) in mistakes)
        {
            await RefuseAsync(panel, $"do/{action}", body, 400, complaint);
        }

        await RefuseAsync(panel, "do/format", "{}", 404, "no such action");
        await RefuseAsync(panel, "recordings/1.html", body: null, 404, "no such page");
        await RefuseAsync(panel, "state.json?after=-1", body: null, 400, "sample_count");
    }

    /// <summary>Without a body it is a GET.</summary>
    private static async Task RefuseAsync(
        RunningPanel panel, string path, string? body, int status, string complaint, Action<HttpRequestMessage>? spoil = null)
    {
        using HttpRequestMessage request = new(body is null ? HttpMethod.Get : HttpMethod.Post, path);
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
        spoil?.Invoke(request);
        using HttpResponseMessage response = await panel.Client.SendAsync(request);
        string answer = await response.Content.ReadAsStringAsync();
        Assert.AreEqual(status, (int)response.StatusCode, $"{path} {body}: {answer}");
        Assert.Contains(complaint, answer);
    }
}
