using System.Globalization;
using System.Text.RegularExpressions;

namespace Plugbuck.Scenarios.Files;

/// <summary>Numbers as engineers write them: "47u", "47 uH", "4k7", "20 %", "0.25 V/A". Units are spelt as in keys: mV_per_A.</summary>
internal static partial class Quantity
{
    private const string Per = "per_";

    private static readonly string[] Symbols = ["V", "A", "W", "H", "F", "S", "s", "Hz", "ohm", "m", "C", "K", "ppm", "periods", "codes"];

    /// <summary>The unit that a key ends in, such as H for L_H; empty for a pure number.</summary>
    internal static string UnitOf(string key)
    {
        string[] words = key.Split('_');
        int per = Array.IndexOf(words, "per");
        int last = per > 0 ? per - 1 : words.Length - 1;
        return string.Join('_', words[(last > 0 && Split(words[last]) is not null ? last : last + 1)..]);
    }

    /// <summary>A unit as people write it: mV/A for mV_per_A.</summary>
    internal static string Spelt(string unit) =>
        unit.Replace("_" + Per, "/", StringComparison.Ordinal).Replace(Per, "/", StringComparison.Ordinal);

    internal static bool StartsWithNumber(string text) => NumberAndSuffix().IsMatch(text.Trim());

    /// <summary>A value as TOML takes it.</summary>
    internal static string Digits(double value) =>
        Text.Of($"{value:G9}").Replace("E-0", "e-", StringComparison.Ordinal).Replace("E+", "e", StringComparison.Ordinal);

    /// <summary>For text that <see cref="Parse"/> refused.</summary>
    internal static string WhyNot(string text, string unit) =>
        text.Contains(',', StringComparison.Ordinal) ? "has a decimal comma; write a point, and no thousands separator"
        : unit.Length == 0 ? "must be a number without a unit"
        : StartsWithNumber(text) ? $"is in the wrong unit; it takes {Spelt(unit)}, with or without a prefix"
        : $"must be a number, in {Spelt(unit)}";

    /// <summary>The value in the given unit; null if the text is no number, or is in a unit of something else.</summary>
    internal static double? Parse(string text, string unit)
    {
        string plain = LetterForPoint().Replace(
            text.Trim().Replace('\u2212', '-').Replace(" 1/", " /", StringComparison.Ordinal), "$1.$3$2");
        if (NumberAndSuffix().Match(plain) is not { Success: true } match
            || DecadesBetween(string.Concat(match.Groups["suffix"].Value.Where(letter => !char.IsWhiteSpace(letter))), Spelt(unit))
                is not { } decades)
        {
            return null;
        }

        // Scaling the exponent, not the value, makes "47u" the very same double as 47e-6.
        decades += match.Groups["exponent"].Success ? int.Parse(match.Groups["exponent"].Value, CultureInfo.InvariantCulture) : 0;
        double value = double.Parse(Text.Of($"{match.Groups["digits"].Value}e{decades}"), CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : null;
    }

    private static int? DecadesBetween(string written, string wanted) => (written.Split('/'), wanted.Split('/')) switch
    {
        ([""], _) => 0,
        (["%"], [""]) => -2,
        (["%"], ["%"]) => 0,
        (["C" or "\u00b0C" or "\u2103" or "degC"], ["C"]) => 0,
        (_, ["C"]) => null,
        (["K"], ["K"]) => 0,

        // A prefix alone is ambiguous where the unit has one too: "1300m" in mV.
        ([string prefix], [string unit, ..]) when DecadesOf(prefix) is { } decades && Split(unit) is null or (0, _) => decades,
        ([string have], [string want]) => DecadesBetweenSymbols(have, want),
        ([string have, string havePer], [string want, string wantPer]) =>
            (want.Length == 0 ? DecadesOf(have) : DecadesBetweenSymbols(have, want)) - DecadesBetweenSymbols(havePer, wantPer),
        _ => null,
    };

    private static int? DecadesBetweenSymbols(string written, string wanted)
    {
        if (Split(wanted) is not var (wantedDecades, symbol))
        {
            return null;
        }

        // Only case tells siemens from seconds, metres from mega, and kelvins from kilo.
        StringComparison comparison = symbol is "s" or "S" or "m" or "K" ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        string[] spellings = symbol switch
        {
            "ohm" => ["ohm", "ohms", "\u03a9", "\u2126", "R"],
            "V" or "A" => [symbol, symbol + "DC"],
            "s" => ["s", "sec"],
            _ => [symbol],
        };
        return spellings.FirstOrDefault(spelling => written.EndsWith(spelling, comparison)) is { } found
            ? DecadesOf(written[..^found.Length]) - wantedDecades
            : null;
    }

    private static (int Decades, string Symbol)? Split(string unit) =>
        Symbols.Contains(unit) ? (0, unit)
        : unit.Length > 1 && DecadesOf(unit[..1]) is { } decades && Symbols.Contains(unit[1..]) ? (decades, unit[1..])
        : null;

    private static int? DecadesOf(string prefix) => prefix switch
    {
        "p" => -12,
        "n" => -9,
        "u" or "U" or "\u00b5" or "\u03bc" => -6,
        "m" => -3,
        "" => 0,
        "k" or "K" => 3,
        "M" or "Meg" or "meg" => 6,
        _ => null,
    };

    [GeneratedRegex(@"^(?<digits>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eE](?<exponent>[-+]?[0-9]{1,3}))?(?<suffix>[^0-9.,]*)$")]
    private static partial Regex NumberAndSuffix();

    [GeneratedRegex(@"^([0-9]+)([pnu\u00b5\u03bcmkKMRV])([0-9]+)")]
    private static partial Regex LetterForPoint();
}
