using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Cli;

/// <summary>The panel's long jobs, without a browser. They run alone, as <see cref="PanelBrowserTests"/> do.</summary>
[TestClass]
[DoNotParallelize]
public class PanelScopeTests
{
    [TestMethod]
    [LongTest]
    public async Task OverASerialLine_ACaptureWaitsForItsTrigger()
    {
        using Workspace workspace = new();
        using Tool cable = Tool.Cable(workspace);
        using Tool emulator = Tool.Plugbuck(workspace.Folder, "emulate", "bench-12v", "--serial", workspace.PathOf("device"));
        _ = emulator.WaitFor("running");
        using RunningPanel panel = new(workspace, "--port", workspace.PathOf("host"));
        _ = await panel.UntilFoundAsync(1);
        await DoAsync(panel, "search", new { on = false });
        await DoAsync(panel, "capture", new { unit = 1, trigger = "voltage-below", level = 11.5, pre_cycles = 200 });
        _ = await panel.UntilAsync(state => (string?)state["jobs"]![0]!["message"] == "armed, waiting for the trigger");
        await DoAsync(panel, "reference", new { unit = 1, reference_V = 11 });

        _ = await panel.UntilAsync(state => state["recordings"]!.AsArray().Count == 1);
        _ = workspace.Write("capture.csv", await panel.Client.GetStringAsync("recordings/1.csv"));
        Assert.AreEqual(200, Array.FindIndex(Traces.Read(workspace.PathOf("capture.csv")), row => row[1] < 11.5), 1);
    }

    [TestMethod]
    [LongTest]
    public async Task StepTest_IsEndedByAStop_AndElseLiesOverItsPrediction()
    {
        using Workspace workspace = new();
        using RunningPanel panel = new(workspace, "--emulate", "bench-12v");
        _ = await UntilRunningAsync(panel);
        await DoAsync(panel, "step-test", new { unit = 1 });
        _ = await panel.UntilAsync(state => (double)state["units"]![0]!["reading"]!["voltage_V"]! < 11.6);
        await DoAsync(panel, "stop-all", new { });
        _ = await panel.UntilAsync(state => (string?)state["jobs"]![0]!["state"] == "cancelled");
        JsonNode status = RunningPanel.StatusOf(panel.EmulatorPort, "1");
        Assert.AreEqual(("off", 12), ((string?)status["state"], (double)status["reference_V"]!));

        await DoAsync(panel, "start", new { unit = 1 });
        _ = await UntilRunningAsync(panel);
        await DoAsync(panel, "step-test", new { unit = 1 });
        _ = await panel.UntilAsync(state => state["recordings"]!.AsArray().Count == 1);
        string report = await panel.Client.GetStringAsync("recordings/1.html");
        foreach (string part in (string[])["Passed", "Overshoot", "Settling", "Predicted", "emulated unit bench-12v", "like bench-12v"])
        {
            Assert.Contains(part, report);
        }
    }

    private static Task<JsonNode> UntilRunningAsync(RunningPanel panel) => panel.UntilAsync(state =>
        state["units"]![0] is { } unit && (string?)unit["reading"]?["state"] == "running" && unit["details"] is not null);

    private static async Task DoAsync(RunningPanel panel, string action, object values)
    {
        using HttpResponseMessage response = await panel.Client.PostAsJsonAsync($"do/{action}", values);
        Assert.AreEqual(HttpStatusCode.Accepted, response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
