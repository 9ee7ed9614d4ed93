using System.Text.Json.Nodes;
using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios;
using Plugbuck.Simulator.Trials;

namespace Plugbuck.Cli.Output;

/// <summary>A unit's dip beside its floor, and what would make it smaller.</summary>
internal static class DipSummary
{
    internal static string ToText(DipAdvice advice)
    {
        DipTrial dip = advice.Dip;
        string text = Text.Of($"\nIn a simulated step from {100 * LoadStep.LightShare:0} to {100 * LoadStep.HeavyShare:0} % of its limit, ")
            + $"unit {Text.OneLine(advice.Unit.Name)} dips by {Volts(dip.DipVolts)}{(dip.Trips ? " and trips" : "")}.\n"
            + Text.Of($"That is {dip.TimesTheFloor:0.0} times the {Volts(dip.FloorVolts)} ")
            + "that an ideal controller at 20 kHz would reach.\n";
        if (advice.Bound is not { } bound)
        {
            return text;
        }

        return text + InWords(bound) + "\n" + (advice.Helps.Length == 0
            ? "None of the changes that were tried takes a tenth off the dip.\n"
            : "Each of these was tried, and is certified:\n"
                + TextTable.Of([["Dip", "With"], .. advice.Helps.Select(help => (string[])[Volts(help.DipVolts), help.Change])]));
    }

    internal static JsonNode ToJson(DipAdvice advice) => new JsonObject
    {
        ["unit"] = advice.Unit.Name,
        ["dip_V"] = Json.Number(advice.Dip.DipVolts),
        ["floor_V"] = Json.Number(advice.Dip.FloorVolts),
        ["trips"] = advice.Dip.Trips,
        ["bound"] = advice.Bound is { } bound ? Text.Hyphenated(bound) : null,
        ["helps"] = Json.Array(advice.Helps, help => new JsonObject { ["change"] = help.Change, ["dip_V"] = Json.Number(help.DipVolts) }),
    };

    private static string Volts(double volts) => volts >= 100 ? Text.Of($"{volts:0} V") : Text.Of($"{volts:G3} V");

    private static string InWords(DipBound bound) => bound switch
    {
        DipBound.Droop => "Most of it is the droop.",
        DipBound.Rate => "The rate bounds it: the dip is well under way before the duty can answer.",
        DipBound.PwmSteps => "The PWM bounds it: its steps are too coarse for a fast law. A lower pwm.frequency_Hz makes them finer.",
        DipBound.Noise => "The sensors' noise bounds it: a stronger law would pass too much of it to the output.",
        _ => "Passivity bounds it: behind a delay, a law can be stiffer than the bare filter only as far as ESR or a load damps it.",
    };
}
