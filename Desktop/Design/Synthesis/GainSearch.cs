using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Model;

namespace Plugbuck.Design.Synthesis;

/// <summary>All that a design depends on. It holds one unit's data only, and equal briefs share one design.</summary>
/// <param name="Filter">As labelled.</param>
/// <param name="Tolerance">Of L and C.</param>
/// <param name="Timing">Rate and delay.</param>
/// <param name="DroopOhms">0 for none.</param>
/// <param name="CreditSiemens">The damping that the design may count on from the load; negative if it must supply some.</param>
/// <param name="Noise">On the samples.</param>
/// <param name="RippleVolts">The most that noise may move the voltage, rms.</param>
/// <param name="OutputNoiseVolts">The most that noise may move the bridge's output, rms.</param>
internal sealed record DesignBrief(
    Filter Filter,
    double Tolerance,
    Timing Timing,
    double DroopOhms,
    double CreditSiemens,
    SampleNoise Noise,
    double RippleVolts,
    double OutputNoiseVolts);

/// <summary>Starts from the best predictive laws, and refines all five gains for the fastest load step that stays passive and quiet.</summary>
internal sealed class GainSearch
{
    private const double Unusable = 1e6;
    private const double LargestPastOutputGain = 0.8;
    private const int Starts = 2;
    private const int Restarts = 3;
    private const int EvaluationsPerRestart = 350;

    private readonly DesignBrief _brief;
    private readonly PassivityScan _scan;
    private readonly LoneUnitResponse _response;
    private readonly double _spareSiemens;

    /// <param name="brief">What to design for.</param>
    /// <param name="spareSiemens">Passivity to keep in hand, for what the coarse scan misses.</param>
    internal GainSearch(DesignBrief brief, double spareSiemens)
    {
        _brief = brief;
        _spareSiemens = spareSiemens;
        _scan = PassivityScan.Coarse(brief.Filter, brief.Tolerance, brief.Timing, brief.DroopOhms);
        _response = new(brief.Filter, brief.CreditSiemens, brief.Timing, brief.DroopOhms, brief.Noise);
    }

    internal LawGains Run() => Candidates().OrderBy(Cost).Take(Starts).Select(Refine).MinBy(Cost)!;

    private IEnumerable<LawGains> Candidates()
    {
        Filter filter = _brief.Filter;
        double delaySeconds = _brief.Timing.DelayPeriods * _brief.Timing.PeriodSeconds;
        foreach (double addedDamping in (double[])[0, 0.03, 0.1, 0.3, 0.6, 1.2])
        {
            foreach (double speed in (double[])[0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.8])
            {
                LawGains law = PredictiveLaw.For(
                    filter,
                    filter.ResistanceOhms + (addedDamping * filter.ImpedanceOhms),
                    speed * filter.ResonanceRadiansPerSecond,
                    delaySeconds);
                yield return law;

                // Behind a delay the term kI L e costs passivity, so the law without it is tried too.
                yield return law with { B = -law.F };
            }
        }
    }

    private LawGains Refine(LawGains start)
    {
        (LawGains Gains, double Cost) best = (start, Cost(start));
        double ohms = _brief.Filter.ImpedanceOhms;
        IObjectiveFunction objective = ObjectiveFunction.Value(point =>
        {
            LawGains gains = new(point[0] * ohms, point[1], Math.Exp(point[2]), point[3], point[4]);
            double cost = Cost(gains);
            best = cost < best.Cost ? (gains, cost) : best;
            return cost;
        });
        for (int restart = 0; restart < Restarts; restart++)
        {
            LawGains from = best.Gains;
            double reach = (restart % 2 == 0 ? 0.2 : -0.2) / (1 + restart);
            try
            {
                _ = NelderMeadSimplex.Minimum(
                    objective,
                    Vector<double>.Build.Dense([from.AOhms / ohms, from.B, Math.Log(Math.Max(from.CPerSecond, 1e-3)), from.F, from.H]),
                    Vector<double>.Build.Dense([reach, -reach, 2 * reach, -reach, -reach]),
                    1e-5,
                    EvaluationsPerRestart);
            }
            catch (MaximumIterationsException)
            {
                // The budget is spent; the best point seen is kept above.
            }
        }

        return best.Gains;
    }

    private double Cost(LawGains gains)
    {
        (double weightedError, double rippleVolts, double outputNoiseVolts) = _response.Of(gains);
        if (!double.IsFinite(weightedError) || Math.Abs(gains.F) > LargestPastOutputGain)
        {
            return Unusable;
        }

        // A shortfall is judged against the damping that there is at the top of the band, where passivity is scarcest.
        Filter filter = _brief.Filter;
        double reactance = Math.PI / _brief.Timing.PeriodSeconds * filter.InductanceHenries;
        double scaleSiemens = Math.Max(
            Math.Abs(_brief.CreditSiemens),
            (filter.ResistanceOhms + (0.01 * filter.ImpedanceOhms)) / (reactance * reactance));
        double shortfall = (_spareSiemens - _brief.CreditSiemens - _scan.LeastSiemens(gains)) / scaleSiemens;
        double excess = Math.Max(0, (rippleVolts / _brief.RippleVolts) - 1) + Math.Max(0, (outputNoiseVolts / _brief.OutputNoiseVolts) - 1);
        return Math.Log(weightedError) + (20 * Math.Log(1 + Math.Max(0, shortfall))) + (10 * Math.Log(1 + excess));
    }
}
