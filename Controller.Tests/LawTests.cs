using Plugbuck.Controller.Law;
using Plugbuck.Controller.Tests.Support;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Tests;

[TestClass]
public class LawTests
{
    private const int One = SampleSettings.One;

    [TestMethod]
    public void VoltageDip_GivesThePapersOutput()
    {
        FakeBoard board = new();
        ControlLoop loop = LoopOn(board, SampleSettings.With());
        board.Show(49_000, 10_000);
        Cycle(loop);

        // u = 50 - 0.8 × 10 + 0.9 × 1 + 0.5 × 1 = 43.4 V, which is 888.8 of 2,048 steps at 100 V.
        Assert.AreEqual(889, board.DutySteps);
    }

    [TestMethod]
    public void HalfTheInputVoltage_DoublesTheDuty()
    {
        FakeBoard board = new();
        ControlLoop loop = LoopOn(board, SampleSettings.With());
        loop.Regulate(25_000, 25_000, 0);
        board.Show(25_000, 0);
        Cycle(loop);
        Assert.AreEqual(512, board.DutySteps);
        loop.SetInput(50_000, board.InputCode, int.MaxValue);
        Cycle(loop);
        Assert.AreEqual(1024, board.DutySteps);
    }

    [TestMethod]
    public void OutputBetweenTwoSteps_IsMetOnAverage()
    {
        FakeBoard board = new();
        ControlLoop loop = LoopOn(board, SampleSettings.With());
        loop.Regulate(50_000, 50_010, 0);
        board.Show(50_000, 0);
        int sum = 0;
        for (int cycle = 0; cycle < 1000; cycle++)
        {
            Cycle(loop);
            sum += board.DutySteps;
        }

        // 50.01 V is 1,024.2048 steps.
        Assert.AreEqual(1_024_205, sum);
    }

    [TestMethod]
    public void ReferenceChange_MovesTheFeedforward()
    {
        FakeBoard board = new();
        ControlLoop loop = LoopOn(board, SampleSettings.With(Setting.LoadMicrosiemens, 500_000, Setting.LoadMilliwatts, 200_000));
        loop.MoveReference(40_000);
        board.Show(40_000, 0);
        Cycle(loop);

        // I_L falls from 29 A to 25 A, so with r1 = 1 ohm u = 40 - 4 = 36 V.
        Assert.AreEqual(737, board.DutySteps);
    }

    [TestMethod]
    public void LongSaturation_LeavesTheLimitAtOnce()
    {
        FakeBoard board = new();
        ControlLoop loop = LoopOn(board, SampleSettings.With(Setting.MaxDutySteps, 1100));
        board.Show(49_000, 0);
        for (int cycle = 0; cycle < 2000; cycle++)
        {
            Cycle(loop);
        }

        Assert.AreEqual(1100, board.DutySteps);
        board.Show(50_100, 0);
        Cycle(loop);
        Assert.IsTrue(board.DutySteps < 1090);
    }

    [TestMethod]
    public void RandomGainsAndInputs_MatchTheLawInDoublesWithinOneStep()
    {
        SeededNumbers numbers = new(1);
        FakeBoard board = new();
        for (int trial = 0; trial < 30; trial++)
        {
            int[] settings = SampleSettings.With(
                Setting.CurrentGainQ20,
                numbers.Between(-One, 2 * One),
                Setting.ErrorGainQ20,
                numbers.Between(-2 * One, 2 * One),
                Setting.IntegralGainQ20,
                numbers.Between(0, One / 2),
                Setting.PastOutputGainQ20,
                numbers.Between(-One * 8 / 10, One * 8 / 10),
                Setting.PastErrorGainQ20,
                numbers.Between(-One, One),
                Setting.DroopQ20,
                trial % 2 * numbers.Between(0, One / 10));
            ControlLoop loop = LoopOn(board, settings);
            LawInDoubles expected = new(settings);
            for (int cycle = 0; cycle < 40; cycle++)
            {
                int millivolts = 20 * numbers.Between(2400, 2600);
                int milliamps = 40 * numbers.Between(-125, 125);
                board.Show(millivolts, milliamps);
                Cycle(loop);
                int gap = board.DutySteps - expected.DutySteps(millivolts / 1000.0, milliamps / 1000.0);
                Assert.IsTrue(gap >= -1 && gap <= 1);
            }
        }
    }

    [TestMethod]
    public void LargestGainsAndAnyCodes_SaturateOnTheRightSide()
    {
        const int Largest = 1 << 30;
        int[] settings = SampleSettings.With(
            Setting.CurrentGainQ20,
            Largest,
            Setting.ErrorGainQ20,
            Largest,
            Setting.IntegralGainQ20,
            Largest,
            Setting.PastErrorGainQ20,
            -Largest,
            Setting.PastOutputGainQ20,
            One - 1,
            Setting.DroopQ20,
            16 * One,
            Setting.LimiterGainQ20,
            Largest,
            Setting.CurrentLimitMilliamps,
            2_000_000,
            Setting.OverCurrentMilliamps,
            2_000_001,
            Setting.OverVoltageMillivolts,
            2_000_000);
        for (int knot = 0; knot < Calibration.KnotsPerChannel; knot++)
        {
            settings[Calibration.FirstKnot(Calibration.Current) + knot] = (knot - 16) << 17;
            settings[Calibration.FirstKnot(Calibration.Voltage) + knot] = knot << 16;
        }

        SettingsRules.Seal(settings);
        FakeBoard board = new();
        ControlLoop loop = LoopOn(board, settings);
        LawInDoubles expected = new(settings);
        SeededNumbers numbers = new(2);
        int healthy = 0;
        for (int code = 0; code < 4096; code++)
        {
            board.CurrentCode = code;
            board.VoltageCode = numbers.Between(0, 4095);
            if (loop.Step(0) == CycleOutcome.Healthy)
            {
                // Doubles cannot overflow here, so a wrapped integer would show as the opposite limit.
                healthy++;
                int gap = board.DutySteps - expected.DutySteps(0.512 * board.VoltageCode, 1.024 * (code - 2048));
                Assert.IsTrue(gap >= -1 && gap <= 1);
            }
        }

        Assert.IsTrue(healthy > 3600);
    }

    private static ControlLoop LoopOn(FakeBoard board, int[] settings)
    {
        Assert.AreEqual(SettingsRules.Valid, SettingsRules.FindOffender(settings));
        ControlLoop loop = new(board);
        loop.Configure(settings);
        loop.SetInput(100_000, board.InputCode, int.MaxValue);
        loop.SetCurrentLimits(settings[Setting.CurrentLimitMilliamps], settings[Setting.CurrentLimitMilliamps], 0, 0);
        loop.Regulate(50_000, 50_000, 0);
        return loop;
    }

    private static void Cycle(ControlLoop loop) => Assert.AreEqual((int)CycleOutcome.Healthy, (int)loop.Step(0));
}
