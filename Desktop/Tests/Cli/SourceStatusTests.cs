using System.Text.Json.Nodes;
using Plugbuck.Bench;
using Plugbuck.Cli.Output;
using Plugbuck.Controller;
using Plugbuck.Protocol.Modbus;

namespace Plugbuck.Tests.Cli;

[TestClass]
public class SourceStatusTests
{
    [TestMethod]
    [DataRow(0b00001, "at a limit now", false, false)]
    [DataRow(0b01001, "draws less to keep its input at the floor", true, false)]
    [DataRow(0b11001, "is tracking its greatest power", true, true)]
    [DataRow(0b01000, "has paused until there is power again", true, false)]
    public void LimitingUnit_BlamesItsSourceOrItsLimit_NeverBoth(int flags, string words, bool isSourceLimited, bool isTracking)
    {
        int[] registers = new int[InputRegister.StatusCount];
        (registers[InputRegister.State], registers[InputRegister.Flags]) = ((int)ConverterState.Running, flags);
        (registers[InputRegister.Limiting + 1], registers[InputRegister.PwmSteps + 1]) = (1, 2048);
        ConverterStatus status = new(registers);
        Assert.Contains(words, StatusSummary.Rows(status).Single(row => row[1].Contains("limit", StringComparison.Ordinal))[1]);
        JsonObject json = StatusSummary.ToJson(status);
        Assert.AreEqual((isSourceLimited, isTracking), ((bool)json["source_limited"]!, (bool)json["tracking"]!));
    }
}
