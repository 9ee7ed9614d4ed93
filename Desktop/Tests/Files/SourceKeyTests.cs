using Plugbuck.Design;
using Plugbuck.Scenarios.Model;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Files;

[TestClass]
public class SourceKeyTests
{
    private const string Event = "[[event]]\nat_s = 0.5\ndgu = \"a\"\n";

    [TestMethod]
    [DataRow("source = { L_H = 30 }", "source.L_H must be from 0 to 1, not 30; if you mean \"30 uH\"")]
    [DataRow("source = { current_limit_A = 0 }", "source.current_limit_A must be from 0.01")]
    [DataRow("source = { panel = 5 }", "panel must be a table")]
    [DataRow("source.panel = { open_V = 68, short_A = 6, peak_V = 55 }", "panel.peak_A is missing; add it, as in peak_A = 5.1")]
    [DataRow("source.panel = { open_V = 20, short_A = 6, peak_V = 17, peak_A = 5 }", "panel.open_V must be above the nominal 24 V")]
    [DataRow("source.panel = { open_V = 68, short_A = 6, peak_V = 70, peak_A = 5 }", "panel.peak_V must be from 55 to 99 % of open_V")]
    [DataRow("source.panel = { open_V = 68, short_A = 6, peak_V = 55, peak_A = 3 }", "panel.peak_A must be from 55 to 99 % of short_A")]
    [DataRow("source.panel = { open_V = 80, short_A = 6, peak_V = 65, peak_A = 5 }", "trips.input_max_V, from the board fugu-24v, must")]
    [DataRow($"source = {{ ripple_V = 1, {Sources.Panel} }}", "source.ripple_V is a rectifier's, and this source is a panel")]
    [DataRow("control = { input_floor_V = 36 }", "control.input_floor_V must be over trips.input_min_V, 36 V")]
    [DataRow("control = { input_floor_V = 60 }", "and under the source's 60 V, not 60")]
    [DataRow("control = { track_power = 1 }", "control.track_power must be true or false")]
    [DataRow($"{Event}sun = 0.3", "sun has no effect without the unit's source.panel")]
    [DataRow($"source.{Sources.Panel}\n{Event}sun = 30", "sun must be from 0 to 1.5, not 30")]
    public void Mistake_GetsOneMessageAtItsLine(string keys, string words)
    {
        string message = Assert.ThrowsExactly<InputException>(() => Sources.Lone(keys)).Message;
        Assert.StartsWith($"test.toml:{6 + keys.Split('\n').Length}: ", message);
        Assert.Contains(words, message);
        Assert.DoesNotContain("\n", message);
    }

    [TestMethod]
    public void EmptyPanel_GetsExamplesThatFitTogether()
    {
        string message = Assert.ThrowsExactly<InputException>(() => Sources.Lone("source.panel = {}")).Message;
        string examples = string.Join(", ", message.Split('\n').Select(line => line.Split("as in ")[1]));
        Assert.IsNotNull(Sources.Lone($"source.panel = {{ {examples} }}").Units[0].Source.Panel);
    }

    [TestMethod]
    [DataRow("R_ohm = 1, L_H = \"30 uH\"", 60, true)]
    [DataRow("current_limit_A = 5", 60, false)]
    [DataRow("current_limit_A = 5, can_sink = true", 60, true)]
    [DataRow(Sources.Panel, 68, false)]
    public void SuppliesAndPanels_CannotSinkUnlessTheFileSaysSo(string keys, double volts, bool canSink)
    {
        InputSource source = Sources.Lone($"source = {{ {keys} }}").Units[0].Source;
        Assert.AreEqual((volts, canSink), (source.Volts, source.CanSink));
    }
}
