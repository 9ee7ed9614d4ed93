using System.Text.RegularExpressions;
using Plugbuck.Design;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Safety;

/// <summary>The four reported cases of a certified unit that failed on a real source.</summary>
[TestClass]
public class SourceFieldTests
{
    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    public void ResistiveSource_ChargesSteadily(int rateHertz)
    {
        ClosedLoop loop = Loop("resistive-source", rateHertz);
        Assert.IsGreaterThan(-1, loop.Run(1.8)[0].Amperes.Minimum);
        Observed end = loop.Run(0.2)[0];
        Assert.IsInRange(3.7, 4, end.Amperes.Mean);
        Assert.IsLessThan(1, end.Amperes.Maximum - end.Amperes.Minimum);
        loop.AssertAllRunning();
    }

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    public void WeakSource_GivesWhatItHasAboveTheFloor(int rateHertz)
    {
        ClosedLoop loop = Loop("weak-source", rateHertz);
        _ = loop.Run(22.5);
        Observed end = loop.Run(2.5)[0];
        Assert.IsGreaterThan(9, end.Amperes.Minimum);
        Assert.IsGreaterThan(36, end.InputVolts.Minimum);
        Assert.IsTrue(loop.Chip.Probe.IsSourceLimited);
        loop.AssertAllRunning();
    }

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    public void SolarPanel_ChargesThroughTheCloud(int rateHertz)
    {
        ClosedLoop loop = Loop("solar-panel", rateHertz);
        _ = loop.Run(22.5);
        Assert.IsGreaterThan(11.2, loop.Run(2.5)[0].Amperes.Mean);
        loop.AssertAllRunning();
    }

    [TestMethod]
    public void InputCable_RegulatesAndIsCertified()
    {
        ClosedLoop loop = new(Scenario.Load(Grids.FieldCase("input-cable")));
        Observed seen = loop.RunAndRegulate(0.9)[0];
        Assert.IsLessThan(3, seen.InputVolts.Maximum - seen.InputVolts.Minimum);
        Assert.MatchesRegex("yes +input filter", Workspace.Plugbuck("check", Grids.FieldCase("input-cable")).Expect(0).Out);
    }

    [TestMethod]
    public void LongerCable_IsRefusedWithACapacitorThatCuresIt()
    {
        string text = File.ReadAllText(Grids.FieldCase("input-cable")).Replace("30e-6", "2e-3", StringComparison.Ordinal);
        using Workspace workspace = new();
        string refusal = Workspace.Plugbuck("check", workspace.Write("long.toml", text)).Expect(1).Out;
        Assert.MatchesRegex("NO +input filter", refusal);
        Assert.IsGreaterThan(10, Swing(text));

        string cure = Regex.Match(refusal, "it passes with source.(C_F = \".*\")").Groups[1].Value;
        string cured = text.Replace("C_F = 20e-6", cure, StringComparison.Ordinal);
        _ = Workspace.Plugbuck("check", workspace.Write("cured.toml", cured)).Expect(0);
        Assert.IsLessThan(1, Swing(cured));

        static double Swing(string toml)
        {
            Observed seen = new ClosedLoop(Grids.Parse(toml)).Run(0.5)[0];
            return seen.InputVolts.Maximum - seen.InputVolts.Minimum;
        }
    }

    private static ClosedLoop Loop(string name, int rateHertz) => new(Scenario.Load(Grids.FieldCase(name)).WithRate(rateHertz));
}
