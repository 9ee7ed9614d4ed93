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
    public void InputCable_RegulatesAsLabelled()
    {
        ClosedLoop loop = new(Scenario.Load(Grids.FieldCase("input-cable")));
        Observed seen = loop.RunAndRegulate(0.9)[0];
        Assert.IsLessThan(3, seen.InputVolts.Maximum - seen.InputVolts.Minimum);
        loop.AssertAllRunning();
    }

    [TestMethod]
    public void InputCable_IsRefusedForItsTolerancesWithACapacitorThatCuresIt()
    {
        string text = File.ReadAllText(Grids.FieldCase("input-cable"));
        string refusal = Workspace.Plugbuck("check", Grids.FieldCase("input-cable")).Expect(1).Out;
        Assert.MatchesRegex("NO +input filter", refusal);
        Assert.IsGreaterThan(5, SwingWithSmallParts(text));

        string cure = Regex.Match(refusal, "passes with source.(C_F = .*)").Groups[1].Value;
        string cured = text.Replace("C_F = 20e-6", cure, StringComparison.Ordinal);
        using Workspace workspace = new();
        _ = Workspace.Plugbuck("check", workspace.Write("cured.toml", cured)).Expect(0);
        Assert.IsLessThan(1, SwingWithSmallParts(cured));

        static double SwingWithSmallParts(string toml)
        {
            Scenario small = Grids.Parse(toml).WithUnits(unit => unit with
            {
                ActualFilter = unit.Filter.Scaled(0.8, 0.8),
                ActualInputFarads = 0.8 * unit.Source.CapacitanceFarads,
            });
            Observed seen = new ClosedLoop(small).Run(0.2)[0];
            return seen.InputVolts.Maximum - seen.InputVolts.Minimum;
        }
    }

    private static ClosedLoop Loop(string name, int rateHertz) => new(Scenario.Load(Grids.FieldCase(name)).WithRate(rateHertz));
}
