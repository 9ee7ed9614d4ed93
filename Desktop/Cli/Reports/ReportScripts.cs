using System.Security.Cryptography;
using System.Text;

namespace Plugbuck.Cli.Reports;

/// <summary>The scripts that a report carries inside it, and the policy that lets no other run.</summary>
internal static class ReportScripts
{
    /// <summary>Each stands after those that it imports, since they are joined into one module.</summary>
    private static readonly string[] Modules =
        ["dom.js", "scales.js", "ranges.js", "overlays.js", "readout.js", "plot.js", "plot-set.js", "report.js"];

    private static readonly string Library = BrowserFiles.Read("plotly.js");

    private static readonly string Own = string.Join(
        '\n',
        Modules
            .SelectMany(name => BrowserFiles.Read(name).Split('\n'))
            .Where(line => !line.StartsWith("import ", StringComparison.Ordinal)));

    internal static string Policy { get; } = $"script-src '{HashOf(Library)}' '{HashOf(Own)}'";

    internal static void AppendTo(StringBuilder html) =>
        html.Append("<script>").Append(Library).Append("</script>\n<script type=\"module\">").Append(Own).Append("</script>\n");

    private static string HashOf(string script) => "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
}
