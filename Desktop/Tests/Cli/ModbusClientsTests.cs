using System.Net;
using System.Net.Sockets;
using Plugbuck.Bench.Link;
using Plugbuck.Controller.Tests.Support;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Cli;

/// <summary>Other people's clients, and clients that get in each other's way, on the loopback address or pseudo-terminals.</summary>
[TestClass]
public class ModbusClientsTests
{
    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    [LongTest]
    public void Pymodbus_ReadsWritesAndIsRefused(bool serial)
    {
        string python = Tool.RequirePython("pymodbus.client");
        using Workspace workspace = new();
        using Tool? cable = serial ? Tool.Cable(workspace) : null;
        string[] serve = serial ? ["--serial", workspace.PathOf("device")] : ["--tcp", "0"];
        using Tool emulator = Tool.Plugbuck(workspace.Folder, ["emulate", "starter", .. serve]);
        string served = emulator.WaitForPort();
        string port = serial ? workspace.PathOf("host") : served;
        Assert.AreEqual(
            "status [20546, 1, 4, 0]\nlongest 125\npair [0, 47500]\nscope [3, 100, 2000]\nrefused 3 1\n",
            Tool.Run(workspace.Folder, python, Repository.PathOf("Desktop/Tests/Cli/pymodbus_client.py"), port).Expect(0).Out);
        Assert.AreEqual((48, 47.9), (ReferenceVolts(port, "1"), ReferenceVolts(port, "2")));
    }

    [TestMethod]
    public void TcpUnitZero_WritesToEveryUnitAndTheEmulatorSaysSo()
    {
        using Workspace workspace = new();
        using Tool emulator = Tool.Plugbuck(workspace.Folder, "emulate", "starter", "--tcp", "0");
        Assert.Contains("Address 0", emulator.WaitFor("pymodbus"));
        string port = emulator.WaitForPort();
        using TcpClient client = new();
        client.Connect(IPAddress.Loopback, new Uri(port).Port);
        client.GetStream().Write([0, 1, 0, 0, 0, 6, 0, 6, 0, 1, 4750 >> 8, 4750 & 0xFF]);
        Assert.Contains("every unit obeys", emulator.WaitFor("unit 0"));
        Assert.AreEqual((47.5, 47.5), (ReferenceVolts(port, "1"), ReferenceVolts(port, "2")));
    }

    [TestMethod]
    public void SerialPortThatAnotherCommandHolds_IsInUse()
    {
        using Workspace workspace = new();
        using Tool cable = Tool.Cable(workspace);
        string host = workspace.PathOf("host");
        using Tool emulator = Tool.Plugbuck(workspace.Folder, "emulate", "starter", "--serial", workspace.PathOf("device"));
        _ = emulator.WaitForPort();
        using (RealTimeLink.Open(host, 115_200, evenParity: true, CancellationToken.None))
        {
            using Tool status = Tool.Plugbuck(workspace.Folder, "status", "--port", host);
            Assert.Contains("is in use", status.Finish().Expect(2).Error);
        }

        Assert.Contains("is in use", Workspace.Plugbuck("status", "--port", workspace.PathOf("device")).Expect(2).Error);
        Assert.AreEqual(48, ReferenceVolts(host, "1"));
        UnauthorizedAccessException busy = new("denied", new IOException("Device or resource busy", 16));
        Assert.Contains("is in use", SerialDevice.Explain("/dev/ttyUSB0", busy).Message);
    }

    [TestMethod]
    public async Task StrayZeroBeforeAReply_IsPassedOver()
    {
        using Workspace workspace = new();
        using Tool cable = Tool.Cable(workspace);
        using SerialDevice device = new(workspace.PathOf("device"), 115_200, evenParity: true);
        using RealTimeLink link = RealTimeLink.Open(workspace.PathOf("host"), 115_200, evenParity: true, CancellationToken.None);
        Task<byte[]?> reply = Task.Run(() => link.Exchange(1, [4, 0, 0, 0, 1]));
        device.Port.BaseStream.ReadExactly(new byte[8]);
        device.Port.BaseStream.Write([0, .. Frames.Of(1, 4, 2, 0x50, 0x42)]);
        CollectionAssert.AreEqual((byte[])[4, 2, 0x50, 0x42], await reply);
    }

    private static double ReferenceVolts(string port, string unit) =>
        (double)Workspace.Plugbuck("status", "--port", port, "--unit", unit, "--json").Expect(0).Json["reference_V"]!;
}
