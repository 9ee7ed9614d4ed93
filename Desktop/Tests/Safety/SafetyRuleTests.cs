using Plugbuck.Tests.Safety.Rules;

namespace Plugbuck.Tests.Safety;

/// <summary>The rules of docs/safety.md, on random sequences. The benchmarks run many more.</summary>
[TestClass]
public class SafetyRuleTests
{
    [TestMethod]
    public void RandomSequences_BreakNoRule()
    {
        RandomAbuse[] runs = [.. Enumerable.Range(0, 150).AsParallel().Select(seed => new RandomAbuse(seed))];
        Assert.AreEqual("", string.Join("\n\n", runs.Where(run => run.Referee.Breaches.Count > 0).Select(run => run.Story)));

        // A campaign that left a state out, or never switched on, would pass whatever the firmware did.
        CollectionAssert.AreEquivalent(
            (string[])["Off", "SelfTest", "SoftStart", "Running", "Resting", "Paused", "Trickling", "Stopping", "Fault", "WaitingToRetry"],
            runs.SelectMany(run => run.StatesHit).Distinct().ToArray());
        Assert.IsGreaterThan(runs.Length / 2, runs.Sum(run => run.Referee.Enables));
        Assert.Contains(run => run.RetriedTheComparator, runs);
    }

    [TestMethod]
    public void RandomSequences_BringEveryReasonToStayOff_IntoAPauseAndIntoATrickle()
    {
        HashSet<string> missing =
        [
            .. from state in (string[])[RandomAbuse.Paused, RandomAbuse.Trickling]
               from arrival in (string[])["stop", "emergency stop", "link timeout", "sensor fault"]
               select $"{state}: {arrival}",
        ];
        foreach (int seed in Enumerable.Range(0, 1000).Where(RandomRig.IsCharger).TakeWhile(_ => missing.Count > 0))
        {
            RandomAbuse run = new(seed);
            Assert.IsEmpty(run.Referee.Breaches, run.Story);
            missing.ExceptWith(run.StarvedArrivals);
        }

        Assert.AreEqual("", string.Join(", ", missing));
    }

    [TestMethod]
    public void CeilingThatWasLifted_ComesDownFromTheGreatestDuty()
    {
        // The source sags under the floor and sinks. A jump back to the old ceiling would drive 10 A into it from the battery.
        Assert.IsEmpty(new RandomAbuse(710).Referee.Breaches);
    }
}
