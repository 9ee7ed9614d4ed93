using Plugbuck.Scenarios;

namespace Plugbuck.Tests.Safety.Rules;

/// <summary>A resistance, a laboratory supply or a panel that has from 0.4 to 1.2 of what its unit is rated for.</summary>
/// <param name="Keys">Of the unit's table "source".</param>
/// <param name="IsTracked">True if the unit seeks its greatest power.</param>
internal sealed record WeakSource(string Keys, bool IsTracked)
{
    internal static WeakSource Of(Random random, double openVolts, double tripVolts, double ratedWatts)
    {
        (double floorVolts, double peakVolts) = (1.05 * tripVolts, 0.85 * openVolts);
        double watts = random.GetItems([0.4, 0.7, 1.2], 1)[0] * ratedWatts;
        double farads = random.GetItems([0.004, 0.012, 0.03], 1)[0] * ratedWatts / (openVolts * openVolts);
        double ohms = (openVolts - floorVolts) * floorVolts / watts;
        int kind = random.Next(6);
        string keys = kind switch
        {
            0 => Text.Of($"R_ohm = {ohms}, can_sink = {(random.Next(2) == 0 ? "true" : "false")}"),
            1 => Text.Of($"R_ohm = {ohms / 50}, current_limit_A = {watts / floorVolts}"),
            _ => Text.Of($"panel = {{ open_V = {openVolts}, short_A = {1.08 * watts / peakVolts}, ")
                + Text.Of($"peak_V = {peakVolts}, peak_A = {watts / peakVolts} }}"),
        };
        return new(Text.Of($"C_F = {farads}, {keys}"), kind >= 4);
    }
}
