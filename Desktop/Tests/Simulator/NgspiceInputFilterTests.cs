using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Simulator;

/// <summary>The least input capacitor that is stable by <see cref="SourceLoop"/>, against a circuit in ngspice.</summary>
[TestClass]
public class NgspiceInputFilterTests
{
    private const string Lead = "a long lead";
    private const string Charger = "a charger on a resistance";
    private const string SlowFilter = "a slow filter behind a choke";
    private const string LawAlone = "the law without feedforward";
    private const string SumAlone = "the law's sum on a slow swing";
    private const string HalfShare = "half the share on a far battery";

    private static readonly GainDesigner Designer = new();

    [TestMethod]
    [DataRow(Lead)]
    [DataRow(Charger)]
    [DataRow(SlowFilter)]
    [DataRow(LawAlone)]
    public void LeastStableCapacitor_IsNgspicesWithin15Percent(string name)
    {
        InputFilterCircuit circuit = CircuitOf(name);
        double farads = LeastFarads(circuit);
        Assert.IsTrue(circuit.Grows(0.87 * farads));
        Assert.IsFalse(circuit.Grows(1.15 * farads));
    }

    [TestMethod]
    [LongTest]
    [DataRow(Lead)]
    [DataRow(Charger)]
    [DataRow(SlowFilter)]
    [DataRow(LawAlone)]
    [DataRow(SumAlone)]
    [DataRow(HalfShare)]
    public void LeastStableCapacitor_IsNgspicesWithin3Percent_ByBisection(string name)
    {
        InputFilterCircuit circuit = CircuitOf(name);
        double farads = LeastFarads(circuit);
        double spiceFarads = Bisect(0.87 * farads, 1.16 * farads, 7, circuit.Grows);
        Console.WriteLine(Text.Of($"{name}: {farads * 1e6:0.00} uF by eigenvalues, {spiceFarads * 1e6:0.00} uF in ngspice"));
        Assert.AreEqual(1, spiceFarads / farads, 0.03);
    }

    // Middlebrook: a load of constant power P is the resistance -V² / P, which a lead's own R must outweigh: C > L P / (R V²).
    [TestMethod]
    public void FastLoopWithTheWholeShare_ApproachesMiddlebrooksBound()
    {
        double[] gaps = [.. ((double[])[1e-3, 1e-2, 1e-1]).Select(GapAt)];
        Assert.IsLessThan(gaps[0], gaps[1]);
        Assert.IsLessThan(gaps[1], gaps[2]);
        Assert.IsLessThan(0.001, gaps[2]);

        static double GapAt(double henries)
        {
            InputFilterCircuit circuit = Circuit("twist-24v", 24, Text.Of($"R_ohm = 0.5, L_H = {henries}"), 1, 7, new(24.0 / 7, 0));
            return Math.Abs((LeastFarads(circuit) / (henries * circuit.Watts / (0.5 * circuit.RailVolts * circuit.RailVolts))) - 1);
        }
    }

    private static InputFilterCircuit CircuitOf(string name) => name switch
    {
        Lead => Circuit("twist-24v", 24, "R_ohm = 0.05, L_H = 30e-6", 1, 24 / 3.5, new(3.5, 0)) with { InputIsACycleOld = true },
        Charger => Circuit("fugu-24v", 24, "R_ohm = 3", 1, 4, new(0.04, 2e-6)),
        SlowFilter => Circuit("esp32-50v", 50, "R_ohm = 0.1, L_H = 5e-3", 1, 30, new(50.0 / 30, 0)) with { Periods = 240 },
        LawAlone => Circuit("twist-24v", 24, "R_ohm = 0.05, L_H = 100e-6", 0, 7, new(24.0 / 7, 0)),
        SumAlone => Circuit("fugu-24v", 24, "R_ohm = 0.05, L_H = 10e-3", 0, 18, new(24.0 / 18, 0)) with { Periods = 800 },
        _ => Circuit("bench-24v", 24, "R_ohm = 1, L_H = 2e-3", 0.5, 4, new(0.05, 100e-6)),
    };

    /// <summary>With the gains that the board has on a stiff source.</summary>
    private static InputFilterCircuit Circuit(string board, double volts, string source, double share, double amperes, BusBranch bus)
    {
        string toml = Text.Of($$"""
            format = 1
            nominal_voltage_V = {{volts}}
            duration_s = 1
            [[dgu]]
            name = "a"
            board = "{{board}}"
            worst_load = { Y_S = 0 }

            """);
        Unit unit = Grids.Parse(toml + $"source = {{ {source} }}").Units[0];
        return new(unit, Designer.Design(Grids.Parse(toml).Units[0]), share, amperes, bus);
    }

    /// <summary>From above, since a far smaller capacitor may be stable again.</summary>
    private static double LeastFarads(InputFilterCircuit circuit)
    {
        const double Ratio = 1.1;
        double unstable = Enumerable.Range(0, 150).Select(step => 1 / Math.Pow(Ratio, step)).First(IsUnstable);
        Assert.IsLessThan(1, unstable);
        return Bisect(unstable, Ratio * unstable, 10, IsUnstable);

        bool IsUnstable(double farads)
        {
            Unit unit = circuit.Unit;
            SourcePoint point = new(circuit.RailVolts, unit.NominalVolts, circuit.Amperes, unit.Source.ResistanceOhms);
            SourceLoop loop = new(SampledStage.Of(unit), unit.Source with { CapacitanceFarads = farads }, point, circuit.Bus)
            {
                MeanSeconds = circuit.MeanSeconds,
                InputIsACycleOld = circuit.InputIsACycleOld,
            };
            return !loop.PolesWith(circuit.Gains, circuit.Share).AreStable;
        }
    }

    private static double Bisect(double unstable, double stable, int halvings, Func<double, bool> isUnstable)
    {
        for (int halving = 0; halving < halvings; halving++)
        {
            double middle = Math.Sqrt(unstable * stable);
            (unstable, stable) = isUnstable(middle) ? (middle, stable) : (unstable, middle);
        }

        return Math.Sqrt(unstable * stable);
    }
}
