using Plugbuck.Bench;
using Plugbuck.Bench.Procedures;
using Plugbuck.Cli.Commands;
using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios.Model;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Native;

/// <summary>The native cycle starts as late in its period as leaves the duty ready, and never later than the chip can.</summary>
[TestClass]
public class CycleStartTests
{
    private static readonly Unit Twist = NativeUnits.Board("twist-24v").Loaded(0.5);

    // Of 50 us, the handler takes 26 and 4 are kept in hand.
    [TestMethod]
    [DataRow(20_000, 48, 0)]
    [DataRow(40_000, 48, 12.5)]
    [DataRow(40_000, 100, 0)]
    [DataRow(60_000, 48, 16.67)]
    [DataRow(100_000, 60, 20)]
    [DataRow(200_000, 48, 20)]
    public void Start_IsTheLastMiddleOfASwitchsTimeThatFits(int pwmHertz, double inputVolts, double microseconds)
    {
        Unit unit = Twist with
        {
            Wiring = Twist.Wiring.At(pwmHertz),
            Source = Twist.Source with { Volts = inputVolts },
            Sensors = Twist.Sensors with { LagSeconds = 0 },
        };
        int[] settings = FirmwareSettings.For(unit.On(Engine.Native), LawGains.IntegralOnly(100), certified: false);
        Assert.IsNull(FirmwareSettings.WhyRefused(settings));
        Assert.AreEqual(microseconds, settings[Setting.CycleStartNanoseconds] / 1e3, 0.01);
    }

    [TestMethod]
    public void HandlerThatMissesTheLoad_FailsTheSelfTest()
    {
        ClosedLoop loop = new(Grids.Lone(Twist).WithStart(StartMode.Cold));
        loop.Chip.Board.Kernel!.ConversionMicroseconds = 15;
        Assert.AreEqual(0, loop.Run(0.5)[0].Duty.Maximum);
        loop.AssertTripped(FaultCause.CycleTiming);
    }

    [TestMethod]
    public void HandlerThatBeginsToMissTheLoad_Trips()
    {
        ClosedLoop loop = new(Grids.Lone(Twist));
        _ = loop.Run(0.01);
        loop.Chip.Board.Kernel!.ConversionMicroseconds = 15;
        _ = loop.Run(0.01);
        loop.AssertTripped(FaultCause.MissedDeadline);
    }

    [TestMethod]
    [DataRow(6, 25_000)]
    [DataRow(10, 15_000)]
    [DataRow(15, 5000)]
    public void Configure_FitsTheStartToTheChipsOwnAdc(int conversionMicroseconds, int startNanoseconds)
    {
        Timing real = Twist.Timing with { ConversionMicroseconds = conversionMicroseconds };
        using EmulatedBench bench = new(Twist with { Timing = real }, blank: true);
        Commissioning result = Commissioning.Run(bench.Converter, Twist, GainSource.Auto, allowUncertified: false);
        Assert.AreEqual(startNanoseconds, bench.Converter.ReadSettings()[Setting.CycleStartNanoseconds]);
        Assert.AreEqual(1e-6 * conversionMicroseconds, result.Certificate.Stage.SkewSeconds, 1e-12);
        _ = bench.Converter.Start();
        Assert.AreEqual(24, bench.TrueVolts(), 0.05);
    }

    [TestMethod]
    public void Configure_DesignsForAWholePeriodWhereTheFirmwareCannotStartLate()
    {
        const int Register = InputRegister.Settings + (2 * Setting.CycleStartNanoseconds);
        using EmulatedBench bench = new(Twist, blank: true) { Refuses = request => request is [4, Register >> 8, Register & 0xFF, 0, 2] };
        Commissioning result = Commissioning.Run(bench.Converter, Twist, GainSource.Auto, allowUncertified: false);
        Assert.IsGreaterThan(0.95, result.Certificate.Stage.DelayPeriods);
        Assert.IsLessThanOrEqualTo(Setting.CycleStartNanoseconds, SettingsFormat.CountOf(bench.Converter.ReadSettings()));
    }

    [TestMethod]
    public void BackupThatLostTheStart_IsRefused()
    {
        using EmulatedBench bench = new(Twist);
        int[] before = bench.Converter.ReadSettings();
        int[] cut = before[..Setting.Format2Count];
        Exception error = Assert.ThrowsExactly<BenchException>(() => BackupCommands.Upload(bench.Converter, cut));
        Assert.Contains("configure again", error.Message);
        CollectionAssert.AreEqual(before, bench.Converter.ReadSettings());
    }
}
