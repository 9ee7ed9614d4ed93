using Plugbuck.Scenarios;
using Plugbuck.Tests.Safety.Rules;

namespace Plugbuck.Benchmarks;

/// <summary>The long form of the tests of the safety rules.</summary>
internal static class SafetyCampaign
{
    internal static int Run(int sequences)
    {
        (int Seed, Referee Referee, HashSet<string> Arrivals)[] runs =
        [
            .. from seed in Enumerable.Range(0, sequences).AsParallel().AsOrdered()
               let run = new RandomAbuse(seed)
               select (seed, run.Referee, run.StarvedArrivals),
        ];
        foreach ((string arrival, int count) in runs.SelectMany(run => run.Arrivals).Order(StringComparer.Ordinal).CountBy(each => each))
        {
            Console.WriteLine($"{count} meet {arrival}");
        }

        Console.WriteLine(Text.Of($"A source that is gone takes up to {runs.Max(run => run.Referee.PatienceUsed):0%} of its time to trip, ")
            + Text.Of($"and is pumped by up to {runs.Max(run => run.Referee.PumpingUsed):0%} of what is allowed."));
        (int Seed, Referee Referee, HashSet<string> Arrivals)[] broken = [.. runs.Where(run => run.Referee.Breaches.Count > 0)];
        Array.ForEach(broken, run => Console.WriteLine($"seed {run.Seed}: {string.Join("; ", run.Referee.Breaches.Values)}"));
        foreach (SafetyRule rule in Enum.GetValues<SafetyRule>())
        {
            Console.WriteLine($"{broken.Count(run => run.Referee.Breaches.ContainsKey(rule))} break {rule}");
        }

        Console.WriteLine($"{sequences - broken.Length} of {sequences} sequences break no rule.");
        return broken.Length == 0 ? 0 : 1;
    }
}
