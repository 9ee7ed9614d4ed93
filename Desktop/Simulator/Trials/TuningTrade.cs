using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;

namespace Plugbuck.Simulator.Trials;

/// <summary>What a value of control.tuning gives a unit: calculated noise, and a simulated small step from no load.</summary>
internal sealed record TuningTrade(Tuning Tuning, LawGains Gains, double RippleVolts, double DipVolts, double SettlingSeconds)
{
    internal const double StepShare = 0.1;

    internal static TuningTrade[] AllFor(Unit unit)
    {
        if (FirmwareSettings.WhyRefused(FirmwareSettings.For(unit, LawGains.IntegralOnly(1), certified: false)) is { } why)
        {
            throw new InputException($"{unit.Origin}: the firmware refuses this unit: {why}");
        }

        GainDesigner designer = new();
        return
        [
            .. ((Tuning[])[Tuning.Quiet, Tuning.Balanced, Tuning.Stiff]).AsParallel().AsOrdered()
                .Select(tuning => Of(unit with { Control = unit.Control with { Tuning = tuning, RippleVolts = null } }, designer)),
        ];
    }

    private static TuningTrade Of(Unit unit, GainDesigner designer)
    {
        LawGains gains = designer.Design(unit);
        TrialRig rig = new(TrialRig.Alone(unit), gains, 0, noise: false);
        List<(double Seconds, double Volts)> errors = [];
        rig.SetLoad(StepShare);
        rig.Run(LoadTrial.HoldSeconds(unit), (double seconds, Sensed now) => errors.Add((seconds, rig.ErrorVolts(now))));
        double dipVolts = -errors.Min(error => error.Volts);
        double bandVolts = Math.Max(dipVolts / 5, 2 * PwmSteps.StepVolts(unit));
        return new(
            unit.Control.Tuning,
            gains,
            new LoneUnitResponse(new(SampledStage.Of(unit), unit.LeastLoadSiemens), SampleNoise.Of(unit)).Of(gains).RippleVolts,
            dipVolts,
            errors.FindLast(error => Math.Abs(error.Volts) > bandVolts).Seconds);
    }
}
