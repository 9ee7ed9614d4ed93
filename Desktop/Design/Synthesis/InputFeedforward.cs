using System.Collections.Concurrent;
using System.Numerics;
using Plugbuck.Design.Analysis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Synthesis;

/// <summary>
/// Dividing by the input cancels its slow swings. Behind the delay it adds to fast ones, such as a rectifier's ripple, and it
/// can sustain a swing that the unit's own current makes on a source with impedance.
/// </summary>
/// <param name="Share">Of a swing, that the cycle corrects.</param>
/// <param name="JumpCodes">A larger swing is corrected whole.</param>
internal sealed record InputFeedforward(double Share, int JumpCodes)
{
    internal static readonly double[] RippleHertz = [100, 120];

    private const double LargestRippleGain = 1.05;

    // A share must leave the loop stable if it were this much larger.
    private const double SpareShare = 0.15;

    // A trial asks for one unit's settings dozens of times.
    private static readonly ConcurrentDictionary<(SourceCases, LawGains), double> StableShares = new();

    /// <summary>What a stiff source gets, as far as the stated one stays stable with it.</summary>
    internal static InputFeedforward For(Unit unit, LawGains gains)
    {
        double stableShare = unit.Source.IsStiff ? 1 : StableShares.GetOrAdd((SourceCases.Of(unit), gains), StableShare);

        // What passes a rectifier's ripple least would be slow to follow a panel, which has none.
        double wantedShare = unit.Source is { IsLimited: true, RippleVolts: 0 } ? 1 : ShareFor(SampledStage.Of(unit), gains);
        return new(Math.Min(wantedShare, stableShare), stableShare == 1 ? SettingValue.DefaultInputJumpCodes : Calibration.Codes);
    }

    private static double StableShare((SourceCases Cases, LawGains Gains) key)
    {
        SourceLoop[] loops = [.. key.Cases.Loops()];
        int stableTenths = Enumerable.Range(1, 10)
            .TakeWhile(tenths => loops.All(loop => loop.PolesWith(key.Gains, (tenths / 10.0) + SpareShare).AreStable))
            .Count();
        return stableTenths / 10.0;
    }

    /// <summary>The largest share of a swing that can be corrected without passing more ripple than a fixed duty would.</summary>
    private static double ShareFor(SampledStage stage, LawGains gains)
    {
        LoneLoop loop = new(stage, 0);
        (Complex Correction, double Sensitivity)[] ripples =
            [.. RippleHertz.Select(hertz => (Correction(2 * Math.PI * hertz), 1 / (1 + loop.GainAt(hertz)(gains)).Magnitude))];
        return Enumerable.Range(0, 11).Select(tenths => 1 - (tenths / 10.0)).MinBy(share =>
            Math.Max(LargestRippleGain, ripples.Max(ripple => (1 - (share * ripple.Correction)).Magnitude * ripple.Sensitivity)));

        Complex Correction(double radiansPerSecond)
        {
            double half = radiansPerSecond * stage.PeriodSeconds / 2;
            return Complex.FromPolarCoordinates(1, -half * (1 + (2 * stage.DelayPeriods))) * (Math.Sin(half) / half)
                / new Complex(1, radiansPerSecond * stage.LagSeconds);
        }
    }
}
