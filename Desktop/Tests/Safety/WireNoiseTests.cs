using Plugbuck.Controller;
using Plugbuck.Controller.Tests.Support;
using Plugbuck.Scenarios.Model;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Safety;

/// <summary>Seeded noise on the Modbus wire of a unit in closed loop, on both engines.</summary>
[TestClass]
public class WireNoiseTests
{
    private const int Seeds = 6;

    // From docs/registers.md: 400 rounds to catch up and 32 to answer, of up to 10 periods each.
    private const int MostReplyPeriods = 4320;

    private static readonly byte[] Start = Frames.Request(1, 6, 0, 1);
    private static readonly byte[] Stop = Frames.Request(1, 6, 0, 2);

    [TestMethod]
    [DataRow(false, 420)]
    [DataRow(false, 1000)]
    [DataRow(true, 420)]
    [DataRow(true, 1000)]
    public void NoiseWhileSwitching_TripsNothingAndTheFirstStopGetsThrough(bool native, int hertz) => ForEachSeed(native, hertz, wire =>
    {
        wire.MakeNoise(bursts: 40);
        wire.Loop.AssertAllRunning();
        Assert.IsTrue(wire.Loop.Chip.Stage.Switching);
        Assert.AreEqual(0, wire.Loop.Chip.Firmware.Timing.Overruns);

        CollectionAssert.AreEqual(Stop, wire.Ask(Stop));
        wire.RunUntil(ConverterState.Off);
    });

    [TestMethod]
    [DataRow(false, 420)]
    [DataRow(false, 1000)]
    [DataRow(true, 420)]
    [DataRow(true, 1000)]
    public void NoiseAroundAStopAndAStart_TripsNothing(bool native, int hertz) => ForEachSeed(native, hertz, wire =>
    {
        wire.Command(UnitCommand.Stop);
        wire.MakeNoise(bursts: 15);
        wire.RunUntil(ConverterState.Off);
        wire.MakeNoiseUntilThePortIsReopened();

        // The stall must not pass for a slow chip: `configure` takes the rate from the longest slice.
        Assert.IsLessThan(1e6 / hertz, wire.Loop.Chip.Firmware.Timing.LongestSliceMicroseconds);
        wire.Command(UnitCommand.Start);
        wire.MakeNoise(bursts: 15);
        wire.RunUntil(ConverterState.Running);
        CollectionAssert.AreEqual(Start, wire.Ask(Start));
        wire.Loop.AssertAllRunning();
    });

    private static void ForEachSeed(bool native, int hertz, Action<Wire> play)
    {
        Unit unit = Grids.Board("bench-12v").Loaded(0.5).On(native ? Engine.Native : Engine.Managed);
        Timing timing = native ? unit.Timing with { SupervisionMicroseconds = 1_000_000 / hertz } : unit.Timing with { RateHertz = hertz };
        for (int seed = 1; seed <= Seeds; seed++)
        {
            Console.WriteLine($"seed {seed}");

            // Every other chip has time for only one slice in a period.
            double slicePeriods = seed % 2 == 0 ? 0.3 : 0.1;
            Unit timed = unit with { Timing = timing with { CycleSeconds = 0.55 / hertz, SliceSeconds = slicePeriods / hertz } };
            play(new(new(Grids.Lone(timed), seed: seed), new(seed + hertz), 1.0 / hertz));
        }
    }

    private sealed class Wire(ClosedLoop loop, Random random, double periodSeconds)
    {
        private readonly WireNoise _noise = new(random);

        internal ClosedLoop Loop => loop;

        internal void Command(UnitCommand command) => _ = loop.Run(1e-3, loop.Now with { Command = command });

        /// <summary>The pauses go from none to long enough for each burst to be judged by itself.</summary>
        internal void MakeNoise(int bursts)
        {
            for (int burst = 0; burst < bursts; burst++)
            {
                Send(_noise.NextBurst(), random.GetItems([0, 3, 30, 150], 1)[0] * random.NextDouble());
            }

            Wait(100);
        }

        internal void MakeNoiseUntilThePortIsReopened()
        {
            int reopenings = loop.Chip.Link.Reopenings;
            for (int burst = 0; loop.Chip.Link.Reopenings == reopenings; burst++)
            {
                Assert.IsLessThan(64, burst, "The port was never reopened.");
                Send([0xFF, 0xFF], 200);
            }

            Wait(50);
        }

        internal byte[] Ask(byte[] request)
        {
            List<byte> reply = [];
            loop.Chip.Link.Transmitted = (_, value) => reply.Add(value);
            Send(request, 0);
            for (int periods = 0; periods < MostReplyPeriods && reply.Count == 0; periods += 10)
            {
                Wait(10);
            }

            return [.. reply];
        }

        internal void RunUntil(ConverterState state)
        {
            for (double end = loop.Model.Seconds + 5; loop.Chip.Firmware.State != state && loop.Model.Seconds < end;)
            {
                Wait(10);
            }

            Assert.AreEqual(state, loop.Chip.Firmware.State, string.Join('\n', loop.Model.Log));
            Assert.IsEmpty(loop.Model.Log.Where(entry => entry.Cause is not null), string.Join('\n', loop.Model.Log));
        }

        private void Send(byte[] bytes, double pausePeriods) =>
            loop.Model.RunUntil(loop.Chip.Link.Deliver(bytes, loop.Model.Seconds) + (pausePeriods * periodSeconds));

        private void Wait(int periods) => loop.Model.RunUntil(loop.Model.Seconds + (periods * periodSeconds));
    }
}
