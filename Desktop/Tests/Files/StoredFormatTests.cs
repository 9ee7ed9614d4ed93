using Plugbuck.Bench;
using Plugbuck.Bench.Emulation;
using Plugbuck.Controller.Configuration;
using Plugbuck.Design;
using Plugbuck.Design.Synthesis;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Files;

/// <summary>The samples stand for what users have stored. They are never edited: a new format gets a folder of its own.</summary>
[TestClass]
public class StoredFormatTests
{
    private static readonly string Folder = Repository.PathOf("Desktop/Tests/Reference/format-1");

    [TestMethod]
    public void Format1FlashScenarioAndBoard_StillGiveACalibratedConverter()
    {
        using Workspace workspace = new();
        File.Copy(Path.Combine(Folder, "calibrated.json"), workspace.PathOf("chip.flash"));
        Scenario scenario = Scenario.Load(Path.Combine(Folder, "scenario.toml"));
        EmulatedBus bus = Emulator.Build(scenario, new(workspace.PathOf("chip.flash")), blank: false);
        using SimulatedBusLink link = new(bus);
        ConverterClient converter = new(link, 1);
        _ = converter.Start();
        link.Wait(0.5);

        // Uncalibrated, this board is 0.7 V low.
        Assert.AreEqual(12, bus.Model.Circuit.Volts[0], 0.03);
        Assert.AreEqual(
            converter.ReadSettings()[Setting.SensorFingerprint],
            FirmwareSettings.For(scenario.Units[0], new(0, 0, 1, 0, 0), certified: false)[Setting.SensorFingerprint],
            "configure would discard the stored calibration");
    }
}
