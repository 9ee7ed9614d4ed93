namespace Plugbuck.Bench.Procedures;

/// <summary>The usual figures of a voltage step. Shares are of the change that it ends at.</summary>
/// <param name="Overshoot">0 where noise alone explains the peak.</param>
/// <param name="RiseSeconds">From 10 to 90 %.</param>
/// <param name="SettlingSeconds">From the step until it stays in the band; null if the recording ends too soon to tell.</param>
/// <param name="Band">5 %, or wider where the noise is.</param>
internal sealed record StepFigures(double Overshoot, double RiseSeconds, double? SettlingSeconds, double Band)
{
    private const double UsualBand = 0.05;
    private const double NoiseDeviations = 4;
    private const double LeastFollowedShare = 0.1;

    /// <summary>Null if the voltage did not follow the step, as at a current limit.</summary>
    internal static StepFigures? Of(StepResponse response)
    {
        double final = response.Volts.Final;
        double noise = NoiseDeviations * Math.Sqrt(response.Volts.NoiseVariance) / final;
        if (final < LeastFollowedShare * response.StepVolts || noise >= 1)
        {
            return null;
        }

        double[] shares = [.. response.Volts.Values.Skip(StepResponse.PreTriggerCycles).Select(volts => volts / final)];
        (double peak, double band) = (shares.Max() - 1, Math.Max(UsualBand, noise));
        int lastOutside = Array.FindLastIndex(shares, share => Math.Abs(share - 1) > band);
        return new(
            peak > noise ? peak : 0,
            (CycleOfFirst(0.9) - CycleOfFirst(0.1)) * response.PeriodSeconds,
            lastOutside < shares.Length * 2 / 3 ? (lastOutside + 1) * response.PeriodSeconds : null,
            band);

        double CycleOfFirst(double level) => Array.FindIndex(shares, share => share >= level) is > 0 and var cycle
            ? cycle - ((shares[cycle] - level) / (shares[cycle] - shares[cycle - 1]))
            : 0;
    }
}
