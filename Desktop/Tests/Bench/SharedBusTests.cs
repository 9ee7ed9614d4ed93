using Plugbuck.Bench.Link;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Bench;

[TestClass]
public class SharedBusTests
{
    [TestMethod]
    [DataRow(150e-6, 0.015)]
    [DataRow(350e-6, 0.015)]
    [DataRow(350e-6, 0.05)]
    public void RequestAmidAnotherUnitsPolling_IsNeverLost(double sliceSeconds, double pollSeconds)
    {
        ClosedLoop loop = new(Grids.Lone(Grids.PaperUnit.WithSlices(sliceSeconds)));
        Random random = new(1);
        for (int trial = 0; trial < 50; trial++)
        {
            for (int poll = 0; poll < 20; poll++)
            {
                byte[] readings = random.GetItems<byte>([0, 0, 0, 1, 3, 6, 16, 200], 96);
                loop.Model.RunUntil(loop.Model.Seconds + pollSeconds - 0.015);
                Send([4, 0, 0, 0, 48], unit: 2);
                Send([4, 96, .. readings], unit: 2);
            }

            Send(trial % 2 == 0 ? [6, 0, 1, .. Framing.Word(4950 + trial)] : [16, 0, 1, 0, 1, 2, .. Framing.Word(4950 + trial)], unit: 1);
            loop.Model.RunUntil(loop.Model.Seconds + 0.2);
            Assert.AreEqual(49_500 + (10 * trial), loop.Chip.Firmware.Sequencer.TargetMillivolts);
        }

        void Send(byte[] message, int unit) =>
            loop.Model.RunUntil(loop.Chip.Link.Deliver(Framing.Rtu(unit, message), loop.Model.Seconds) + 1.75e-3);
    }
}
