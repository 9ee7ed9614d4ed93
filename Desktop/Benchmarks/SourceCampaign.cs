using System.Collections.Concurrent;
using Plugbuck.Tests.Support;

namespace Plugbuck.Benchmarks;

/// <summary>Counts the random stages on random sources that are certified, and those of them that then fail a trial.</summary>
internal static class SourceCampaign
{
    internal static int Run(int stages)
    {
        (string? Objection, string? Miss)[] results = new (string?, string?)[stages];
        _ = Parallel.ForEach(Partitioner.Create(0, stages, 1), range => results[range.Item1] = new SourcedStage(range.Item1).Run());
        foreach ((int seed, (string? objection, string? miss)) in results.Index().Where(entry => entry.Item != (null, null)))
        {
            Console.WriteLine($"{seed}: {objection ?? $"FALSE CERTIFICATE [{miss}]"}");
        }

        int falseCertificates = results.Count(result => result.Miss is not null);
        Console.WriteLine(
            $"{results.Count(result => result.Objection is null)} of {stages} random stages on random sources are certified, "
            + $"and {falseCertificates} of those fail the trial.");
        return falseCertificates == 0 ? 0 : 1;
    }
}
