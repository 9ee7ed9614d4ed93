using System.Globalization;
using System.Text.Json.Nodes;
using Plugbuck.Tests.Support;
using PuppeteerSharp;

namespace Plugbuck.Tests.Cli;

/// <summary>The panel in Chromium, in real time. They run alone, since a starved unit looks silent and takes no orders.</summary>
[TestClass]
[DoNotParallelize]
public class PanelBrowserTests
{
    private const string PlottedVolts = "(document.querySelector('#volts .plot').data[0]?.y ?? [])";
    private const string Recording = "document.querySelector('iframe').contentDocument";

    [TestMethod]
    [LongTest]
    public async Task Unit_StartsAndFollowsItsReference_ThenTripsAndShowsItsRecording()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        using RunningPanel panel = new(workspace, "--emulate", OneUnit(workspace, "off"));
        IPage page = await chromium.OpenAsync(panel.Address);
        await page.UntilTextAsync("#unit-1 .facts", "certified · not calibrated");
        await page.PressAsync("#unit-1 .start");
        await page.UntilAsync($"Math.abs({PlottedVolts}.at(-1) - 12) < 0.05");
        Assert.IsLessThan(0.5, await page.EvaluateExpressionAsync<double>($"{PlottedVolts}[0]"));

        await page.SubmitAsync("#unit-1 .reference", "reference_V", "10.5");
        await page.UntilAsync($"Math.abs({PlottedVolts}.at(-1) - 10.5) < 0.05");
        await page.SubmitAsync("#unit-1 .forward", "current_limit_A", "2.5");
        await page.UntilTextAsync("#unit-1 .forward", "Limit 2.5 A");
        JsonNode status = RunningPanel.StatusOf(panel.EmulatorPort, "1");
        Assert.AreEqual((10.5, 2.5), ((double)status["reference_V"]!, (double)status["current_limit_A"]!));

        await page.SubmitAsync("#load", "R_ohm", "0.01");
        await page.UntilTextAsync("#unit-1 .trip", "Likely");
        string cause = (string)RunningPanel.StatusOf(panel.EmulatorPort, "1")["fault"]!;
        Assert.Contains($"Tripped: {cause}", await page.TextAsync("#unit-1 .trip"));
        await page.PressAsync("#unit-1 .fetch");
        await page.UntilAsync($"{Recording}?.querySelectorAll('.plot .js-line').length === 3");
        Assert.Contains($"Tripped: {cause}", await page.EvaluateExpressionAsync<string>($"{Recording}.body.innerText"));
        double[] volts = await page.EvaluateExpressionAsync<double[]>($"{Recording}.querySelector('.plot').data[0].y");
        Assert.AreEqual(10.5, volts[..100].Average(), 0.05);
        Assert.IsLessThan(0.5, volts[^1]);

        await page.PressAsync("#unit-1 .clear");
        await page.UntilTextAsync("#unit-1 .state", "off");
        chromium.AssertNoComplaints();
    }

    [TestMethod]
    [LongTest]
    public async Task TypedLimits_MeanWhatAnEngineerMeans_AndAUnitAtItsLimitSaysSo()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        using RunningPanel panel = new(workspace, "--emulate", OneUnit(workspace, "steady"));
        IPage page = await chromium.OpenAsync(panel.Address);
        foreach ((string typed, string meant) in ((string, string)[])[("0,1", "0.1"), ("500m", "0.5"), ("0.25 A", "0.25")])
        {
            await page.SubmitAsync("#unit-1 .reverse", "reverse_limit_A", typed);
            await page.UntilTextAsync("#unit-1 .reverse", $"Reverse {meant} A");
        }

        Assert.AreEqual("running", await page.TextAsync("#unit-1 .state"));
        await page.SubmitAsync("#unit-1 .forward", "current_limit_A", "1");
        await page.UntilTextAsync("#unit-1 .state", "near limit");
        chromium.AssertNoComplaints();

        await page.SubmitAsync("#unit-1 .forward", "current_limit_A", "1x");
        await page.UntilTextAsync("#unit-1 .refusal", "the limit must be a number from 0 to 3 A, not '1x'");
    }

    [TestMethod]
    [LongTest]
    public async Task Sun_IsOfferedOnlyForAPanel_AndACloudShowsOnItsCard()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        using RunningPanel panel = new(workspace, "--emulate", workspace.Write("pair.toml", Sources.PairText(loadAmperes: 12)));
        IPage page = await chromium.OpenAsync(panel.Address);
        await page.UntilTextAsync("#unit-1 .sun", "Sun 100 %");
        await page.UntilTextAsync("#unit-2 .state", "running");
        Assert.AreEqual(1, await page.CountAsync(".sun:not([hidden])"));

        await page.SubmitAsync("#unit-1 .sun", "sun_percent", "30 %");
        await page.UntilTextAsync("#unit-1 .sun", "Sun 30 %");
        await page.UntilTextAsync("#unit-1 .state", "tracking");
        await page.UntilTextAsync("#unit-1 .source", "The source limits the unit");
        chromium.AssertNoComplaints();

        await page.SubmitAsync("#unit-1 .sun", "sun_percent", "200");
        await page.UntilTextAsync("#unit-1 .refusal", "the sun must be a number from 0 to 150 %, not '200'");
    }

    [TestMethod]
    [LongTest]
    public async Task LostLink_LeavesNoLiveValue_AndThePageComesBackWithTheEmulator()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        using Tool emulator = Tool.Plugbuck(workspace.Folder, "emulate", "starter", "--tcp", "0");
        string port = emulator.WaitForPort();
        using RunningPanel panel = new(workspace, "--port", port);
        IPage page = await chromium.OpenAsync(panel.Address);
        await page.UntilTextAsync("#link", "2 of 2 live");

        emulator.Kill();
        await page.UntilTextAsync("#alarm", "Link lost");
        await AssertStaleAsync();
        using Tool again = Tool.Plugbuck(workspace.Folder, "emulate", "starter", "--tcp", port.Split(':')[2]);
        await page.UntilTextAsync("#link", "2 of 2 live");
        await page.UntilAsync($"document.querySelector('#alarm').hidden && {PlottedVolts}.includes(null) && {PlottedVolts}.at(-1) > 47");
        await page.PressAsync("#unit-2 .stop");
        await page.UntilTextAsync("#unit-2 .state", "off");
        chromium.AssertNoComplaints();

        panel.Process.Kill();
        await page.UntilTextAsync("#alarm", "No contact");
        await AssertStaleAsync();
        await page.PressAsync("#stop-all");
        await page.UntilTextAsync("#alarm", "STOP ALL MAY NOT HAVE BEEN SENT");

        async Task AssertStaleAsync()
        {
            await page.UntilTextAsync("#link", "0 of 2 live");
            Assert.DoesNotMatchRegex(@"\d", await page.TextAsync("#unit-1 .readings"));
            Assert.Contains("Its output may be on", await page.TextAsync("#unit-1"));
        }
    }

    [TestMethod]
    [LongTest]
    public async Task OnAPhone_NamesStayText_AndStopAllIsAlwaysInView_ButClosingTheTabStopsNothing()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        using RunningPanel panel = new(workspace, "--emulate", ReportTests.AwkwardScenario(workspace));
        IPage first = await chromium.OpenAsync(panel.Address);
        await first.UntilTextAsync("#link", "3 of 3 live");
        await first.CloseAsync();
        Assert.AreEqual("running", (string?)RunningPanel.StatusOf(panel.EmulatorPort, "3")["state"]);

        IPage page = await chromium.OpenAsync(panel.Address, Chromium.PhoneWidth);
        await page.UntilTextAsync("#unit-1 .name", ReportTests.HtmlName);
        Assert.Contains("<script>", await page.TextAsync("#title"));
        Assert.AreEqual(0, await page.CountAsync("img, body script"));
        Assert.IsTrue(await page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        Assert.IsGreaterThan(900, await page.EvaluateExpressionAsync<double>("scrollTo(0, 1e6), scrollY"));
        BoundingBox stop = await (await page.QuerySelectorAsync("#stop-all")).BoundingBoxAsync();
        await page.Mouse.ClickAsync(stop.X + (stop.Width / 2), stop.Y + (stop.Height / 2));
        await page.UntilAsync("document.querySelectorAll('[data-state=off]').length === 3");
        chromium.AssertNoComplaints();
    }

    [TestMethod]
    [LongTest]
    public async Task PausedCharts_StandStill_AndAreSavedAsTheyStand()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        using RunningPanel panel = new(workspace, "--emulate", OneUnit(workspace, "steady"));
        IPage page = await chromium.OpenAsync(panel.Address);
        await page.UntilAsync($"{PlottedVolts}.length > 5");
        await page.PressAsync("#pause");
        double[] paused = await page.EvaluateExpressionAsync<double[]>(PlottedVolts);
        await page.PressAsync("#unit-1 .stop");
        await page.UntilTextAsync("#unit-1 .state", "off");
        CollectionAssert.AreEqual(paused, await page.EvaluateExpressionAsync<double[]>(PlottedVolts));

        string[] lines = await page.DownloadAsync("#save", workspace.PathOf("panel.csv"));
        Assert.AreEqual("time_utc,time_s,unit,voltage_V,current_A,input_V", lines[0]);
        CollectionAssert.AreEqual(
            paused,
            Array.ConvertAll(lines[1..], line => double.Parse(line.Split(',')[3], CultureInfo.InvariantCulture)));
        await page.PressAsync("#pause");
        await page.UntilAsync($"{PlottedVolts}.at(-1) < 6");
    }

    [TestMethod]
    [LongTest]
    public async Task Sharing_RestoresTheDroopedVoltage_AndAnUnpluggedUnitFeedsOnlyItsOwnLoad()
    {
        await using Chromium chromium = await Chromium.LaunchAsync();
        using Workspace workspace = new();
        string grid = File.ReadAllText(Repository.PathOf("scenarios/ordinary.toml")).Split("[[event]]")[0];
        using RunningPanel panel = new(workspace, "--emulate", workspace.Write("grid.toml", grid));
        IPage page = await chromium.OpenAsync(panel.Address);
        await page.UntilAsync($"{PlottedVolts}.at(-1) < 23.9");
        await page.PressAsync("#sharing");
        await page.UntilAsync($"Math.abs({PlottedVolts}.at(-1) - 24) < 0.02");
        await page.UntilTextAsync("#bus .jobs", "trims: +0.1");
        await page.PressAsync("#sharing");
        await page.UntilAsync($"{PlottedVolts}.at(-1) < 23.9");

        await page.SubmitAsync("#load", "R_ohm", "8");
        await page.UntilTextAsync("#present-load", "8 Ω");
        await page.PressAsync("#plug");
        await page.UntilTextAsync("#unit-1 .facts", "UNPLUGGED");
        await page.UntilAsync("Math.abs(parseFloat(document.querySelector('#unit-1 .amperes').innerText) - 24 / (8 + 0.144)) < 0.1");
        chromium.AssertNoComplaints();
    }

    private static string OneUnit(Workspace workspace, string start) => workspace.Write("one.toml", $$"""
        format = 1
        nominal_voltage_V = 12
        duration_s = 1
        start = "{{start}}"
        [[dgu]]
        name = "desk"
        board = "bench-12v"
        load = { Y_S = 0.1 }
        """);
}
