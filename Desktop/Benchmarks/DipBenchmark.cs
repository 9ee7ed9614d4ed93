using MathNet.Numerics.Statistics;
using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios.Files;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Trials;
using Plugbuck.Tests.Support;

namespace Plugbuck.Benchmarks;

/// <summary>How deep a load step dips, with each engine and tuning.</summary>
internal static class DipBenchmark
{
    private static readonly (Engine Engine, Tuning Tuning)[] Choices =
        [(Engine.Managed, Tuning.Balanced), (Engine.Native, Tuning.Balanced), (Engine.Native, Tuning.Stiff)];

    /// <summary>The table of docs/performance.md: each shipped board's dip and recovery, beside its floor.</summary>
    internal static void Run()
    {
        GainDesigner designer = new();
        Console.WriteLine("| Board | Step | Floor | Managed | Native | Native and stiff |\n|---|---|---|---|---|---|");
        foreach (string board in SourceFile.BuiltIn("boards").Order())
        {
            Unit unit = Scenario.Load(board).Units[0];
            Unit[] choices = [.. Choices.Select(choice => unit.On(choice.Engine).Tuned(choice.Tuning))];
            DipTrial[] dips = [.. choices.Select(choice => DipTrial.Of(choice, designer.Design(choice)))];
            string cells = string.Join(" | ", dips.Select(Cell));
            double amperes = LoadStep.Of(unit, unit.NominalVolts).Amperes;
            Console.WriteLine($"| `{board}` | {amperes:G3} A | {dips[0].FloorVolts:0.00} V | {cells} |");
        }
    }

    /// <summary>Over random stages, the dips beside their floors, and whether a dearer choice ever dips deeper.</summary>
    internal static int RunRandom(int stages)
    {
        DipOrder[] orders =
            [.. Enumerable.Range(0, stages).AsParallel().AsOrdered().Select(seed => DipOrder.Of(Stage.Random(seed), new()))];
        foreach ((int seed, DipOrder order) in orders.Index().Where(entry => entry.Item.WorstRatio > 1.02))
        {
            Console.WriteLine($"{seed}: {order.WorstRatio - 1:0.0%} deeper, {(order.HoldsBeyondDither ? "within" : "BEYOND")} a PWM step");
        }

        Console.WriteLine(
            $"Dip over floor, as a geometric mean: {Mean(order => order.Managed)} managed, {Mean(order => order.Native)} native, "
            + $"{Mean(order => order.NativeStiff)} native and stiff.\n"
            + $"On {orders.Count(order => order.WorstRatio <= 1.02)} of {stages} stages, no dearer choice dips deeper by over 2 %.");
        return orders.All(order => order.HoldsBeyondDither) ? 0 : 1;

        string Mean(Func<DipOrder, DipTrial> choice) => $"{orders.Select(order => choice(order).TimesTheFloor).GeometricMean():0.00}";
    }

    private static string Cell(DipTrial dip) => dip.Trips ? "trips" : $"{dip.DipVolts:0.00} V, {1e3 * dip.RecoverySeconds:0.0} ms";
}
