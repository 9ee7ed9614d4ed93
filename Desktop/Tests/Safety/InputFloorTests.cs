using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Safety;

/// <summary>A unit gives what its source can, takes up again what it can, and trips only if the source is gone.</summary>
[TestClass]
public class InputFloorTests
{
    private const string Supply = "source = { current_limit_A = 4, C_F = 2.2e-3 }";
    private const string Panel = $"source = {{ C_F = 2.2e-3, {Sources.Panel} }}";
    private const string Tracked = Panel + "\ncontrol = { track_power = true }";

    // 5 % over fugu-24v's trips.input_min_V.
    private const double FloorVolts = 37.8;

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    [DataRow(Sources.NativeHertz)]
    public void SupplyAtItsLimit_LowersTheOutputAndHandsBackWithoutOvershoot(int rateHertz)
    {
        ClosedLoop loop = new(Sources.Lone(Supply + "\nload = { R_ohm = 6 }").At(rateHertz));
        _ = loop.Run(1, loop.Now with { Load = new(1 / 2.0, 0, 0) });
        Observed held = loop.Run(0.5)[0];

        // 4 A at the floor go into 2 Ω and the filter's 25 mΩ.
        Assert.AreEqual(2 * Math.Sqrt(4 * FloorVolts / 2.025), held.Volts.Mean, 0.15);
        Assert.IsInRange(FloorVolts - 0.5, FloorVolts + 0.5, held.InputVolts.Minimum);
        Assert.IsTrue(loop.Chip.Probe.IsSourceLimited);
        Assert.IsLessThan(1.05 * 24, loop.RunAndRegulate(1, loop.Now with { Load = new(1 / 6.0, 0, 0) })[0].Volts.Maximum);
        Assert.IsFalse(loop.Chip.Probe.IsSourceLimited);
        loop.AssertAllRunning();
    }

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    [DataRow(Sources.NativeHertz)]
    public void CloudOnALoneUnit_IsRiddenThrough(int rateHertz)
    {
        ClosedLoop loop = new(Sources.Lone(Tracked + "\nload = { R_ohm = 2.4 }").At(rateHertz));
        _ = loop.Run(1.5, loop.Now with { Sun = 0.3 });
        Assert.AreEqual(2.4 * Math.Sqrt(0.3 * 302.5 / 2.425), loop.Run(1)[0].Volts.Mean, 0.3);
        Assert.IsLessThan(1.05 * 24, loop.RunAndRegulate(1.5, loop.Now with { Sun = 1 })[0].Volts.Maximum);
        loop.AssertAllRunning();
    }

    [TestMethod]
    public void UnitBesideAnother_LeavesItTheRestAndTakesItsShareAgain()
    {
        ClosedLoop loop = new(Grids.Parse(Sources.PairText(loadAmperes: 18)));
        double share = loop.Run(0.5)[0].Amperes.Mean;
        Observed[] cloud = loop.Run(2, loop.Now with { Sun = 0.3 });
        Assert.IsGreaterThan(0.92 * 24, cloud[1].Volts.Minimum);
        Assert.AreEqual(0.3 * 302.5 / 23.6, loop.Run(1)[0].Amperes.Mean, 0.15);
        _ = loop.Run(1.5, loop.Now with { Sun = 1 });
        Assert.AreEqual(share, loop.Run(0.3)[0].Amperes.Mean, 0.5);
        loop.AssertAllRunning();
    }

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    public void StartBehindANeighbour_DoesNotPumpTheSourceToItsTrip(int rateHertz)
    {
        string text = Sources.PairText(loadAmperes: 10).Replace("C_F = 1e-3", "C_F = 470e-6", StringComparison.Ordinal);
        ClosedLoop loop = new(Grids.Parse(text).WithStart(StartMode.Cold).WithRate(rateHertz));
        Assert.IsLessThan(75, loop.RunAndRegulate(2.5)[0].InputVolts.Maximum);
        loop.AssertAllRunning();
    }

    [TestMethod]
    [DataRow(Supply, 1000)]
    [DataRow(Panel, 420)]
    [DataRow(Tracked, 1000)]
    [DataRow(Tracked, Sources.NativeHertz)]
    [DataRow("source = { R_ohm = 3, can_sink = false }", 1000)]
    public void SourceThatIsGone_TripsAndIsNotPumpedUp(string source, int rateHertz)
    {
        ClosedLoop loop = new(Sources.Charger(source).At(rateHertz));
        _ = loop.Run(2);
        double heldVolts = loop.Run(0.5)[0].InputVolts.Maximum;
        Assert.IsLessThan(1.03 * heldVolts, loop.Run(1.5, loop.Now with { Fault = InjectedFault.InputLoss })[0].InputVolts.Maximum);
        loop.AssertTripped(FaultCause.InputLow);
    }

    [TestMethod]
    [DataRow(Panel)]
    [DataRow(Tracked)]
    public void Dusk_CostsNoRetry_AndTheMorningStartsItAgain(string source)
    {
        ClosedLoop loop = new(Sources.Charger(source + "\nauto_start = true"));
        _ = loop.Run(2);
        _ = loop.Run(8, loop.Now with { Sun = 0.01, RampSeconds = 2 });
        loop.AssertAllRunning();
        _ = loop.Run(30, loop.Now with { Sun = 0 });
        loop.AssertTripped(FaultCause.InputLow);
        _ = loop.Run(5, loop.Now with { Sun = 1, RampSeconds = 3 });
        Assert.IsGreaterThan(8, loop.Run(0.5)[0].Amperes.Mean);
        Assert.ContainsSingle(loop.Model.Log.Where(entry => entry.Cause is not null));
    }

    [TestMethod]
    [DataRow("source = { R_ohm = 0.02 }")]
    [DataRow("source = { R_ohm = 1 }")]
    public void SourceUnderAStatedFloor_GetsATrickleAndNoTrip(string source)
    {
        ClosedLoop loop = new(Sources.Charger(source + "\ncontrol = { input_floor_V = 48 }"));
        _ = loop.Run(1.5);
        _ = loop.Run(2, Ramp(60, 45));
        Assert.IsInRange(0, 1, loop.Run(1)[0].Amperes.Mean);
        Assert.IsTrue(loop.Chip.Probe.IsSourceLimited);
        _ = loop.Run(2, Ramp(45, 60));
        Assert.IsGreaterThan(19, loop.Run(0.3)[0].Amperes.Mean);
        loop.AssertAllRunning();

        GridEvent[] Ramp(double fromVolts, double toVolts) =>
        [
            .. Enumerable.Range(1, 150).Select(step =>
                new GridEvent(loop.Model.Seconds + (0.005 * step), 0) { InputVolts = double.Lerp(fromVolts, toVolts, step / 150.0) }),
        ];
    }

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    public void BusThatReturnsAfterAFuse_IsMetAboveTheCeiling(int rateHertz)
    {
        ClosedLoop loop = new(Sources.Charger(Tracked.Replace("2.2e-3", "10e-3", StringComparison.Ordinal)).WithRate(rateHertz));
        _ = loop.Run(3);
        _ = loop.Run(0.05, loop.Now with { Fault = InjectedFault.Short, ShortOhms = 0.003, FaultSeconds = 0.05 });
        _ = loop.Run(4.0 / rateHertz);
        Assert.IsGreaterThan(-15, loop.Run(0.1)[0].Amperes.Minimum);
        _ = loop.Run(3);
        Assert.IsGreaterThan(11, loop.Run(1)[0].Amperes.Mean);
        loop.AssertAllRunning();
    }

    [TestMethod]
    [DataRow(1000)]
    [DataRow(420)]
    [DataRow(Sources.NativeHertz)]
    public void ChargeThatAControllerEndsOrThrottles_DoesNotPumpThePanel(int rateHertz)
    {
        ClosedLoop loop = new(Sources.Charger(Tracked.Replace("2.2e-3", "1e-3", StringComparison.Ordinal)).At(rateHertz));
        _ = loop.Run(2);
        (GridEvent Change, double Amperes)[] orders =
        [
            (loop.Now with { LimitAmperes = 1 }, 1), (loop.Now with { LimitAmperes = 0 }, 0), (loop.Now with { ReferenceVolts = 24.6 }, 0),
            (loop.Now with { Command = UnitCommand.Stop }, 0),
        ];
        foreach ((GridEvent change, double amperes) in orders)
        {
            _ = loop.Run(2.5, loop.Now with { LimitAmperes = 20, ReferenceVolts = 27.6 });
            Assert.IsGreaterThan(11, loop.Run(0.3)[0].Amperes.Mean);
            Assert.IsLessThan(75, loop.Run(2, change with { AtSeconds = loop.Model.Seconds })[0].InputVolts.Maximum);
            Assert.AreEqual(amperes, loop.Run(0.3)[0].Amperes.Mean, 0.1);
        }

        Assert.IsEmpty(loop.Model.Log.Where(entry => entry.Cause is not null));
    }

    [TestMethod]
    public void SourceThatIsGone_TripsThoughTheBatteryHoldsTheInputInRange()
    {
        ClosedLoop loop = new(Sources.Charger(Tracked + "\nauto_start = true\ntrips = { input_min_V = 24 }"));
        _ = loop.Run(2);
        _ = loop.Run(1.5, loop.Now with { Fault = InjectedFault.InputLoss });
        loop.AssertTripped(FaultCause.InputLow);
        Assert.AreEqual(0, loop.Run(5)[0].Duty.Maximum);
    }

    [TestMethod]
    [DataRow(0.35)]
    [DataRow(0.9)]
    public void SourceThatIsGone_TripsThoughTheCurrentSensorHasDrifted(double offsetAmperes)
    {
        // A steady start has no self-test to remove the offset.
        Scenario scenario = Sources.Charger(Tracked).WithStart(StartMode.Steady);
        ClosedLoop loop = new(scenario.WithUnits(unit => unit with { SensorErrors = new() { CurrentOffsetAmperes = offsetAmperes } }));
        _ = loop.Run(2);
        Assert.IsLessThan(62, loop.Run(2.5, loop.Now with { Fault = InjectedFault.InputLoss })[0].InputVolts.Maximum);
        loop.AssertTripped(FaultCause.InputLow);
    }

    [TestMethod]
    public void DawnThatOutlastsTheRetries_StillStartsTheUnit_AtLongIntervals()
    {
        string keys = Tracked + "\nauto_start = true\nload = { R_ohm = 3 }\ntrips = { start_hold_s = 0.5 }";
        ClosedLoop loop = new(Sources.Lone(keys).WithStart(StartMode.Cold));
        _ = loop.Run(70, loop.Now with { Sun = 0.03 });
        double[] trips = [.. loop.Model.Log.Where(entry => entry.Cause is not null).Select(entry => entry.Seconds)];
        Assert.IsInRange(7, 9, trips.Length);
        Assert.IsGreaterThan(20, trips[^1] - trips[^2]);
        _ = loop.RunAndRegulate(22, loop.Now with { Sun = 1 });
    }

    [TestMethod]
    public void StopDuringAPause_IsFinal()
    {
        ClosedLoop loop = new(Sources.Charger(Panel));
        _ = loop.Run(1.5);
        _ = loop.Run(0.001, loop.Now with { Sun = 0.005 });
        for (int wait = 0; wait < 1000 && loop.Chip.Stage.Switching; wait++)
        {
            _ = loop.Run(0.001);
        }

        Assert.AreEqual((ConverterState.Running, false), (loop.Chip.Firmware.State, loop.Chip.Stage.Switching));
        Assert.AreEqual(0, loop.Run(1, loop.Now with { Command = UnitCommand.Stop, Sun = 1 })[0].Duty.Maximum);
    }

    [TestMethod]
    public void StoredSettingsWithoutAFloor_StillTrip()
    {
        Scenario scenario = Sources.Charger(Supply);
        int[] settings = FirmwareSettings.For(scenario.Units[0], Grids.Designer.Design(scenario.Units[0]), certified: true);
        int[] released = settings[..Setting.Format2Count];
        SettingsRules.Seal(released);
        ClosedLoop loop = new(scenario, flashOf: _ => SimulatedFlash.Holding(released));
        _ = loop.Run(2, loop.Now with { Command = UnitCommand.Start });
        loop.AssertTripped(FaultCause.InputLow);
    }

    [TestMethod]
    [DataRow(1000, 25.55)]
    [DataRow(420, 25.58)]
    [DataRow(Sources.NativeHertz, 25.55)]
    public void BatteryJustOverTheReference_DoesNotPumpThePanel(int rateHertz, double referenceVolts)
    {
        ClosedLoop loop = new(Sources.Charger(Panel.Replace("2.2e-3", "1e-3", StringComparison.Ordinal)).At(rateHertz));
        _ = loop.Run(2);
        Assert.IsLessThan(1.06 * 68, loop.Run(6, loop.Now with { ReferenceVolts = referenceVolts })[0].InputVolts.Maximum);
        _ = loop.Run(2, loop.Now with { ReferenceVolts = 25.7 });

        // 0.1 V over the battery drive 3.3 A through its 20 mΩ and the line's 10, less what the droop takes.
        Assert.IsInRange(0.5, 4, loop.Run(0.5)[0].Amperes.Mean);
        loop.AssertAllRunning();
    }

    [TestMethod]
    public void LoadThatLeavesASlowFilter_IsNotFollowedUpByTheReverseLimit()
    {
        // While the input returns to the supply's voltage, the cycle divides by a value that is always a little old.
        ClosedLoop loop = new(Grids.Lone(new("slow", 72, 197, 22, new(0.055, 220e-6, 5.5e-3, 0.055))
        {
            Source = new(197, 0, 5.5e-3, CanSink: false) { LimitAmperes = 5 },
            Load = new(0.1, 0, 0),
        }));
        _ = loop.Run(3, loop.Now with { Load = new(0.27, 0, 0) });
        Assert.IsTrue(loop.Chip.Probe.IsSourceLimited);
        Assert.IsLessThan(1.1 * 72, loop.RunAndRegulate(1.5, loop.Now with { Load = new(0.015, 0, 0) })[0].Volts.Maximum);
    }
}
