using Plugbuck.Bench;
using Plugbuck.Bench.Emulation;
using Plugbuck.Bench.Link;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Bench;

[TestClass]
public sealed class SunTests : IDisposable
{
    // After the first block and those of two units.
    private const int FirstSun = 24;

    private readonly SimulatedBusLink _link = new(Emulator.Build(Grids.Parse(Sources.PairText(loadAmperes: 2)), file: null, blank: false));

    public void Dispose() => _link.Dispose();

    [TestMethod]
    public void Sun_IsReadBack_AndLowersThePanelsVoltage()
    {
        PlantClient plant = new(_link);
        CollectionAssert.AreEqual(new double?[] { 1, null }, plant.Read().Select(node => node.Sun).ToArray());
        double sunnyVolts = new ConverterClient(_link, 1).ReadStatus().InputVolts;
        plant.SetSun(0, 0.125);
        _link.Wait(0.3);
        Assert.AreEqual(0.125, plant.Read()[0].Sun);
        Assert.IsLessThan(sunnyVolts - 2, new ConverterClient(_link, 1).ReadStatus().InputVolts);
    }

    [TestMethod]
    [DataRow(0, 1.501, "the sun must be from 0 to 150 %, not 150.1 %")]
    [DataRow(0, -0.001, "the sun must be from 0 to 150 %, not -0.1 %")]
    [DataRow(1, 0.5, "has no solar panel at unit 2")]
    [DataRow(2, 0.5, "has no solar panel at unit 3")]
    public void BadSun_IsRefusedAndChangesNothing(int unit, double sun, string words)
    {
        PlantClient plant = new(_link);
        Assert.Contains(words, Assert.ThrowsExactly<BenchException>(() => plant.SetSun(unit, sun)).Message);
        Assert.AreEqual(1, plant.Read()[0].Sun);
    }

    [TestMethod]
    [DataRow(FirstSun, 1)]
    [DataRow(FirstSun + 1, 2)]
    [DataRow(FirstSun, 4)]
    [DataRow(FirstSun - 2, 4)]
    public void WriteOfAnythingButOneWholeSun_IsRefused(int first, int count) =>
        Assert.AreEqual(ModbusError.IllegalAddress, new ModbusClient(_link, 247).Write(first, new int[count]));
}
