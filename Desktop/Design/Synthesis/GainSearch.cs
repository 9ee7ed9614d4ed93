using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios.Model;
using Complex = System.Numerics.Complex;

namespace Plugbuck.Design.Synthesis;

/// <summary>Searches for the gains that give a load step the least dip and a short tail, and stay passive and quiet.</summary>
internal sealed class GainSearch
{
    private const double Unusable = 1e6;
    private const double LargestPastOutputGain = 0.8;
    private const double LeastShareOfResistance = 0.1;
    private const double LargestRippleGain = 1.15;
    private const double IntegralOnlyShare = 0.8;

    private const int ScatteredLaws = 300;
    private const int Population = 30;
    private const int Generations = 80;

    private readonly DesignBrief _brief;
    private readonly PassivityScan _scan;
    private readonly LoneUnitResponse _response;
    private readonly DipModel _dip;
    private readonly Func<LawGains, Complex>[] _loopAtMainsRipple;

    internal GainSearch(DesignBrief brief)
    {
        LoneLoop loop = new(brief.Stage, brief.WeakestSiemens);
        (_brief, _scan, _response) = (brief, PassivityScan.Coarse(brief.Stage), new(loop, brief.Noise));
        _dip = brief.DipModel();
        _loopAtMainsRipple = [.. InputFeedforward.RippleHertz.Select(loop.GainAt)];
    }

    internal bool IsStable(LawGains gains) => double.IsFinite(_response.Of(gains).WeightedError);

    internal double DipVolts(LawGains gains) => _dip.VoltsWith(gains);

    /// <summary>The paper's law with the filter's own damping, a fifth slower than the fastest that is allowed.</summary>
    internal LawGains BestIntegralOnly()
    {
        // Faster than this, the delay alone would make it overshoot.
        double fastest = 0.4 / _brief.Stage.ReactionSeconds;
        double[] speeds = [.. Enumerable.Range(0, 60).Select(step => fastest * Math.Pow(0.87, step))];
        double slowest = Penalty(LawGains.IntegralOnly(speeds[^1]));
        double best = speeds.First(speed =>
            Penalty(LawGains.IntegralOnly(speed)) <= (slowest < Unusable ? slowest + 0.1 : 0) || speed == speeds[^1]);
        return LawGains.IntegralOnly(IntegralOnlyShare * (slowest < Unusable ? best : fastest / 10));
    }

    /// <summary>Searches all five gains.</summary>
    /// <param name="rival">A law to beat. Where the comparator leaves little room, the current may overshoot only as with this.</param>
    /// <param name="deepestVolts">No shorter tail excuses a deeper dip.</param>
    /// <param name="spareSiemens">Passivity to keep in hand, for what the coarse scan misses.</param>
    internal LawGains Refine(LawGains rival, double deepestVolts, double spareSiemens)
    {
        GainSpace space = new(_brief.Stage.Filter);
        double? highestRise = _brief.BearableRise is { } bearable ? Math.Max(bearable, _dip.RiseWith(rival)) : null;
        IEnumerable<LawGains> starts = Best(PredictiveLaws(), Population / 3).Append(rival);
        starts = starts.Concat(Best(space.Scattered(ScatteredLaws), Population - (Population / 3) - 1));
        return space.GainsAt(DifferentialEvolution.Minimum(
            starts.Select(space.PointOf),
            Generations,
            (point, toBeat) => Cost(space.GainsAt(point), toBeat)));

        IEnumerable<LawGains> Best(IEnumerable<LawGains> laws, int count) =>
            laws.OrderBy(gains => Cost(gains, double.PositiveInfinity)).Take(count);

        // The cheap terms come first, since most laws already lose by them.
        double Cost(LawGains gains, double toBeat)
        {
            if (gains.F > LargestPastOutputGain
                || gains.F < _brief.LeastPastOutputGain
                || gains.EquivalentDampingOhms(_brief.Stage.Filter) <= LeastShareOfResistance * _brief.Stage.Filter.ResistanceOhms)
            {
                return 2 * Unusable;
            }

            double dipVolts = DipVolts(gains);
            double cost = Math.Log(dipVolts) + (30 * Math.Log(Math.Max(1, dipVolts / deepestVolts)));
            cost += cost < toBeat ? ActivityPenalty(gains, spareSiemens) : 0;
            cost += cost < toBeat && highestRise is { } rise ? 10 * Math.Log(Math.Max(1, _dip.RiseWith(gains) / rise)) : 0;
            if (!(cost < toBeat))
            {
                return 2 * Unusable;
            }

            (double weightedError, double rippleVolts, double outputNoiseVolts) = _response.Of(gains);
            double tailPeriods = Math.Sqrt(weightedError) * _brief.Step.Amperes / dipVolts;
            return double.IsFinite(weightedError)
                ? cost + (_brief.TailWeight * Math.Log(1 + tailPeriods)) + NoisePenalty(gains, rippleVolts, outputNoiseVolts)
                : Unusable + cost;
        }
    }

    private IEnumerable<LawGains> PredictiveLaws()
    {
        Filter filter = _brief.Stage.Filter;
        double delaySeconds = _brief.Stage.DelayPeriods * _brief.Stage.PeriodSeconds;
        foreach (double addedDamping in (double[])[0, 0.01, 0.03, 0.1, 0.3, 0.6, 1.2])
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

    private double Penalty(LawGains gains) => _response.Of(gains) is var (error, ripple, outputNoise) && double.IsFinite(error)
        ? ActivityPenalty(gains, 0) + NoisePenalty(gains, ripple, outputNoise)
        : Unusable;

    /// <summary>0 for a law that is passive.</summary>
    private double ActivityPenalty(LawGains gains, double spareSiemens)
    {
        // A shortfall is judged against the damping that there is at the top of the band, where passivity is scarcest.
        Filter filter = _brief.Stage.Filter;
        double topRadiansPerSecond = Math.Max(Math.PI / _brief.Stage.PeriodSeconds, filter.ResonanceRadiansPerSecond);
        double reactance = topRadiansPerSecond * filter.InductanceHenries;
        double scaleSiemens = Math.Max(
            Math.Max(Math.Abs(_brief.CreditSiemens), -_brief.WeakestSiemens),
            (filter.ResistanceOhms + (0.01 * filter.ImpedanceOhms)) / (reactance * reactance));
        double wantedSiemens = spareSiemens - _brief.CreditSiemens;
        double shortfall = (wantedSiemens - _scan.LeastSiemens(gains, wantedSiemens)) / scaleSiemens;
        return 20 * Math.Log(1 + shortfall);
    }

    /// <summary>0 for a law that is quiet, and does not amplify a rectifier's ripple.</summary>
    private double NoisePenalty(LawGains gains, double rippleVolts, double outputNoiseVolts)
    {
        double excess = Over(rippleVolts / _brief.RippleVolts) + Over(outputNoiseVolts / _brief.OutputNoiseVolts)
            + Over(_loopAtMainsRipple.Max(loop => 1 / (1 + loop(gains)).Magnitude) / LargestRippleGain);
        return 10 * Math.Log(1 + excess);

        static double Over(double ratio) => Math.Max(0, ratio - 1);
    }
}
