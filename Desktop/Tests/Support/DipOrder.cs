using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Trials;

namespace Plugbuck.Tests.Support;

/// <summary>One stage's simulated dips for each engine and tuning. The benchmarks share this file.</summary>
internal sealed record DipOrder(DipTrial Managed, DipTrial ManagedStiff, DipTrial Native, DipTrial NativeStiff, double ManagedStepVolts)
{
    /// <summary>The most by which a choice that promises more dips deeper than a plainer one; 1 if by nothing.</summary>
    internal double WorstRatio => Pairs.Max(pair => pair.Dearer.DipVolts / pair.Plainer.DipVolts);

    /// <summary>The dither of the managed engine's coarse PWM moves its dip by chance, by up to about a step.</summary>
    internal bool HoldsBeyondDither =>
        NativeStiff.DipVolts <= 1.02 * Native.DipVolts
        && Pairs.All(pair => pair.Dearer.DipVolts <= (1.02 * pair.Plainer.DipVolts) + ManagedStepVolts);

    private (DipTrial Dearer, DipTrial Plainer)[] Pairs =>
        [(ManagedStiff, Managed), (NativeStiff, Native), (Native, Managed), (NativeStiff, Managed)];

    internal static DipOrder Of(Stage stage, GainDesigner designer)
    {
        (Unit managed, Unit native) = (StageTrial.At1Kilohertz.UnitOf(stage), StageTrial.Native.UnitOf(stage));
        return new(
            DipOf(managed),
            DipOf(managed.Tuned(Tuning.Stiff)),
            DipOf(native),
            DipOf(native.Tuned(Tuning.Stiff)),
            PwmSteps.StepVolts(managed));

        DipTrial DipOf(Unit unit) => DipTrial.Of(unit, designer.Design(unit));
    }
}
