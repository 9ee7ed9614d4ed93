using Plugbuck.Controller;
using Plugbuck.Controller.Supervision;
using Plugbuck.Design;
using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Safety;

/// <summary>Each way on, against each reason to stay off. .ci/mutants removes each guard and expects its test to fail.</summary>
[TestClass]
public class SwitchOnTests
{
    internal virtual Engine Engine => Engine.Managed;

    [TestMethod]
    public void DropoutAtRest_LeavesTheBatteryAlone()
    {
        ClosedLoop loop = new(FieldCase("dropout-at-rest"));
        _ = loop.Run(0.45);
        Assert.IsTrue(loop.Chip.Probe.IsResting);
        Assert.IsGreaterThan(-1, loop.Run(0.55)[0].Amperes.Minimum);
        loop.AssertAllRunning();
        Assert.AreEqual(RestState.Resting, loop.Chip.Firmware.Rest.State);
    }

    [TestMethod]
    [DataRow(nameof(InjectedFault.VoltageOpen))]
    [DataRow(nameof(InjectedFault.VoltageRailed))]
    [DataRow(nameof(InjectedFault.VoltageStuck))]
    [DataRow(nameof(InjectedFault.CurrentOpen))]
    [DataRow(nameof(InjectedFault.CurrentStuck))]
    [DataRow(nameof(InjectedFault.InputRailed))]
    [DataRow(nameof(InjectedFault.InputOpen))]
    [DataRow(nameof(InjectedFault.InputStuck))]
    public void BadReading_HoldsBackAStartAndAWake(string name)
    {
        InjectedFault fault = Enum.Parse<InjectedFault>(name);
        (double leadSeconds, double seconds) = name.EndsWith("Stuck", StringComparison.Ordinal) ? (0.017, 0.023) : (0.0045, 0.007);
        Scenario battery = FieldCase("dropout-at-rest").WithEvents(1);
        ClosedLoop starting = new(battery.WithStart(StartMode.Cold));
        double enableSeconds = RunUntilItSwitches(new(battery.WithStart(StartMode.Cold)));
        _ = starting.Run(enableSeconds - leadSeconds);
        Assert.AreEqual(0, starting.Run(seconds, starting.Now with { Fault = fault, FaultSeconds = seconds })[0].Duty.Maximum);
        Assert.IsGreaterThan(-1, starting.Run(0.3)[0].Amperes.Minimum);
        starting.AssertAllRunning();

        ClosedLoop resting = Resting();
        _ = resting.Run(leadSeconds, resting.Now with { Fault = fault, FaultSeconds = seconds });
        Assert.AreEqual(0, resting.Run(seconds - leadSeconds, Sinking(resting))[0].Duty.Maximum);
        Assert.IsGreaterThan(0, resting.Run(0.05)[0].Duty.Maximum);
    }

    [TestMethod]
    public void PlainDividerThatOpensAtRest_LeavesTheBatteryAlone()
    {
        ClosedLoop loop = new(WithPlainDividers(FieldCase("dropout-at-rest")));
        _ = loop.Run(0.45);
        Assert.AreEqual(0, loop.Run(0.55)[0].Duty.Maximum);
        loop.AssertAllRunning();
    }

    [TestMethod]
    public void PlainInputDividerThatOpens_LeavesTheDutyAlone()
    {
        ClosedLoop loop = new(WithPlainDividers(Grids.Lone(Grids.Board("bench-24v").On(Engine))));
        _ = loop.Run(0.2);
        Observed during = loop.RunAndRegulate(0.1, loop.Now with { Fault = InjectedFault.InputOpen, FaultSeconds = 0.005 })[0];
        Assert.IsLessThan(24.5, during.Volts.Maximum);
    }

    [TestMethod]
    [DataRow(420, 0.0)]
    [DataRow(1000, 0.001)]
    [DataRow(1000, 0.004)]
    public void WakeOfACollapsedBus_WaitsForTheDuty(int hertz, double dropoutSeconds)
    {
        // A pulse limit would hide the surge.
        Scenario scenario = Scenario.Load(Grids.FieldCase("battery-unplugged")).WithUnits(Grids.LatchOnly).WithRate(hertz);
        ClosedLoop loop = new(Engine == Engine.Native ? scenario.WithUnits(unit => unit.On(Engine)) : scenario);
        _ = loop.Run(0.199);
        Assert.IsTrue(loop.Chip.Probe.IsResting);
        GridEvent dropout = new(0.2, 0) { Fault = InjectedFault.VoltageOpen, FaultSeconds = dropoutSeconds };
        Observed during = loop.RunAndRegulate(2, dropoutSeconds > 0 ? [dropout] : [])[0];
        Assert.IsLessThan(scenario.Units[0].Trips.OverCurrentAmperes, during.Amperes.Maximum);
    }

    [TestMethod]
    public void EmergencyStopAtTheInstantOfAWake_IsNotOutrun()
    {
        for (int phase = 0; phase < 4; phase++)
        {
            ClosedLoop loop = Resting();
            _ = loop.Run(0.001 * phase);
            GridEvent press = loop.Now with { Fault = InjectedFault.External, FaultSeconds = 0.0015 };
            Assert.AreEqual(0, loop.Run(0.05, press, Sinking(loop))[0].Duty.Maximum);
            loop.AssertTripped(FaultCause.External);
        }
    }

    [TestMethod]
    public void GateWithoutAPassedSelfTest_IsRefused()
    {
        ClosedLoop loop = Resting();
        _ = loop.Run(0.01, loop.Now with { Command = UnitCommand.Stop });
        for (int attempt = 0; attempt < 20; attempt++)
        {
            Assert.IsFalse(loop.Chip.Firmware.Output.TryEnable(fromPresentVoltage: true));
            _ = loop.Run(0.001);
        }
    }

    [TestMethod]
    public void EmergencyStopDuringARetrysWait_HoldsUntilAClearAndAStart()
    {
        ClosedLoop loop = new(FieldCase("stop-during-retry"));
        _ = loop.Run(0.3);
        Assert.AreEqual(0, loop.Run(2.2)[0].Duty.Maximum);
        AssertRetryCancelled(loop, FaultCause.External);
        _ = loop.RunAndRegulate(1.5, loop.Now with { Command = UnitCommand.Clear }, loop.Now with { Command = UnitCommand.Start });
    }

    [TestMethod]
    public void ExceptionDuringARetrysWait_CancelsIt()
    {
        ClosedLoop loop = new(FieldCase("stop-during-retry").WithEvents(1));
        _ = loop.Run(0.1, loop.Now with { InputVolts = 60 });
        _ = loop.Run(0.1, loop.Now with { Fault = InjectedFault.Exception, FaultSeconds = 0.01 });
        Assert.AreEqual(0, loop.Run(1.5, loop.Now with { InputVolts = 100 })[0].Duty.Maximum);
        AssertRetryCancelled(loop, FaultCause.Exception);
    }

    [TestMethod]
    public void SilentMaster_GetsNoRetry()
    {
        ClosedLoop loop = new(FieldCase("silent-master"));
        _ = loop.Run(1);
        Assert.AreEqual(0, loop.Run(5)[0].Duty.Maximum);
        AssertRetryCancelled(loop, FaultCause.LinkTimeout);
    }

    [TestMethod]
    [DataRow("stop-during-retry", FaultCause.External)]
    [DataRow("silent-master", FaultCause.LinkTimeout)]
    public void AutoStartThatWaitsForItsInput_IsEndedLikeARetry(string name, FaultCause cause)
    {
        Scenario scenario = FieldCase(name).WithStart(StartMode.Off);
        ClosedLoop loop = new(scenario);
        Assert.AreEqual(0, loop.Run(scenario.DurationSeconds, loop.Now with { InputVolts = 60 })[0].Duty.Maximum);
        loop.AssertTripped(cause);
    }

    [TestMethod]
    public void LongLinkTimeout_DoesNotTripASteadyStart()
    {
        for (int seed = 1; seed <= 4; seed++)
        {
            _ = new ClosedLoop(FieldCase("long-timeout"), seed: seed).RunAndRegulate(0.4);
        }
    }

    [TestMethod]
    public void BusSensorThatSticks_ClosesNoContactor()
    {
        Scenario pair = Grids.Pair(unit => unit with { Running = false, Wiring = Unit.DefaultWiring(Chip.Esp32, contactor: true) })
            .WithUnits(unit => unit.On(Engine));
        ClosedLoop loop = new(pair);
        loop.Model.Schedule(loop.Now with { Command = UnitCommand.Start });
        while (!loop.Chip.Firmware.Output.ContactorClosed && loop.Model.Seconds < 2)
        {
            _ = loop.Run(0.001);
        }

        ClosedLoop again = new(pair);
        _ = again.Run(loop.Model.Seconds - 0.035, again.Now with { Command = UnitCommand.Start });
        again.Chip.Board.Channels[Calibration.Bus].Fault = SensorFault.Stuck;
        _ = again.Run(0.08);
        Assert.AreEqual((true, false), (loop.Chip.Firmware.Output.ContactorClosed, again.Chip.Firmware.Output.ContactorClosed));
    }

    private static GridEvent Sinking(ClosedLoop loop) => loop.Now with { ReverseLimitAmperes = 2 };

    private static Scenario WithPlainDividers(Scenario scenario) => scenario.WithUnits(unit => unit with
    {
        Sensors = unit.Sensors with
        {
            Voltage = new(unit.Sensors.Voltage.MillivoltsPerUnit, 0),
            Input = new(unit.Sensors.Input.MillivoltsPerUnit, 0),
        },
    });

    private static double RunUntilItSwitches(ClosedLoop loop)
    {
        while (!loop.Chip.Stage.Switching && loop.Model.Seconds < 1)
        {
            _ = loop.Run(1e-4);
        }

        return loop.Model.Seconds;
    }

    private static void AssertRetryCancelled(ClosedLoop loop, FaultCause cause)
    {
        loop.AssertTripped(FaultCause.InputLow);
        Assert.AreEqual((int)cause, loop.Chip.Probe.ReadStatus(InputRegister.LastFault));
        Assert.AreEqual(-1, loop.Chip.Probe.ReadStatus(InputRegister.RestartInMilliseconds));
        Assert.AreEqual(Text.Hyphenated(cause), loop.Model.Log[^1].Cause);
    }

    private Scenario FieldCase(string name) => Scenario.Load(Grids.FieldCase(name)).WithUnits(unit => unit.On(Engine));

    /// <summary>Beside a full battery, with a reverse limit that has been lowered to zero.</summary>
    private ClosedLoop Resting()
    {
        ClosedLoop loop = new(FieldCase("dropout-at-rest").WithEvents(1).WithUnits(unit => unit with { ReverseLimitAmperes = 2 }));
        _ = loop.Run(0.3, loop.Now with { ReverseLimitAmperes = 0 });
        Assert.IsTrue(loop.Chip.Probe.IsResting);
        return loop;
    }
}
