using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using Plugbuck.Design.Files;
using Plugbuck.Tests.Support;
using PuppeteerSharp;

namespace Plugbuck.Tests.Cli;

[TestClass]
public class ReportTests
{
    private const string HtmlName = "<img src=x onerror=alert(1)></svg>";
    private const string FormulaName = "=1+2,\"x\"";
    private const string NewlineName = "a\n.control\necho escaped\n.endc";

    [TestMethod]
    public async Task Reports_OpenInChromiumWithoutErrorsOrRequests()
    {
        string chromium = Tool.Require("chromium", "chromium-browser", "google-chrome");
        using Workspace workspace = new();
        _ = workspace.Sim(AwkwardScenario(workspace)).Expect(0);
        _ = Workspace.Plugbuck("sim", "--out", workspace.PathOf("paper")).Expect(0);
        _ = Workspace.Plugbuck("check", "--out", workspace.PathOf("check")).Expect(0);
        string[] quiet =
        [
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ];
        await using IBrowser browser = await Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Headless = true,
                Timeout = 120_000,
                Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
            });

        Assert.IsNotEmpty(
            (await Open(workspace.Write("control.html", "<img src=missing.png><script>fail()</script>"))).Complaints,
            "the probe must see faults");
        foreach ((string path, int plots) in new[] { ("paper/report.html", 9), ("check/report.html", 4), ("report.html", 5) })
        {
            (IPage page, List<string> complaints) = await Open(workspace.PathOf(path));
            Assert.IsEmpty(complaints, string.Join('\n', complaints));
            Assert.AreEqual(
                plots,
                await page.EvaluateExpressionAsync<int>(
                    "[...document.querySelectorAll('figure > svg')].filter(s => s.getBBox().width > 0).length"));
            Assert.AreEqual(0, await page.EvaluateExpressionAsync<int>("document.querySelectorAll('img, script').length"));
            Assert.AreEqual(
                path == "report.html",
                (await page.EvaluateExpressionAsync<string>("document.body.innerText")).Contains(HtmlName, StringComparison.Ordinal));
        }

        async Task<(IPage Page, List<string> Complaints)> Open(string path)
        {
            List<string> complaints = [];
            string address = new Uri(path).AbsoluteUri;
            IPage page = await browser.NewPageAsync();
            page.Console += (_, message) => complaints.Add(message.Message.Text);
            page.PageError += (_, error) => complaints.Add(error.Message);
            page.Request += (_, request) => complaints.AddRange(request.Request.Url == address ? [] : [request.Request.Url]);
            _ = await page.GoToAsync(address, WaitUntilNavigation.Networkidle0);
            return (page, complaints);
        }
    }

    [TestMethod]
    public void AwkwardNames_StayTextInTheTrace()
    {
        using Workspace workspace = new();
        _ = workspace.Sim(AwkwardScenario(workspace)).Expect(0);
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(workspace.PathOf("trace.csv"));
        CollectionAssert.AreEqual(
            new[] { "time_s", $"v_{HtmlName}_V", $"v_{FormulaName}_V", $"v_{NewlineName}_V" },
            reader.Header.ColNames.Take(4).ToArray());
        Assert.AreEqual(101, reader.Enumerate(row => row.ColCount).Count(columns => columns == 7));
    }

    [TestMethod]
    public void AwkwardNames_StayCommentsInTheNetlist()
    {
        string ngspice = Tool.Require("ngspice");
        using Workspace workspace = new();
        string netlist = Workspace.Plugbuck("export-spice", AwkwardScenario(workspace)).Expect(0).Out;
        Assert.IsTrue(
            netlist
                .Split('\n')
                .Skip(1)
                .Where(line => Regex.IsMatch(line, @"escaped|onerror|=1\+2"))
                .All(line => line.StartsWith("* Unit", StringComparison.Ordinal)));
        Assert.DoesNotContain(
            "escaped",
            Tool.Run(workspace.Folder, ngspice, "-b", workspace.Write("grid.cir", netlist)).Expect(0).Out.Split('\n'));
        Assert.AreEqual(50, Traces.Read(workspace.PathOf("spice-trace.txt"))[^1][3], 1e-4);
    }

    [TestMethod]
    public void LargeGrid_GetsASmallReportWithItsWorstUnitFirst()
    {
        using Workspace workspace = new();
        string worst = (string)
            workspace.Sim(workspace.Write("grid.toml", RandomGrids.PaperLike(2, 600, 0.4)), "--model", "ideal", "--json").Expect(0).Json[
                "units"
            ]!
                .AsArray()
                .MaxBy(unit => (double)unit!["largest_deviation_V"]!)!["name"]!;
        string html = File.ReadAllText(workspace.PathOf("report.html"));
        Assert.IsLessThan(300_000, html.Length);
        Assert.AreEqual(worst, Regex.Match(html, @"</i>unit (\d+)").Groups[1].Value);
    }

    [TestMethod]
    [DataRow("short-circuit", "over-current")]
    [DataRow("input-loss", "input-low")]
    [DataRow("sensor-fault", "voltage-sensor")]
    [DataRow("firmware-hang", "heartbeat-lost")]
    public void BuiltInFault_ShowsItsCauseInTableSummaryAndReport(string scenario, string cause)
    {
        using Workspace workspace = new();
        Assert.Contains(cause, workspace.Sim(scenario).Expect(1).Out);
        Assert.Contains(cause, File.ReadAllText(workspace.PathOf("summary.json")));
        Assert.Contains(cause, File.ReadAllText(workspace.PathOf("report.html")));
    }

    [TestMethod]
    public void NewFiles_AreCertifiedAndNeverOverwritten()
    {
        using Workspace workspace = new();
        string path = workspace.PathOf("mine.toml");
        _ = Workspace.Plugbuck("new", path).Expect(0);
        _ = workspace.Sim(path).Expect(0);
        Assert.Contains("already exists", Workspace.Plugbuck("new", path, "--from", "paper").Expect(2).Error);
        foreach (string scenario in SourceFile.BuiltIn("scenarios").Where(name => name != "paper"))
        {
            _ = Workspace.Plugbuck("check", scenario).Expect(0);
        }
    }

    private static string AwkwardScenario(Workspace workspace) => workspace.Write("awkward.toml", $"""
        format = 1
        title = "</title><script>alert(2)</script>\n.end"
        nominal_voltage_V = 50
        duration_s = 0.05
        [defaults]
        filter = {"{ R_ohm = 0.2, L_H = 1.8e-3, C_F = 2.2e-3 }"}
        control = {"{ r1_ohm = 1.0, kI_per_s = 500 }"}
        load.Y_S = 0.2
        [[dgu]]
        name = '{HtmlName}'
        [[dgu]]
        name = '{FormulaName}'
        [[dgu]]
        name = '''{NewlineName}'''
        """);
}
