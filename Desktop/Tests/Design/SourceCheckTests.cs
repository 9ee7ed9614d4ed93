using System.Globalization;
using System.Text.RegularExpressions;
using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;
using Plugbuck.Simulator.Trials;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Design;

[TestClass]
public class SourceCheckTests
{
    [TestMethod]
    [DataRow("fugu-24v")]
    [DataRow("twist-24v")]
    public void StiffSettings_BearTheSourceThatCheckNames(string board)
    {
        Unit unit = Grids.Board(board).Loaded(0.1);
        LawGains gains = Grids.Designer.Design(unit);
        Match row = Regex.Match(SourceFindings.Assumed(unit, gains).Detail, @"assumed stiff.* bears ([\d.]+) (m?)ohm");
        double ohms = double.Parse(row.Groups[1].Value, CultureInfo.InvariantCulture) * (row.Groups[2].Length > 0 ? 1e-3 : 1);
        Assert.IsGreaterThan(0.01, ohms);

        int[] stiff = FirmwareSettings.For(unit, gains, certified: true);
        ClosedLoop loop = new(
            Grids.Lone(unit with { Source = unit.Source with { ResistanceOhms = ohms } }),
            flashOf: _ => SimulatedFlash.Holding(stiff));
        _ = loop.RunAndRegulate(1.2, loop.Now with { Command = UnitCommand.Start });
        _ = loop.RunAndRegulate(0.5, loop.Now with { Load = unit.Drawing(0.85) });
    }

    [TestMethod]
    public void ShortLead_KeepsTheFeedforwardOfAStiffSource()
    {
        Unit stiff = Grids.Board("bench-24v");
        LawGains gains = Grids.Designer.Design(stiff);
        Unit led = stiff with { Source = stiff.Source with { ResistanceOhms = 0.02, InductanceHenries = 1e-6 } };
        Assert.AreEqual(InputFeedforward.For(stiff, gains), InputFeedforward.For(led, gains));
        Assert.AreEqual(SettingValue.DefaultInputJumpCodes, InputFeedforward.For(stiff, gains).JumpCodes);
    }

    [TestMethod]
    public void WeakSource_IsCertifiedForWhatItGives()
    {
        // (60 V - 37.8 V) / 3 Ω at 37.8 V is 280 W, of which the filter takes 2.5 W.
        string text = Workspace.Plugbuck("check", Grids.FieldCase("weak-source")).Expect(0).Out;
        Assert.MatchesRegex(@"source power +at an input of 37\.8 V it gives 10 A, or 277 W", text);
        Assert.MatchesRegex("yes +on its source", text);
    }

    [TestMethod]
    public void BuiltInSolar_IsCertifiedAndRuns()
    {
        using Workspace workspace = new();
        _ = Workspace.Plugbuck("check", "solar").Expect(0);
        Assert.Contains("sun 25 %", workspace.Sim("solar").Expect(0).Out);
    }

    [TestMethod]
    public void PanelWithoutTracking_IsToldWhatItLeaves()
    {
        Unit unit = Sources.Lone($"source = {{ {Sources.Panel} }}").Units[0];
        Finding[] cautions = [.. SourceFindings.Cautions(unit).Where(row => !row.Holds)];
        Assert.Contains("track_power", cautions.Single(row => row.Name == "greatest power").Advice);
        Assert.Contains("reverse_current_limit_A = 0", cautions.Single(row => row.Name == "reverse current").Advice);
    }

    [TestMethod]
    public void LossOfANeighbour_CountsOnlyWhatThePanelHas()
    {
        UnitLoss loss = GridCheck.Run(Grids.Parse(Sources.PairText(loadAmperes: 16))).Losses.Single(each => each.Unit.Name == "b");
        Assert.IsNotNull(loss.Shortfall);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    [DataRow(24)]
    public void RandomStageOnARandomSource_IsCertifiedAndPassesAnIndependentTrial(int seed) =>
        Assert.AreEqual((null, null), new SourcedStage(seed).Run());

    [TestMethod]
    public void LoadThatLeavesASlowFilterOnASupply_PassesTheTrial()
    {
        // A reverse limit that followed the bus up would trip this stage as over-voltage.
        Unit unit = TrialRig.Alone(new SourcedStage(17).Scenario.Units[0]);
        Assert.IsNull(new SourceTrial(unit, new GainDesigner().Design(unit)).Run());
    }

    [TestMethod]
    public void StartThatOutrunsTheLimitIntoAnEmptyBattery_FailsTheTrial()
    {
        // Its ramp moves 7 V a round, which drives 10 A into a battery close by. The limit is 11 A.
        Unit unit = TrialRig.Alone(new SourcedStage(190).Scenario.Units[0]);
        Assert.AreEqual("charging a battery, it trips: comparator", new SourceTrial(unit, new GainDesigner().Design(unit)).Run());
    }
}
