using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Plugbuck.Design;
using Plugbuck.Design.Files;
using Plugbuck.Design.Model;
using Plugbuck.Design.Synthesis;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Design;

[TestClass]
public class DesignTests
{
    [TestMethod]
    public void AsThePeriodShrinks_TheConstructiveDesignBecomesThePapersLaw()
    {
        JsonNode gains = Workspace.Plugbuck("design", "--from-paper", "--rate", "100000", "--json").Expect(0).Json["units"]![0]!["gains"]!;
        Assert.AreEqual(0.8, (double)gains["a_ohm"]!, 0.005);
        Assert.AreEqual(0.9, (double)gains["b"]!, 0.005);
        Assert.AreEqual(500, (double)gains["c_per_s"]!, 0.1);
        Assert.AreEqual(0, (double)gains["f"]!, 0.005);
        Assert.AreEqual(0, (double)gains["h"]!);
    }

    [TestMethod]
    public void Gains_DoNotDependOnLinesOrNeighbours() =>
        Assert.AreEqual(
            GainDesigner.GainsFor(Grids.Paper.Units, GainSource.Auto)[3],
            GainDesigner.GainsFor([Grids.Paper.Units[3]], GainSource.Auto)[0]);

    [TestMethod]
    public void SmallCommercialFilter_IsRefusedWithARateAndAFilterThatWork()
    {
        using Workspace workspace = new();
        const string Board = "format = 1\nnominal_voltage_V = 12\nload = { Y_S = 0.5 }\nfilter = { R_ohm = 0.1, ESR_ohm = 0.02, FILTER }";
        string small = workspace.Write("small.toml", Board.Replace("FILTER", "L_H = 47e-6, C_F = 68e-6", StringComparison.Ordinal));
        string message = Workspace.Plugbuck("design", small).Expect(1).Error;
        Match advice = Regex.Match(message, @"at least (\d+) Hz.*such as (L_H = \S+) with (C_F = \S+)");

        // Four times 1 / (2 pi 0.8 sqrt(L C)).
        Assert.AreEqual("14077", advice.Groups[1].Value, message);
        _ = Workspace.Plugbuck("check", small, "--rate", advice.Groups[1].Value).Expect(0);
        string larger = Board.Replace("FILTER", $"{advice.Groups[2]}, {advice.Groups[3]}", StringComparison.Ordinal);
        _ = Workspace.Plugbuck("check", workspace.Write("larger.toml", larger)).Expect(0);
    }

    [TestMethod]
    public void EveryShippedBoard_IsCertifiedAndStarts()
    {
        Assert.HasCount(3, SourceFile.BuiltIn("boards"));
        foreach (Scenario board in SourceFile.BuiltIn("boards").Select(Scenario.Load))
        {
            Assert.AreEqual(Verdict.Certified, GridCheck.Run(board).Verdict, board.Title);
            ClosedLoop loop = new(board);
            Assert.IsLessThan(1.02 * board.Units[0].NominalVolts, loop.Run(1)[0].Volts.Maximum, board.Title);
            loop.AssertAllRunning();
        }
    }

    [TestMethod]
    public void FilterOutsideItsTolerance_IsNotCertified() =>
        Assert.AreEqual(
            Verdict.StableInThisGridOnly,
            GridCheck.Run(Grids.Lone(Grids.PaperUnit with { ActualFilter = Grids.PaperUnit.Filter.Scaled(1, 0.7) })).Verdict);

    [TestMethod]
    public void HeavyConstantPower_HoldsOnlyDownToTheClosedFormVoltage()
    {
        Plugbuck.Design.Analysis.UnitCertificate unit = GridCheck
            .Run(Grids.Lone(Grids.PaperUnit with { Load = new ZipLoad(0.1, 0, 200) }))
            .Units[0];
        Assert.IsTrue(unit.IsCertified);
        Assert.IsInRange(Math.Sqrt(200 / 0.1), 48, unit.LowestPassiveVolts!.Value);
        Assert.IsFalse(unit.Findings.Single(finding => finding.Name.StartsWith("0.49", StringComparison.Ordinal)).Holds);
    }
}
