using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Plugbuck.Tests.Support;

/// <summary>'plugbuck panel' as a process of its own, and a client that has its token.</summary>
internal sealed class RunningPanel : IDisposable
{
    internal RunningPanel(Workspace workspace, params string[] arguments)
    {
        Process = Tool.Plugbuck(workspace.Folder, ["panel", .. arguments]);
        EmulatorPort = arguments.Contains("--emulate") ? Process.WaitFor("Emulating ").Split(' ')[^1] : "";
        Address = Process.WaitFor("Open http").Split(' ')[1];
        Client = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(Address) };
    }

    internal Tool Process { get; }

    internal string Address { get; }

    /// <summary>Empty unless it runs its own emulator.</summary>
    internal string EmulatorPort { get; }

    internal HttpClient Client { get; }

    /// <summary>What a converter says to a client other than the panel.</summary>
    internal static JsonNode StatusOf(string port, string unit) =>
        Workspace.Plugbuck("status", "--port", port, "--unit", unit, "--json").Json;

    internal async Task<JsonNode> StateAsync() => (await Client.GetFromJsonAsync<JsonNode>("state.json"))!;

    internal async Task<JsonNode> UntilAsync(Func<JsonNode, bool> holds)
    {
        using CancellationTokenSource patience = new(Tool.Patience);
        while (true)
        {
            JsonNode state = await StateAsync();
            if (holds(state))
            {
                return state;
            }

            Assert.IsFalse(patience.IsCancellationRequested, state.ToJsonString());
            await Task.Delay(100);
        }
    }

    /// <summary>Waits until so many units answer, and their settings are known.</summary>
    internal Task<JsonNode> UntilFoundAsync(int units) => UntilAsync(state =>
        state["units"]!.AsArray().Count(unit => unit!["details"] is not null && unit["live_until_s"] is not null) == units);

    public void Dispose()
    {
        Client.Dispose();
        Process.Dispose();
    }
}
