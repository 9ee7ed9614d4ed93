namespace Plugbuck.Cli.Reports;

internal static class Palette
{
    internal const string Ink = "#1d2430";
    internal const string Grey = "#8a93a0";

    /// <summary>The paper's five colours come first.</summary>
    private static readonly string[] Colours =
    [
        "#003db8", "#d95319", "#e0a010", "#7e2f8e", "#009c87", "#4dbeee", "#a2142f", "#6b8e23", "#e377c2", "#8c564b",
        "#17687a", "#f28e8e", "#9a86d6", "#3cb44b", "#b8a36b", "#5c6bc0", "#c2185b", "#66c2a5", "#795500", "#455a64",
    ];

    internal static string Of(int key) => Colours[key % Colours.Length];
}
