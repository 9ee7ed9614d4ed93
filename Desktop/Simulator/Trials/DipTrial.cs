using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;

namespace Plugbuck.Simulator.Trials;

/// <summary>A unit's firmware through the <see cref="LoadStep"/>, on a load that gives no damping, and without noise.</summary>
/// <param name="DipVolts">From the level before the step; the mean over four instants of the control period.</param>
/// <param name="RecoverySeconds">Until the voltage stays within 1 %; the longest of those four.</param>
/// <param name="FloorVolts">The least dip that any controller at 20 kHz could reach.</param>
/// <param name="Trips">True if the unit does not live through the step.</param>
internal sealed record DipTrial(double DipVolts, double RecoverySeconds, double FloorVolts, bool Trips)
{
    private const int Instants = 4;
    private const double RecoveredShare = 0.01;
    private const double RestingSeconds = 0.03;

    internal double TimesTheFloor => DipVolts / FloorVolts;

    internal static double FloorVoltsOf(Unit unit) => LoadStep.Of(unit, unit.ReferenceVolts)
        .FloorVolts(unit.Filter, Math.Min(unit.Timing.PeriodSeconds, 1 / Timing.DefaultHertzOf(Engine.Native)));

    internal static DipTrial Of(Unit unit, LawGains gains)
    {
        unit = TrialRig.OnAStiffSource(TrialRig.Alone(unit));
        double apartSeconds = unit.Timing.PeriodSeconds / Instants;
        double lightVolts = unit.ReferenceVolts - (unit.Control.DroopOhms * LoadStep.LightShare * unit.CurrentLimitAmperes);
        (double DipVolts, double RecoverySeconds, bool Trips)[] steps =
            [.. Enumerable.Range(0, Instants).Select(instant => StepAfter(RestingSeconds + (instant * apartSeconds)))];
        return new(
            steps.Average(step => step.DipVolts),
            steps.Max(step => step.RecoverySeconds),
            FloorVoltsOf(unit),
            steps.Any(step => step.Trips));

        (double, double, bool) StepAfter(double seconds)
        {
            TrialRig rig = new(unit, gains, LoadStep.LightShare, noise: false);
            rig.Schedule(Drawing(LoadStep.LightShare));
            double beforeVolts = lightVolts + rig.Watch(seconds).MeanErrorVolts;
            (double lowestVolts, double lastOutSeconds) = (beforeVolts, seconds);
            rig.Schedule(Drawing(LoadStep.HeavyShare));
            rig.Run(LoadTrial.HoldSeconds(unit) / 2, (double now, Sensed values) =>
            {
                lowestVolts = Math.Min(lowestVolts, values.Volts);
                lastOutSeconds = Math.Abs(rig.ErrorVolts(values)) > RecoveredShare * unit.ReferenceVolts ? now : lastOutSeconds;
            });
            return (beforeVolts - lowestVolts, lastOutSeconds - seconds, rig.Trip is not null);
        }

        GridEvent Drawing(double share) => new(0, 0) { Load = new(0, share * unit.CurrentLimitAmperes, 0) };
    }
}
