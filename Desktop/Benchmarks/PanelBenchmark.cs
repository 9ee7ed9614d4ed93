using System.Diagnostics;
using Plugbuck.Tests.Support;
using PuppeteerSharp;

namespace Plugbuck.Benchmarks;

/// <summary>The paper's five units on the panel: how often each is refreshed in the page, and the memory of both ends.</summary>
internal static class PanelBenchmark
{
    private const string PlottedSeconds =
        "document.querySelector('#volts .plot').data.map(trace => trace.x.filter(seconds => seconds >= -60))";

    internal static async Task RunAsync(string tool, string chromium, int minutes)
    {
        using Process panel = Process.Start(new ProcessStartInfo(tool, ["panel", "--emulate", "paper"]) { RedirectStandardOutput = true })!;
        try
        {
            await using IBrowser browser = await HeadlessBrowser.LaunchAsync(chromium);
            IPage page = await browser.NewPageAsync();
            int answers = 0;
            page.Response += (_, _) => Interlocked.Increment(ref answers);
            _ = await page.GoToAsync(AddressOf(panel));
            Console.WriteLine("Minute  Units  Slowest unit  Longest gap  Page updates  Panel process  Page's heap  Page's nodes");
            for (int minute = 1; minute <= minutes; minute++)
            {
                await Task.Delay(TimeSpan.FromMinutes(1));
                await PrintAsync(minute, panel, page, Interlocked.Exchange(ref answers, 0) / 60.0);
            }
        }
        finally
        {
            panel.Kill();
        }
    }

    private static string AddressOf(Process panel)
    {
        while (panel.StandardOutput.ReadLine() is { } line)
        {
            if (line.Split(' ') is ["Open", string address])
            {
                return address;
            }
        }

        throw new InvalidOperationException("The panel printed no address.");
    }

    private static async Task PrintAsync(int minute, Process panel, IPage page, double updatesHertz)
    {
        double[][] units = await page.EvaluateExpressionAsync<double[][]>(PlottedSeconds);
        double gapSeconds = units.Max(seconds => seconds.Zip(seconds.Skip(1), (earlier, later) => later - earlier).Max());
        await page.Client.SendAsync("HeapProfiler.collectGarbage");
        Dictionary<string, decimal> metrics = await page.MetricsAsync();
        panel.Refresh();
        Console.WriteLine(
            $"{minute,6}  {units.Length,5}  {units.Min(seconds => seconds.Length) / 60.0,9:0.00} Hz  {gapSeconds,9:0.00} s  "
            + $"{updatesHertz,9:0.0} Hz  {panel.WorkingSet64 / 1e6,10:0.0} MB  {metrics["JSHeapUsedSize"] / 1e6m,8:0.0} MB  "
            + $"{metrics["Nodes"],12}");
    }
}
