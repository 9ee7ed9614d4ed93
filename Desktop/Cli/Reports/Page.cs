using System.Text;

namespace Plugbuck.Cli.Reports;

/// <summary>
/// One self-contained HTML file. Its plots are fixed pictures until its scripts replace them. Every string that it takes is
/// escaped, except a figure's own SVG and JSON.
/// </summary>
internal sealed class Page
{
    private readonly StringBuilder _html = new();

    internal Page(string title, string method) => _html.Append(
        $"""
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; {ReportScripts.Policy}">
        <link rel="icon" href="data:,"><title>{Html.Escape(title)}</title><style>{BrowserFiles.Read("page.css")}</style></head>
        <body class="report"><h1>{Html.Prose(title)}</h1><p>{Html.Prose(method)}</p>

        """);

    internal string Finish()
    {
        ReportScripts.AppendTo(_html);
        return _html.Append("</body></html>\n").ToString();
    }

    internal void Verdict(bool good, string lines) =>
        Add($"<p class=\"{(good ? "good" : "bad")}\">{string.Join('\n', lines.Split('\n').Select(Html.Prose))}</p>");

    internal void Heading(string text) => Add($"<h2>{Html.Prose(text)}</h2>");

    internal void Paragraph(string text) => Add($"<p>{Html.Prose(text)}</p>");

    internal void Table(IEnumerable<string[]> rows, bool hasHeader = true)
    {
        Add("<div class=\"table\"><table>");
        foreach ((int index, string[] row) in rows.Index())
        {
            string tag = hasHeader && index == 0 ? "th" : "td";
            Add($"<tr>{string.Concat(row.Select(cell => $"<{tag}>{Html.Prose(cell)}</{tag}>"))}</tr>");
        }

        Add("</table></div>");
    }

    /// <summary>Figures under one legend, which names their keys in order.</summary>
    internal void Figures(IEnumerable<string> legend, params Figure[] figures)
    {
        Add("<section class=\"plots\"><p class=\"legend\">");
        foreach ((int key, string name) in legend.Index())
        {
            Add($"<label class=\"key\"><input type=\"checkbox\" disabled{(Chart.IsShownAtFirst(key) ? " checked" : "")}>"
                + $"<i style=\"background:{Palette.Of(key)}\"></i>{Html.Escape(name)}</label>");
        }

        Add("</p><div class=\"figures\">");
        foreach (Figure figure in figures)
        {
            _ = _html.Append("<figure><figcaption>").Append(Html.Prose(figure.Caption)).Append("</figcaption>").Append(figure.Svg);
            Add(figure.Json is null ? "</figure>" : $"<script type=\"application/json\">{figure.Json}</script></figure>");
        }

        Add("</div></section>");
    }

    private void Add(string html) => _html.Append(html).Append('\n');
}
