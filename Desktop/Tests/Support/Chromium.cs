using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Plugbuck.Tests.Support;

/// <summary>A real browser. It notes every error, and every request that leaves the page's own folder.</summary>
internal sealed class Chromium(IBrowser browser) : IAsyncDisposable
{
    internal const int PhoneWidth = 360;

    // A guard against a hang, not a measure of speed.
    private const int PatienceMilliseconds = 240_000;

    internal ConcurrentQueue<string> Complaints { get; } = [];

    internal static async Task<Chromium> LaunchAsync()
    {
        string[] quiet =
        [
            "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
            "--disable-sync",
        ];
        return new(await Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = Tool.Require("chromium", "chromium-browser", "google-chrome"),
            Headless = true,
            Timeout = PatienceMilliseconds,
            ProtocolTimeout = 2 * PatienceMilliseconds,
            Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
        }));
    }

    /// <summary>Opens a file, or an address that ends in a slash.</summary>
    internal async Task<IPage> OpenAsync(string pathOrAddress, int width = 1200, bool scripts = true)
    {
        string address = new Uri(pathOrAddress).AbsoluteUri;
        IPage page = await browser.NewPageAsync();
        (page.DefaultTimeout, page.DefaultNavigationTimeout) = (PatienceMilliseconds, PatienceMilliseconds);
        page.Console += (_, message) => Complaints.Enqueue(message.Message.Text);
        page.PageError += (_, error) => Complaints.Enqueue(error.Message);
        page.Request += (_, sent) =>
        {
            if (!sent.Request.Url.StartsWith(address, StringComparison.Ordinal))
            {
                Complaints.Enqueue(sent.Request.Url);
            }
        };
        await page.SetViewportAsync(new() { Width = width, Height = 900 });
        await page.SetJavaScriptEnabledAsync(scripts);
        _ = await page.GoToAsync(address, WaitUntilNavigation.Load);
        return page;
    }

    internal void AssertNoComplaints() => Assert.IsEmpty(Complaints, string.Join('\n', Complaints));

    public ValueTask DisposeAsync() => browser.DisposeAsync();
}
