using System.Globalization;
using System.Text;

namespace Plugbuck.Design;

/// <summary>Text for people that reads the same in every locale.</summary>
internal static class Text
{
    /// <summary>Formats with the invariant culture, which a program that hosts these libraries may not have set.</summary>
    internal static string Of(FormattableString text) => FormattableString.Invariant(text);

    /// <summary>Users' text on one line, with nothing that a terminal, a netlist or an SVG would act on.</summary>
    internal static string OneLine(string text)
    {
        StringBuilder line = new();
        foreach (char character in text)
        {
            _ = character switch
            {
                '\n' => line.Append("\\n"),
                < ' ' or (>= '\x7f' and <= '\x9f') or '\u2028' or '\u2029' or '\ufffe' or '\uffff' =>
                    line.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}"),
                _ => line.Append(character),
            };
        }

        return line.ToString();
    }

    /// <summary>"OverCurrent" as "over-current".</summary>
    internal static string Hyphenated(Enum value)
    {
        StringBuilder words = new();
        foreach (char character in value.ToString())
        {
            _ = words.Append(char.IsUpper(character) && words.Length > 0 ? "-" : "").Append(char.ToLowerInvariant(character));
        }

        return words.ToString();
    }

    /// <summary>The candidate that a mistyped word most likely meant.</summary>
    internal static string Nearest(string word, IEnumerable<string> candidates)
    {
        // A key typed without its unit is the commonest slip.
        Fastenshtein.Levenshtein typed = new(word.ToUpperInvariant());
        return candidates.MinBy(candidate =>
            candidate.StartsWith(word + "_", StringComparison.OrdinalIgnoreCase) ? 0
            : candidate.Length > 2 && word.StartsWith(candidate, StringComparison.OrdinalIgnoreCase) ? 2
            : typed.DistanceFrom(candidate.ToUpperInvariant()))!;
    }
}
