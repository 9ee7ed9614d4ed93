using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Trials;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Safety;

/// <summary>No limiter feeds a bus that stands above its reference.</summary>
[TestClass]
public class ReverseLimitTests
{
    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void DumpWithoutSinking_AtEveryInstantStaysUnder31Volts(bool hasPulseLimit)
    {
        Scenario field = Scenario.Load(Grids.FieldCase("dump-without-sinking")).WithUnits(unit => hasPulseLimit ? unit : unit.LatchOnly());
        for (int instant = 0; instant < 50; instant++)
        {
            ClosedLoop loop = new(field.WithEvents(1, field.Events[0] with { AtSeconds = 0.5 + (instant * 20e-6) }));
            Assert.IsLessThan(31, loop.RunAndRegulate(0.9)[0].Volts.Maximum, $"{instant}");
            loop.AssertAllRunning();
        }
    }

    [TestMethod]
    [DataRow("bench-24v")]
    [DataRow("fugu-24v")]
    public void UnitThatMayNotSink_TakesNothingFromAHigherNeighbour(string board)
    {
        // On both sides of the heights at which it rests, and at which its limiter stops rising.
        foreach (double share in (double[])[0.003, 0.006, 0.009, 0.0125, 0.03])
        {
            Unit unit = Grids.Board(board) with { Load = ZipLoad.None, ReverseLimitAmperes = 0 };
            ClosedLoop loop = new(new Scenario("pair", 1, [unit, Grids.Board("fugu-24v").Loaded(0.3)], [new(0, 1, 0.02, 2e-6, 0)], []));
            _ = loop.Run(0.6, loop.Now with { Unit = 1, ReferenceVolts = 24 * (1 + share) });
            Assert.IsGreaterThan(-0.005 * unit.CurrentLimitAmperes, loop.Run(0.4)[0].Amperes.Mean, $"{share}");
            loop.AssertAllRunning();
        }
    }

    [TestMethod]
    [DataRow(20.0)]
    [DataRow(0.0)]
    public void OverloadThatLeavesNoLoad_IsNotFollowedByTheLossOfItsDeadTime(double reverseAmperes)
    {
        // At 20 A the dead time takes 0.5 V, and at no load nothing. A limit that still added it would push out an ampere.
        Unit unit = StageTrial.Native.UnitOf(new(27, 60, 20, 60e-6, 0.015, 1.5e-3, 0.012, 40_000)) with
        {
            DeadTimeSeconds = 200e-9,
            ReverseLimitAmperes = reverseAmperes,
        };
        ClosedLoop loop = new(Grids.Lone(unit.Loaded(0.25)));
        _ = loop.Run(0.3, loop.Now with { Load = unit.Drawing(1.3) });
        Assert.IsLessThan(1.03 * 27, loop.Run(0.3, loop.Now with { Load = ZipLoad.None })[0].Volts.Maximum);
        loop.AssertAllRunning();
    }

    [TestMethod]
    public void LightLoadOnASmallCapacitor_DoesNotRestOnTheOvershootOfEachWake()
    {
        Stage[] stages =
        [
            new(142, 263, 16, 464e-6, 0.0708, 168e-6, 0.144, 20_000),
            new(32, 52, 19, 164e-6, 0.0184, 871e-6, 0.0071, 75_000),
            new(97, 187, 4, 1.8e-3, 0.327, 65e-6, 0.12, 60_000),
        ];
        foreach (Stage stage in stages)
        {
            Unit unit = (StageTrial.Native with { Sensors = "" }).UnitOf(stage) with { ReverseLimitAmperes = 0, DeadTimeSeconds = 60e-9 };
            Assert.IsNull(LoadTrial.Run(TrialRig.Alone(unit), Grids.Designer.Design(unit), abrupt: true), stage.ToString());
        }
    }

    [TestMethod]
    public void UnitThatLosesItsLoad_RestsBeforeItsMeanCurrentHasFallen()
    {
        // The mean is slow to come down to idle, and a limit of zero is not exact enough to wait for that.
        ClosedLoop loop = new(Grids.Lone(Grids.Board("bench-12v").Loaded(0.8) with { ReverseLimitAmperes = 0 }));
        _ = loop.Run(0.2);
        _ = loop.Run(0.02, loop.Now with { Load = ZipLoad.None });
        Assert.IsTrue(loop.Chip.Probe.IsResting);
    }

    [TestMethod]
    public void LoadedUnitThatANeighbourRelieves_RestsBeforeItHasSunkMuch()
    {
        Unit unit = Grids.Board("bench-24v").Loaded(0.9) with { ReverseLimitAmperes = 0 };
        ClosedLoop loop = new(new Scenario("pair", 1, [unit, Grids.Board("fugu-24v")], [new(1, 0, 0.02, 2e-6, 0)], []));
        _ = loop.Run(0.3, loop.Now with { Unit = 1, ReferenceVolts = 23.9 });
        _ = loop.Run(0.05, loop.Now with { Unit = 1, ReferenceVolts = 25.5 });
        Assert.IsFalse(loop.Chip.Stage.Switching);
        loop.AssertAllRunning();
    }

    [TestMethod]
    [DataRow("bench-24v", 420)]
    [DataRow("fugu-24v", 1000)]
    [DataRow("twist-24v", 20_000)]
    public void BusThatABatteryBringsBack_IsSunkHardForThreePeriodsAtMost(string board, double rateHertz)
    {
        // With the input capacitor that the check asks for, a supply that cannot sink bears that.
        Unit unit = Grids.Board(board).Loaded(0.4) with { ReverseLimitAmperes = 0 };
        unit = Grids.Lone(unit with { Source = unit.Source with { CanSink = false } }).WithRate(rateHertz).Units[0];
        unit = unit with { Source = unit.Source with { CapacitanceFarads = PulseSizing.ReturnFarads(unit) } };
        for (int instant = 0; instant < 6; instant++)
        {
            Node battery = new("battery", 1e-5, ZipLoad.None) { Battery = new(24, 0.15) };
            ClosedLoop loop = new(new Scenario("fuse", 1, [unit], [new(0, 1, 0.03, 4e-6, 0)], []) { Buses = [battery] });
            double seconds = 0.03 + (instant / 6.0 / rateHertz);
            _ = loop.Run(0.1 + seconds, new GridEvent(0.1, 1) { Fault = InjectedFault.Short, ShortOhms = 0.03, FaultSeconds = seconds });
            _ = loop.Run(3 / rateHertz);
            Assert.IsGreaterThan(-0.2 * unit.CurrentLimitAmperes, loop.Run(0.01)[0].Amperes.Mean);
            _ = loop.Run(0.4);
            loop.AssertAllRunning();
        }
    }

    [TestMethod]
    public void AfterADump_NoLimiterLiftsTheBus()
    {
        // In the last two, the limit begins in a deep trough of the ringing.
        int[] seeds = [.. Enumerable.Range(0, 400), 665, 1933];
        Assert.AreEqual("", string.Join('\n', seeds.AsParallel().Select(FirstLift).OfType<string>()));
    }

    /// <summary>Alone on a resistor, only the unit can raise the bus. So once the first swing is over, its mean may only fall.</summary>
    private static string? FirstLift(int seed)
    {
        Random random = new(seed);
        Unit unit = Grids.Board(((string[])["bench-24v", "fugu-24v", "twist-24v", "bench-12v"])[seed % 4]);
        unit = (random.Next(2) == 0 ? unit : unit.LatchOnly()).Loaded(random.Between(0.2, 0.8)) with
        {
            ReverseLimitAmperes = random.Next(3) == 0 ? 0.1 * unit.CurrentLimitAmperes : 0,
            ActualFilter = unit.Filter.Scaled(random.Between(0.8, 1.2), random.Between(0.8, 1.2)),
        };
        Scenario lone = Grids.Lone(unit);
        ClosedLoop loop = new(unit.Timing.IsNative ? lone : lone.WithRate(random.GetItems<double>([420, 700, 1000], 1)[0]), seed: seed);
        double windowSeconds = 3 * 2 * Math.PI / unit.PlantFilter.ResonanceRadiansPerSecond;
        _ = loop.Run(random.Between(0.2, 0.21));
        double lowestVolts = loop.Run(windowSeconds / 3, loop.Now with { Load = unit.Drawing(random.Between(0, 0.03)) })[0].Volts.Maximum;
        for (double end = loop.Model.Seconds + 0.15; loop.Model.Seconds < end;)
        {
            Observed seen = loop.Run(windowSeconds)[0];
            double volts = seen.Volts.Mean;
            if (seen.Duty.Minimum == 0)
            {
                // Waking is the law's doing, and the next swing starts afresh.
                lowestVolts = Math.Max(seen.Volts.Maximum, loop.Run(windowSeconds)[0].Volts.Maximum);
                continue;
            }

            if (volts > Math.Max(lowestVolts, unit.ReferenceVolts) + (0.02 * unit.ReferenceVolts))
            {
                return Text.Of($"seed {seed}: from {lowestVolts:0.00} to {volts:0.00} V at {loop.Model.Seconds:0.000} s");
            }

            lowestVolts = Math.Min(lowestVolts, volts);
        }

        return null;
    }
}
