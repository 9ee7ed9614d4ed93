using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Plugbuck.Tests.Support;

/// <summary>A real browser. It notes every error, and every request that leaves the page's own folder.</summary>
internal sealed class Chromium(IBrowser browser) : IAsyncDisposable
{
    internal const int PhoneWidth = 360;

    internal ConcurrentQueue<string> Complaints { get; } = [];

    internal static async Task<Chromium> LaunchAsync() =>
        new(await HeadlessBrowser.LaunchAsync(Tool.Require("chromium", "chromium-browser", "google-chrome")));

    /// <summary>Opens a file, or an address that ends in a slash.</summary>
    internal async Task<IPage> OpenAsync(string pathOrAddress, int width = 1200, bool scripts = true)
    {
        string address = new Uri(pathOrAddress).AbsoluteUri;
        IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = HeadlessBrowser.PatienceMilliseconds;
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
