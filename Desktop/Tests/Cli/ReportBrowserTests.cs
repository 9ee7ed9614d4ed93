using System.Globalization;
using Plugbuck.Tests.Support;
using PuppeteerSharp;

namespace Plugbuck.Tests.Cli;

[TestClass]
public class ReportBrowserTests
{
    /// <summary>Counts the numbers, with their units, whose text lies on more than one line.</summary>
    private const string BrokenNumbers = """
        (() => {
          let broken = 0;
          for (const block of document.querySelectorAll('h1, h2, td, body > p')) {
            const letters = [];
            for (const walk = document.createTreeWalker(block, NodeFilter.SHOW_TEXT); walk.nextNode();)
              for (let at = 0; at < walk.currentNode.length; at++) letters.push([walk.currentNode, at]);
            for (const found of block.textContent.matchAll(/-?\d+(\.\d+)?( (m?[VAs]|%|Hz|ohm)(?!\w))?/g)) {
              const [range, [node, at]] = [new Range(), letters[found.index + found[0].length - 1]];
              range.setStart(...letters[found.index]);
              range.setEnd(node, at + 1);
              broken += new Set([...range.getClientRects()].map(box => Math.round(box.top))).size > 1;
            }
          }
          return broken;
        })()
        """;

    [TestMethod]
    public async Task Reports_ShowTheirPlotsWithAndWithoutScripts_AndFitAPhone()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        _ = workspace.Sim(ReportTests.AwkwardScenario(workspace)).Expect(0);
        _ = Workspace.Plugbuck("sim", "--out", workspace.PathOf("paper")).Expect(0);
        _ = Workspace.Plugbuck("check", "--out", workspace.PathOf("check")).Expect(0);
        _ = await chromium.OpenAsync(workspace.Write("control.html", "<img src=missing.png><script>fail()</script>"));
        Assert.IsNotEmpty(chromium.Complaints, "the probe must see faults");
        chromium.Complaints.Clear();

        (string Path, int Charts, int Diagrams)[] reports =
            [("paper/report.html", 8, 1), ("check/report.html", 4, 0), ("report.html", 4, 1)];
        foreach ((string path, int charts, int diagrams) in reports)
        {
            IPage still = await chromium.OpenAsync(workspace.PathOf(path), scripts: false);
            Assert.AreEqual(charts, await still.CountAsync("figure > svg:has(svg polyline)"));
            Assert.AreEqual(0, await still.CountAsync(".plot"));

            IPage page = await chromium.OpenAsync(workspace.PathOf(path), Chromium.PhoneWidth);
            Assert.AreEqual(charts, await page.CountAsync(".plot:has(.js-line)"));
            Assert.AreEqual(diagrams, await page.CountAsync("figure > svg"));
            Assert.AreEqual(0, await page.CountAsync("img"));
            Assert.AreEqual(path == "report.html", (await page.TextAsync("body")).Contains(ReportTests.HtmlName, StringComparison.Ordinal));
            Assert.AreEqual(0, await page.EvaluateExpressionAsync<int>(BrokenNumbers));
            Assert.IsTrue(await page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        }

        chromium.AssertNoComplaints();
    }

    [TestMethod]
    public async Task LimitOfOneUnit_CarriesItsName_AsText()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        string scenario = File.ReadAllText(ReportTests.AwkwardScenario(workspace))
            .Replace($"'{ReportTests.HtmlName}'", "'<b>a</b>&amp;'\ncurrent_limit_A = 40", StringComparison.Ordinal);
        _ = workspace.Sim(workspace.Write("limits.toml", scenario)).Expect(0);
        IPage page = await chromium.OpenAsync(workspace.PathOf("report.html"));
        await page.ClickAsync(".toolbar input");

        await page.UntilTextAsync("figure:nth-child(2) .plot", "current limit of unit <b>a</b>&amp;");
        Assert.DoesNotContain(" of ", await page.TextAsync(".plot"), "the voltage trips are the same for all");
        chromium.AssertNoComplaints();
    }

    [TestMethod]
    public async Task Report_ZoomsItsLinkedAxesTogether_AndIsReadWithCursorsInTheChosenUnit()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        _ = workspace.Sim("paper").Expect(0);
        IPage page = await chromium.OpenAsync(workspace.PathOf("report.html"));
        await page.EvaluateExpressionAsync("document.querySelector('.plot').scrollIntoView({ block: 'center' })");
        BoundingBox area = await (await page.QuerySelectorAsync(".plot .nsewdrag")).BoundingBoxAsync();
        decimal middle = area.Y + (area.Height / 2);
        double[] closeUp = await page.RangeAsync(3);

        // The run lasts 4 s, so this is from 1 s to 3 s.
        await page.Mouse.MoveAsync(area.X + (area.Width / 4), middle);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(area.X + (3 * area.Width / 4), middle, new() { Steps = 5 });
        await page.Mouse.UpAsync();
        await page.UntilAsync("document.querySelectorAll('.plot')[1].layout.xaxis.range[0] > 0.5");
        foreach (int plot in (int[])[0, 1, 2, 7])
        {
            Assert.AreEqual(1, (await page.RangeAsync(plot))[0], 0.02);
            Assert.AreEqual(3, (await page.RangeAsync(plot))[1], 0.02);
        }

        CollectionAssert.AreEqual(closeUp, await page.RangeAsync(3));
        await page.Mouse.ClickAsync(area.X + (area.Width / 4), middle);
        await page.Mouse.ClickAsync(area.X + (3 * area.Width / 4), middle);
        await page.UntilTextAsync(".readout", "B − A");
        Assert.AreEqual(1, await ReadoutAsync(row: 1, column: 3), 0.02);
        Assert.AreEqual(50, await ReadoutAsync(row: 2, column: 1), 0.1, "the paper's reference of unit 1");

        _ = await page.SelectAsync("select[aria-label$=' V']", "mV");
        Assert.AreEqual(50_000, await ReadoutAsync(row: 2, column: 1), 100);
        _ = await page.SelectAsync("select[aria-label$=' V']", "% of nominal");
        Assert.AreEqual(100, await ReadoutAsync(row: 2, column: 1), 0.2);
        await page.ClickAsync(".legend input");
        Assert.DoesNotContain("unit 1", await page.TextAsync(".readout"));

        Assert.Contains("over-voltage trip 115", await page.TextAsync("figure .note"));
        await page.ClickAsync(".toolbar input");
        await page.UntilAsync("document.querySelector('.plot').textContent.includes('over-voltage trip')");
        await page.ClickAsync("[aria-label='Reset']");
        await page.ClickAsync("[aria-label='Zoom in']");
        Assert.AreEqual(1, (await page.RangeAsync(1))[0], 0.02);
        chromium.AssertNoComplaints();

        async Task<double> ReadoutAsync(int row, int column) => double.Parse(
            (await page.TextAsync($".readout tr:nth-child({row + 1}) td:nth-child({column + 1})")).Split('\u00a0')[0],
            CultureInfo.InvariantCulture);
    }
}
