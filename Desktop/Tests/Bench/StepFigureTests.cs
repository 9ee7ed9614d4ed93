using Plugbuck.Bench.Procedures;

namespace Plugbuck.Tests.Bench;

[TestClass]
public class StepFigureTests
{
    private const double PeriodSeconds = 1e-4;

    [TestMethod]
    public void FirstOrderLag_HasTheTextbookFigures()
    {
        const double LagSeconds = 4e-3;
        StepFigures figures = StepFigures.Of(Response(seconds => 1 - Math.Exp(-seconds / LagSeconds)))!;
        Assert.AreEqual(0, figures.Overshoot, 1e-6);
        Assert.AreEqual(LagSeconds * Math.Log(9), figures.RiseSeconds, 1e-5);
        Assert.AreEqual(LagSeconds * Math.Log(20), figures.SettlingSeconds!.Value, PeriodSeconds);
    }

    [TestMethod]
    [DataRow(0.2)]
    [DataRow(0.5)]
    [DataRow(0.7)]
    public void SecondOrderLag_OvershootsAsItsDampingSays(double damping)
    {
        double root = Math.Sqrt(1 - (damping * damping));
        StepFigures figures = StepFigures.Of(Response(seconds =>
            1 - (Math.Exp(-damping * 800 * seconds) * Math.Sin((root * 800 * seconds) + Math.Acos(damping)) / root)))!;
        Assert.AreEqual(Math.Exp(-Math.PI * damping / root), figures.Overshoot, 1e-3);
        Assert.IsLessThan((-Math.Log(0.05 * root) / (damping * 800)) + PeriodSeconds, figures.SettlingSeconds!.Value);
    }

    [TestMethod]
    public void Noise_IsNoOvershoot_AndWidensTheBand()
    {
        Random random = new(1);
        StepFigures figures = StepFigures.Of(Response(
            seconds => 1 - Math.Exp(-seconds / 4e-3) + (0.12 * (random.NextDouble() - 0.5)),
            noiseVariance: 4 * 0.12 * 0.12 / 12))!;
        Assert.AreEqual(0, figures.Overshoot);
        Assert.IsGreaterThan(0.06, figures.Band);
        Assert.IsLessThan(0.012, figures.SettlingSeconds!.Value);
    }

    [TestMethod]
    public void LastingRinging_NeverSettles_AndAFlatLineHasNoFigures()
    {
        Assert.IsNull(StepFigures.Of(Response(seconds => 1 - Math.Cos(3000 * seconds)))!.SettlingSeconds);
        Assert.IsNull(StepFigures.Of(Response(_ => 0)));
    }

    /// <summary>A step of 2 V.</summary>
    private static StepResponse Response(Func<double, double> shareAt, double noiseVariance = 0)
    {
        AveragedSignal volts = new(
            [.. Enumerable.Range(-StepResponse.PreTriggerCycles, 1024).Select(cycle => cycle < 0 ? 0 : 2 * shareAt(cycle * PeriodSeconds))],
            noiseVariance);
        return new(PeriodSeconds, 2, volts, volts, 24, 1);
    }
}
