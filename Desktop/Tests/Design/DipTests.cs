using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios.Files;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Trials;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Design;

/// <summary>What the designer makes of a fast engine, judged with the firmware in the loop.</summary>
[TestClass]
public class DipTests
{
    private static readonly Stage Paper = new(48, 96, 20, 1.8e-3, 0.2, 2.2e-3, 0, 20_000);

    // After OwnTech's TWIST, two Fugu chargers, a LibreSolar charger, TI's BOOSTXL, a supply module and a laboratory rig.
    private static readonly Stage[] PublicStages =
    [
        new(24, 48, 8, 33e-6, 0.03, 100e-6, 0.01, 200_000),
        new(24, 60, 30, 40e-6, 0.015, 470e-6, 0.03, 40_000),
        new(24, 60, 20, 80e-6, 0.025, 470e-6, 0.03, 40_000),
        new(14, 36, 20, 47e-6, 0.015, 820e-6, 0.02, 60_000),
        new(2, 9, 2, 4.8e-6, 0.03, 396e-6, 0.005, 200_000),
        new(24, 48, 5, 100e-6, 0.05, 470e-6, 0.05, 60_000),
        new(380, 600, 13, 2e-3, 0.1, 1e-3, 0.05, 20_000),
        Paper,
    ];

    [TestMethod]
    public void PublicStages_DipLessForEachDearerChoiceAndUnderTwiceTheirFloor()
    {
        DipOrder[] orders = [.. PublicStages.Select(stage => DipOrder.Of(stage, Grids.Designer))];
        Assert.IsLessThanOrEqualTo(1.02, orders.Max(order => order.WorstRatio));
        Assert.IsLessThanOrEqualTo(1.95, orders.Select(order => order.NativeStiff.TimesTheFloor).GeometricMean());
    }

    [TestMethod]
    public void RandomStages_DipNoDeeperStiffThanBalancedNorNativeThanManaged() =>
        Assert.IsEmpty(Enumerable.Range(0, 6).Where(seed => !DipOrder.Of(Stage.Random(seed), Grids.Designer).HoldsBeyondDither));

    [TestMethod]
    public void CalculatedDip_MatchesTheFirmwares()
    {
        foreach (Unit unit in PublicStages.Select(stage => StageTrial.Native.UnitOf(stage).Tuned(Tuning.Stiff)))
        {
            LawGains gains = Grids.Designer.Design(unit);
            Assert.AreEqual(1, DesignBrief.For(unit).DipModel().VoltsWith(gains) / DipTrial.Of(unit, gains).DipVolts, 0.05);
        }
    }

    [TestMethod]
    public void FloorOfALosslessFilter_MatchesTheClosedForm()
    {
        // In the plane of V and Z0 I the state circles the bridge's voltage: first the old one, then the greatest.
        Filter filter = new(0, 100e-6, 100e-6, 0);
        const double Radians = 50e-6 / 100e-6;
        double radiusVolts = double.Hypot(20 + (5 * Math.Sin(Radians)), 5 * Math.Cos(Radians));
        Assert.AreEqual(radiusVolts - 20, new LoadStep(Amperes: 5, SpareAmperes: 9, SpareVolts: 20).FloorVolts(filter, 50e-6), 0.01);
    }

    [TestMethod]
    public void WithoutEsrOrLoad_NoDesignBeatsTheBareFilter()
    {
        Unit unit = StageTrial.Native.UnitOf(Paper).Tuned(Tuning.Stiff);
        double bareVolts = 10 * Math.Sqrt(Paper.Henries / Paper.Farads);
        Assert.IsInRange(bareVolts, 1.07 * bareVolts, DipTrial.Of(unit, Grids.Designer.Design(unit)).DipVolts);
    }

    [TestMethod]
    public void StiffLawUnderATightComparator_SurvivesTheStepsThatABalancedOneDoes()
    {
        // Its dead time keeps the limit from looking ahead, and the comparator is at its default of 1.5 times the limit.
        const string Board = """
            format = 1
            chip = "esp32-s3"
            nominal_voltage_V = 12
            input_voltage_V = 48
            current_limit_A = 15
            filter = { L_H = 22e-6, C_F = 1.2e-3, R_ohm = 0.012, ESR_ohm = 0.004, ESR_max_ohm = 0.008 }
            pwm = { frequency_Hz = 120000, dead_time_s = 40e-9 }
            timing = { engine = "native" }
            sensors = { bandwidth_Hz = 30000 }
            """;
        Unit unit = TrialRig.Alone(ScenarioReader.Read(new("board.toml", Board)).Units[0]);
        Assert.IsNull(LoadTrial.Run(unit, Grids.Designer.Design(unit), abrupt: true));
        Assert.IsNull(LoadTrial.Run(unit, Grids.Designer.Design(unit.Tuned(Tuning.Stiff)), abrupt: true));
    }

    [TestMethod]
    public void StiffNativeUnits_AreStableInRandomGrids()
    {
        UnitCertificate[] pool =
        [
            .. PublicStages.Select(stage => StageTrial.Native.UnitOf(stage).Tuned(Tuning.Stiff))
                .Select(unit => new UnitCertificate(unit, Grids.Designer.Design(unit))),
        ];
        Assert.IsTrue(pool.All(unit => unit.HoldsForSmallSignals));
        for (int seed = 0; seed < 300; seed++)
        {
            Random random = new(seed);
            UnitCertificate[] units = random.GetItems(seed % 2 == 0 ? pool : [pool[seed / 2 % pool.Length]], random.Next(2, 5));
            LinearPlant plant = new(
                [.. units.Select(unit => unit.Unit.Filter.Scaled(random.Between(0.8, 1.2), random.Between(0.8, 1.2)))],
                new double[units.Length],
                RandomGrids.Lines(random, units.Length, () => (random.Across(1e-4, 0.1), random.Across(1e-7, 1e-3))),
                [.. units.Select(unit => unit.Stage.LagSeconds)]);
            Assert.IsTrue(SampledGrid.PolesOf(plant, [.. units.Select(unit => unit.Law)])!.AreStable, $"seed {seed}");
        }
    }

    [TestMethod]
    public void Design_SaysWhatBoundsADeepDipAndNamesChangesThatHelp()
    {
        using Workspace workspace = new();
        JsonNode before = LoadStepOf(Paper);
        Assert.AreEqual("passivity", (string?)before["bound"]);
        string[] changes = [.. before["helps"]!.AsArray().Select(help => (string)help!["change"]!)];
        Assert.HasCount(3, changes);
        Assert.AreEqual("a lossier capacitor: filter.ESR_ohm = 0.046", changes[0]);
        Assert.StartsWith("filter.C_F", changes[1]);
        Assert.StartsWith("a least load", changes[2]);

        JsonNode after = LoadStepOf(Paper with { EsrOhms = 0.046 });
        Assert.AreEqual((double)before["helps"]![0]!["dip_V"]!, (double)after["dip_V"]!);
        Assert.IsLessThan((double)before["dip_V"]! / 4, (double)after["dip_V"]!);
        Assert.IsNull(after["bound"]);

        JsonNode LoadStepOf(Stage stage) => Workspace
            .Plugbuck("design", workspace.Write("stage.toml", (StageTrial.Native with { Tuning = "stiff" }).TomlOf(stage)), "--json")
            .Expect(0).Json["load_step"]!;
    }

    [TestMethod]
    public void DeepDip_IsPutDownToTheRightBound()
    {
        Unit laboratory = StageTrial.Native.UnitOf(PublicStages[6]);
        Assert.AreEqual(DipBound.Noise, BoundOf(laboratory));
        Assert.AreEqual(DipBound.Rate, BoundOf(laboratory.On(Engine.Managed)));
        Assert.AreEqual(DipBound.Droop, BoundOf(laboratory with { Control = laboratory.Control with { DroopOhms = 1 } }));

        static DipBound BoundOf(Unit unit) =>
            DipAdvice.BoundOf(unit, Grids.Designer.Design(unit), DipTrial.Of(unit, Grids.Designer.Design(unit)));
    }
}
