using MathNet.Numerics.Statistics;
using Plugbuck.Simulator.Board;

namespace Plugbuck.Tests.Simulator;

[TestClass]
public class NoiseSourceTests
{
    [TestMethod]
    public void Gaussian_HasUnitVarianceAndItsTails()
    {
        NoiseSource noise = new(1);
        double[] samples = [.. Enumerable.Range(0, 2_000_000).Select(_ => noise.Gaussian())];
        Assert.AreEqual(0, samples.Mean(), 0.003);
        Assert.AreEqual(1, samples.StandardDeviation(), 0.003);

        // 6.33 in 100,000 lie beyond four standard deviations.
        Assert.AreEqual(127, samples.Count(sample => Math.Abs(sample) > 4), 35);
    }
}
