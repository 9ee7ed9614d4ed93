using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Synthesis;

/// <summary>One brief's design: the search, and the repair that makes its result passive once it is rounded and closely scanned.</summary>
/// <param name="brief">What is asked for.</param>
/// <param name="quieter">The same stage's law for a quieter tuning, if there is one to beat.</param>
/// <param name="plainerDipVolts">The least dip of the plainer choices, which this design must not exceed.</param>
internal sealed class LawDesign(DesignBrief brief, LawGains? quieter, double plainerDipVolts)
{
    // Damping costs a little dip, and is worth it.
    private const double DipAllowance = 1.004;

    // A repair that deepens the dip by more is worth a second search.
    private const double CheapRepair = 1.03;

    private readonly PassivityScan _fine = PassivityScan.Fine(brief.Stage);
    private readonly GainSearch _search = new(brief);

    private double DeepestVolts => DipAllowance * plainerDipVolts;

    private LawGains Plain => field ??= Rounded(_search.BestIntegralOnly());

    internal LawGains Run()
    {
        // Where only the integrator acts, a louder one would take nothing off the dip, and stir the ringing.
        LawGains rival = quieter ?? Plain;
        if (brief.Stage.IsFast || (brief.HasCoarseSteps && IsPassive(Plain)))
        {
            return rival;
        }

        LawGains found = Repaired(_search.Refine(rival, DeepestVolts, spareSiemens: 0));
        bool isDeeper = _search.DipVolts(found) > DipAllowance * Math.Max(DeepestVolts, _search.DipVolts(rival));
        return (isDeeper || !IsPassive(found)) && IsPassive(rival) ? rival : found;
    }

    /// <summary>The search presses against its scan. A step back toward a law with room to spare repairs what that missed.</summary>
    private LawGains Repaired(LawGains best)
    {
        LawGains? cheap = FirstPassiveToward(Plain);
        if (cheap is not null && _search.DipVolts(cheap) < CheapRepair * _search.DipVolts(best))
        {
            return cheap;
        }

        double missedSiemens = brief.CreditSiemens + _fine.FindLeast(best).Siemens;
        LawGains? dear = FirstPassiveToward(_search.Refine(best, DeepestVolts, spareSiemens: Math.Max(0, -3 * missedSiemens)));
        return new[] { cheap, dear }.OfType<LawGains>().MinBy(_search.DipVolts) ?? Rounded(best);

        LawGains? FirstPassiveToward(LawGains safe) =>
            ((double[])[0, 0.01, 0.03, 0.1, 0.3, 1]).Select(fraction => Rounded(best.Toward(safe, fraction))).FirstOrDefault(IsPassive);
    }

    private LawGains Rounded(LawGains gains) => gains.Rounded(brief.Stage.PeriodSeconds);

    /// <summary>
    /// A load gives at least twice its credit and a constant-power one asks a tenth less, which may go to what the scan missed.
    /// </summary>
    private bool IsPassive(LawGains gains) =>
        _fine.FindLeast(gains).Siemens + (brief.CreditSiemens * (brief.CreditSiemens > 0 ? 1.5 : 0.92)) > 0 && _search.IsStable(gains);
}
