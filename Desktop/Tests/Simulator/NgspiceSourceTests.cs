using System.Text.RegularExpressions;
using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Simulator.Board;
using Plugbuck.Simulator.Export;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Simulator;

/// <summary>The exported source in ngspice, and the simulator's rail against it.</summary>
[TestClass]
public class NgspiceSourceTests
{
    private const int InputColumn = 3;

    /// <summary>The duty steps from its equilibrium to a fixed one, so that no controller takes part.</summary>
    [TestMethod]
    [DataRow("R_ohm = 0.05, L_H = 30e-6, C_F = 20e-6", 0.45)]
    [DataRow("R_ohm = 0.02, L_H = 200e-6, C_F = 1e-3", 0.45)]
    [DataRow("R_ohm = 0.1, L_H = 10e-6, C_F = 220e-6, current_limit_A = 4", 0.55)]
    [DataRow("R_ohm = 0.1, C_F = 220e-6, can_sink = false", 0.3)]
    [DataRow("ripple_V = 3, ripple_Hz = 300", 0.4)]
    [DataRow($"C_F = 220e-6, {Sources.Panel}", 0.7)]
    [DataRow($"R_ohm = 0.2, L_H = 30e-6, C_F = 220e-6, {Sources.Panel}", 0.7)]
    [DataRow($"R_ohm = 0.2, L_H = 30e-6, C_F = 220e-6, {Sources.Panel}", 0.25)]
    public void RailAtAFixedDuty_AgreesWithin5PercentOfItsSwing_AndBetterInShorterSteps(string source, double duty)
    {
        Scenario scenario = Stage(source);
        string netlist = SpiceNetlist.Of(scenario, new(TraceStepSeconds: 2e-6, LongestStepSeconds: 1e-6));
        double[][] rows = RunSpice(Regex.Replace(netlist, "(?m)^Bduty1 .*$", Text.Of($"Vduty1 duty1 0 {1000 * duty}")));

        // As in a run, whose step follows the filter too.
        double stepSeconds = Math.Min(InputRail.LongestStepSeconds(scenario.Units[0]), 0.1 * Math.Sqrt(64e-6 * 470e-6));
        double swingVolts = rows.Max(row => row[InputColumn]) - rows.Min(row => row[InputColumn]);
        Assert.IsGreaterThan(1, swingVolts);
        Assert.IsLessThan(0.05, GapShare(stepSeconds));
        Assert.IsLessThan(0.01, GapShare(stepSeconds / 10));

        double GapShare(double seconds)
        {
            (FixedDutyModel model, double gapVolts) = (new(scenario, duty, seconds), 0);
            model.RunUntil(scenario.DurationSeconds - 1e-4, () =>
            {
                (int row, double share) = ((int)(model.Seconds / 2e-6), model.Seconds / 2e-6 % 1);
                double volts = double.Lerp(rows[row][InputColumn], rows[row + 1][InputColumn], share);
                gapVolts = Math.Max(gapVolts, Math.Abs(model.Stage.InputVolts - volts));
            });
            Console.WriteLine(Text.Of($"Steps of {seconds * 1e6:0.0} us: off by {gapVolts / swingVolts:0.0%} of {swingVolts:0.00} V"));
            return gapVolts / swingVolts;
        }
    }

    // 24 V on 3.5 Ω and the coil's loss take 165.7 W, and V (60 V − V) / 2 Ω is that at 53.84 V.
    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ExportUnderItsOwnLaw_RegulatesOnASaggingRail(bool switching)
    {
        double[][] rows = RunSpice(SpiceNetlist.Of(Stage("R_ohm = 2, L_H = 5e-6, can_sink = false"), new(switching, 1e-5)))[^200..];
        Assert.AreEqual(24, rows.Average(row => row[1]), 0.05);
        Assert.AreEqual(53.84, rows.Average(row => row[InputColumn]), 0.05);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ExportOfAPanel_CollapsesOnlyPastItsGreatestPower(bool switching)
    {
        // 288 W and then 384 W, of its 302 W.
        const string Step = "[[event]]\nat_s = 0.002\ndgu = \"a\"\nload = { R_ohm = 1.5 }";
        double[][] rows = RunSpice(SpiceNetlist.Of(Stage($"L_H = 5e-6, C_F = 100e-6, {Sources.Panel}", 2, Step), new(switching, 1e-5)));
        Assert.IsGreaterThan(55, rows[1..200].Min(row => row[InputColumn]));
        Assert.IsLessThan(30, rows[^1][InputColumn]);
    }

    private static Scenario Stage(string source, double loadOhms = 3.5, string more = "") => Sources.Lone(
        Text.Of($$"""
            load = { R_ohm = {{loadOhms}} }
            source = { {{source}} }
            filter = { saturation_A = 1000 }
            control = { r1_ohm = 0.3, kI_per_s = 500 }
            pwm = { dead_time_s = 0 }
            safeguards = { pulse_limit_A = 0, comparator_A = 0 }
            {{more}}
            """),
        seconds: 0.008);

    private static double[][] RunSpice(string netlist)
    {
        string ngspice = Tool.Require("ngspice");
        using Workspace workspace = new();
        _ = Tool.Run(workspace.Folder, ngspice, "-b", workspace.Write("grid.cir", netlist)).Expect(0);
        return Traces.Read(workspace.PathOf(SpiceNetlist.TraceFile));
    }
}
