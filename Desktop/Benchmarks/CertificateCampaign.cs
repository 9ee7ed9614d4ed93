using Plugbuck.Tests.Support;

namespace Plugbuck.Benchmarks;

/// <summary>The long form of the tests' attempt to prove the certificate wrong.</summary>
internal static class CertificateCampaign
{
    internal static bool Run(int grids)
    {
        MathNet.Numerics.Control.UseSingleThread();
        CertificateTrial trial = new(designs: 150);
        Console.WriteLine($"Pool: {trial.Certified.Length} certified units, {trial.Declined.Length} declined");
        int[] unstable = [.. Enumerable.Range(0, grids).AsParallel().Where(seed => !trial.IsStable(seed))];
        Console.WriteLine($"Grids of certified units: {grids}, unstable: {unstable.Length} {string.Join(' ', unstable)}");
        int declined = grids / 10;
        int stable = Enumerable.Range(grids, declined).AsParallel().Count(seed => trial.IsStable(seed, withDeclined: true));
        Console.WriteLine($"Grids with declined units: {declined}, stable all the same: {stable}");
        return unstable.Length == 0;
    }
}
