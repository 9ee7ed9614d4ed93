using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>The step that designs are judged by: the load rises at once from a tenth of the current limit to six tenths.</summary>
/// <param name="Amperes">Its size.</param>
/// <param name="SpareAmperes">From the light load to the limit.</param>
/// <param name="SpareVolts">From the bridge's output at the light load to its greatest.</param>
internal sealed record LoadStep(double Amperes, double SpareAmperes, double SpareVolts)
{
    internal const double LightShare = 0.1;
    internal const double HeavyShare = 0.6;

    internal static LoadStep Of(Unit unit, double outputVolts) => new(
        (HeavyShare - LightShare) * unit.CurrentLimitAmperes,
        (1 - LightShare) * unit.CurrentLimitAmperes,
        Math.Max(
            0,
            (unit.MaxDuty * unit.Source.Volts) - outputVolts - (LightShare * unit.CurrentLimitAmperes * unit.Filter.ResistanceOhms)));

    /// <summary>
    /// The least dip that any law could reach, passive or not: the duty stays as it was for one period, and is then at its
    /// greatest until the inductor carries the load.
    /// </summary>
    internal double FloorVolts(Filter filter, double periodSeconds)
    {
        const int StepsPerRadian = 2000;
        double lossPerSecond = (filter.ResistanceOhms + filter.EsrOhms) / filter.InductanceHenries;
        double stepSeconds = 1 / (StepsPerRadian * Math.Max(filter.ResonanceRadiansPerSecond, lossPerSecond));
        (double amperes, double capacitorVolts, double lowestVolts) = (0, 0, 0);
        for (int step = 0; amperes < Amperes && step < 100 * StepsPerRadian; step++)
        {
            double volts = capacitorVolts + (filter.EsrOhms * (amperes - Amperes));
            double bridgeVolts = SpareVolts * Math.Clamp(step + 1 - (periodSeconds / stepSeconds), 0, 1);
            amperes += stepSeconds * (bridgeVolts - (filter.ResistanceOhms * amperes) - volts) / filter.InductanceHenries;
            capacitorVolts += stepSeconds * (amperes - Amperes) / filter.CapacitanceFarads;
            lowestVolts = Math.Min(lowestVolts, volts);
        }

        return -lowestVolts;
    }
}
