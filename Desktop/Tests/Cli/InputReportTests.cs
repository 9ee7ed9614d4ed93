using System.Text.Json.Nodes;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Cli;

/// <summary>What 'sim' tells of inputs and sources.</summary>
[TestClass]
public sealed class InputReportTests : IDisposable
{
    private const string Event = "[[event]]\nat_s = 0.1\ndgu = \"a\"\n";

    private readonly Workspace _workspace = new();

    private string Header => File.ReadLines(_workspace.PathOf("trace.csv")).First();

    private string Report => File.ReadAllText(_workspace.PathOf("report.html"));

    private JsonNode Summary => JsonNode.Parse(File.ReadAllText(_workspace.PathOf("summary.json")))!;

    public void Dispose() => _workspace.Dispose();

    [TestMethod]
    [DataRow("", "time_s,v_a_V,i_a_A")]
    [DataRow("source = { can_sink = false }", "time_s,v_a_V,i_a_A,vin_a_V")]
    public void InputThatStandsStill_IsNotShown(string keys, string header)
    {
        Assert.DoesNotContain("Input", SimLone(keys).Out);
        Assert.AreEqual(header, Header);
        Assert.DoesNotContain("Input voltage", Report);
        Assert.IsNull(Summary["units"]![0]!["min_input_V"]);
    }

    // 24 V on 6 Ω and the coil's loss take 96.4 W, and V (60 V − V) / 0.5 Ω is that at 59.19 V.
    [TestMethod]
    [DataRow("source = { R_ohm = 0.5 }", 59.19, 59.19)]
    [DataRow("source = { ripple_V = 2 }", 58, 62)]
    [DataRow($"{Event}input_voltage_V = 57", 57, 60)]
    public void InputThatMoves_IsInTheTraceTheSummaryAndTheReport(string keys, double leastVolts, double greatestVolts)
    {
        Assert.MatchesRegex(@"Input of .*\nunit a +5\d\.\d\d to .* never", SimLone(keys).Out);
        Assert.AreEqual("time_s,v_a_V,i_a_A,vin_a_V", Header);
        double[] volts = [.. Traces.Read(_workspace.PathOf("trace.csv")).Select(row => row[3])];
        Assert.AreEqual(leastVolts, volts.Min(), 0.15);
        Assert.AreEqual(greatestVolts, volts.Max(), 0.15);
        Assert.AreEqual(leastVolts, (double)Summary["units"]![0]!["min_input_V"]!, 0.15);
        Assert.AreEqual(greatestVolts, (double)Summary["units"]![0]!["max_input_V"]!, 0.15);
        Assert.Contains("<figcaption>Input voltage", Report);
        Assert.Contains("""{"value":40,"label":"input floor","trip":false""", Report);
        Assert.Contains("""{"value":36,"label":"input-low trip","trip":true""", Report);
    }

    [TestMethod]
    public void InputsColumn_FollowsTheBuses_AndBelongsToItsUnit()
    {
        const string More = """
            [[dgu]]
            name = "b"
            board = "fugu-24v"
            input_voltage_V = 50
            source = { R_ohm = 0.01 }
            [[bus]]
            name = "far"
            C_F = 1e-3
            [[line]]
            from = "a"
            to = "far"
            R_ohm = 0.1
            L_H = 1e-5
            """;
        _ = SimLone(More);
        Assert.AreEqual("time_s,v_a_V,v_b_V,i_a_A,i_b_A,v_far_V,vin_b_V", Header);
        Assert.AreEqual(50, Traces.Read(_workspace.PathOf("trace.csv"))[^1][6], 0.05);
    }

    [TestMethod]
    [DataRow("", false)]
    [DataRow($"source.{Sources.Panel}", true)]
    [DataRow("source.ripple_V = 1", true)]
    public void IdealModel_SaysThatItLeavesAStatedSourceOut(string keys, bool warns)
    {
        string text = SimLone(keys, "--model", "ideal").Out;
        Assert.AreEqual(warns, text.Contains("Warning: the continuous law assumes a stiff input", StringComparison.Ordinal), text);
        Assert.AreEqual("time_s,v_a_V,i_a_A", Header);
    }

    [TestMethod]
    public void Cloud_IsOneSpellInTheLog()
    {
        _ = Sim(Sources.PairText(loadAmperes: 12, seconds: 3) + Sources.SunText(0.5, 0.3) + Sources.SunText(2, 1));
        JsonNode[] entries = [.. Summary["log"]!.AsArray().Where(entry => (double)entry!["at_s"]! > 0)!];
        Assert.AreEqual("held by its source; no longer held by its source", string.Join("; ", entries.Select(entry => entry["detail"])));

        // The input capacitor's 0.8 J carry the unit for a while, and the hold outlasts the cloud a little.
        Assert.AreEqual(0.65, (double)entries[0]["at_s"]!, 0.15);
        Assert.AreEqual(2.25, (double)entries[1]["at_s"]!, 0.25);
        Assert.AreEqual(1.6, (double)Summary["units"]![0]!["source_limited_s"]!, 0.4);
        Assert.AreEqual(0, (double)Summary["units"]![1]!["source_limited_s"]!);
        Assert.IsFalse((bool)Summary["units"]![0]!["ends_source_limited"]!);
    }

    // Half the sun is 151 W, which holds 3 Ω at 21.3 V.
    [TestMethod]
    public void UnitThatEndsTracking_IsNeitherOffItsReferenceNorOscillating()
    {
        string keys = $"load.R_ohm = 3\ncontrol.track_power = true\nsource = {{ C_F = 4.7e-3, {Sources.Panel} }}\n";
        string text = Sim(Sources.LoneText(keys + Sources.SunText(0.2, 0.5, rampSeconds: 0.5), seconds: 6)).Out;
        Assert.Contains("No trip and no lasting oscillation. Unit a ends held by its source", text);
        Assert.AreEqual(21.3, (double)Summary["units"]![0]!["final_V"]!, 0.4);
        Assert.IsTrue((bool)Summary["units"]![0]!["ends_source_limited"]!);
    }

    // Half the sun is 6.24 A, and the line leaves the unit about 43 % of the load.
    [TestMethod]
    public void TrackerThatTakesHoldAndLetsGo_IsNoOscillation() =>
        Assert.Contains("No trip and no lasting", Sim(Sources.PairText(14.6, seconds: 10) + Sources.SunText(0, 0.5, rampSeconds: 1)).Out);

    // 100 W at 24 V is −0.17 S, and the line damps with R C / L = 0.005 S.
    [TestMethod]
    public void RealOscillation_IsStillFoundWhileAUnitTracks()
    {
        string text = Sources.PairText(loadAmperes: 12, seconds: 2).Replace(
            "line = [",
            """
            bus = [{ name = "far", C_F = 100e-6, load = { P_W = 100 } }]
            line = [{ from = "b", to = "far", R_ohm = 0.05, L_H = 1e-3 },
            """,
            StringComparison.Ordinal);
        Outcome outcome = _workspace.Sim(_workspace.Write("grid.toml", text + Sources.SunText(0, 0.3, rampSeconds: 0.5))).Expect(1);
        Assert.Contains("bus far oscillates", outcome.Out);
        Assert.IsTrue((bool)Summary["units"]![0]!["ends_source_limited"]!);
    }

    [TestMethod]
    public void ManyClouds_DoNotFloodTheLog()
    {
        IEnumerable<string> clouds = Enumerable.Range(1, 45).Select(change => Sources.SunText(0.5 * change, change % 2 == 1 ? 0.15 : 1));
        _ = Sim(Sources.PairText(loadAmperes: 14, seconds: 23) + string.Concat(clouds));
        JsonNode[] entries = [.. Summary["log"]!.AsArray().Where(entry => (double)entry!["at_s"]! > 0)!];
        Assert.HasCount(41, entries);
        Assert.Contains("further spells are not logged", (string)entries[^1]["detail"]!);
    }

    private Outcome SimLone(string keys, params string[] options) => Sim(
        Sources.LoneText($"load.R_ohm = 6\ncontrol = {{ r1_ohm = 0.3, kI_per_s = 500, input_floor_V = 40 }}\n{keys}", seconds: 0.2),
        options);

    private Outcome Sim(string text, params string[] options) =>
        _workspace.Sim([_workspace.Write("grid.toml", text), .. options]).Expect(0);
}
