using System.Text.Json.Nodes;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Compatibility;

/// <summary>Scripts that read the JSON and CSV of a release still find every key and column. One run serves all releases.</summary>
[TestClass]
public sealed class ReleasedOutputTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [TestMethod]
    [DataRow("check", "check paper")]
    [DataRow("check-given", "check paper --gains given")]
    [DataRow("design", "design paper")]
    [DataRow("design-from-paper", "design paper --from-paper")]
    public void CheckAndDesign_KeepTheirKeys(string sample, string command) => AssertKeepsKeys(sample, command.Split(' '));

    [TestMethod]
    public void CheckOfAGridWithBuses_KeepsItsKeys() =>
        AssertKeepsKeys("check-far-load", "check", Release.Oldest("scenarios/far-load.toml"));

    [TestMethod]
    [DataRow("short-circuit", "sim", "trace")]
    [DataRow("far-load", "sim-far-load", "trace-far-load")]
    public void Sim_KeepsItsKeysAndColumns(string scenario, string summary, string trace)
    {
        AssertKeepsKeys(summary, "sim", Release.Oldest($"scenarios/{scenario}.toml"), "--out", _workspace.Folder);
        AssertKeepsColumns(trace, "trace.csv");
    }

    [TestMethod]
    public void OperatingCommands_KeepTheirKeysAndColumns()
    {
        using Tool emulator = Tool.Plugbuck(_workspace.Folder, "emulate", "bench-12v", "--tcp", "0");
        string[] port = ["--port", emulator.WaitForPort()];
        AssertKeepsKeys("start", ["start", .. port]);
        AssertKeepsKeys("status", ["status", .. port]);
        AssertKeepsKeys("set", ["set", "11.5", .. port]);
        AssertKeepsKeys("monitor", ["monitor", "--duration", "0", "--csv", _workspace.PathOf("monitor.csv"), .. port]);
        AssertKeepsColumns("monitor", "monitor.csv");
        _ = Workspace.Plugbuck(["set", "--link-timeout", "0.001", .. port]);
        _ = emulator.WaitFor("link-timeout");
        AssertKeepsKeys("status-tripped", ["status", .. port]);
        AssertKeepsKeys("stop", ["stop", .. port]);
    }

    [TestMethod]
    public void RetryAndSharing_KeepTheirKeys()
    {
        using Tool emulator = Tool.Plugbuck(_workspace.Folder, "emulate", Release.Oldest("scenarios/retry.toml"), "--tcp", "0");
        string[] port = ["--port", emulator.WaitForPort()];
        _ = emulator.WaitFor("input-low");
        AssertKeepsKeys("status-retrying", ["status", .. port]);
        Outcome shared = Workspace.Plugbuck(["share", "--units", "2,3", "--duration", "0.3", "--json", .. port]).Expect(0);
        AssertKeepsKeys("share", JsonNode.Parse(shared.Out.TrimEnd().Split('\n')[^1])!);
    }

    [TestMethod]
    [LongTest]
    public void BackupAndRestore_KeepTheirKeys()
    {
        using Tool emulator = Tool.Plugbuck(_workspace.Folder, "emulate", "bench", "--blank", "--tcp", "0");
        string[] port = ["--port", emulator.WaitForPort()];
        AssertKeepsKeys("restore", ["restore", new StoredSettings("format-1").PathOf("backup.toml"), .. port]);
        AssertKeepsKeys("status-calibrated", ["status", .. port]);
        AssertKeepsKeys("backup", ["backup", _workspace.PathOf("backup.toml"), .. port]);
        AssertKeepsKeys("calibrate-reset", ["calibrate", "--reset", .. port]);
    }

    [TestMethod]
    [LongTest]
    public void BenchProcedures_KeepTheirKeysAndColumns()
    {
        using Tool emulator = Tool.Plugbuck(_workspace.Folder, "emulate", "bench", "--blank", "--tcp", "0");
        string[] port = ["--port", emulator.WaitForPort()];
        AssertKeepsKeys("status-blank", ["status", .. port]);

        // Only a finding that does not hold has advice, so this board lacks its heartbeat circuit.
        string board = File.ReadAllText(Release.Oldest("boards/bench-12v.toml"))
            .Replace("heartbeat_periods = 5", "heartbeat_periods = 0", StringComparison.Ordinal);
        AssertKeepsKeys("configure", ["configure", _workspace.Write("bench-12v.toml", board), .. port]);
        AssertKeepsKeys("calibrate", ["calibrate", "--meter", "emulator", .. port]);
        _ = Workspace.Plugbuck(["start", .. port]).Expect(0);
        AssertKeepsKeys("capture", ["capture", "--out", _workspace.Folder, .. port]);
        AssertKeepsColumns("capture", "capture.csv");
        AssertKeepsKeys("identify", ["identify", .. port]);
        AssertKeepsKeys("step-test", ["step-test", "--out", _workspace.Folder, .. port]);
    }

    [TestMethod]
    [DataRow("""{"a": [{"b": 2, "new": 0}], "c": "now set"}""", "")]
    [DataRow("""{"a": [{"b": "1"}], "c": null}""", "$.a[].b was Number, and is String")]
    [DataRow("""{"a": [{"b": 1}]}""", "$.c is missing")]
    public void LostKeyOrChangedType_IsFound(string current, string expected) => Assert.AreEqual(
        expected,
        string.Join('\n', JsonShape.Breaks(JsonNode.Parse("""{"a": [{"b": 1}], "c": null}""")!, JsonNode.Parse(current)!)));

    private static void AssertKeepsKeys(string sample, params string[] command)
    {
        Outcome outcome = Workspace.Plugbuck([.. command, "--json"]);
        Assert.IsNotEmpty(outcome.Out, outcome.Error);
        AssertKeepsKeys(sample, outcome.Json);
    }

    private static void AssertKeepsKeys(string sample, JsonNode current)
    {
        foreach (string path in Release.Every($"output/{sample}.json"))
        {
            Assert.AreEqual("", string.Join('\n', JsonShape.Breaks(JsonNode.Parse(File.ReadAllText(path))!, current)), path);
        }
    }

    /// <summary>New columns may follow the old ones.</summary>
    private void AssertKeepsColumns(string sample, string written)
    {
        foreach (string path in Release.Every($"output/{sample}.csv"))
        {
            Assert.StartsWith(File.ReadLines(path).First() + ",", File.ReadLines(_workspace.PathOf(written)).First() + ",", path);
        }
    }
}
