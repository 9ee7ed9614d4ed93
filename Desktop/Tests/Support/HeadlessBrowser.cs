using PuppeteerSharp;

namespace Plugbuck.Tests.Support;

/// <summary>Starts Chromium without a window, and without its own traffic to the network.</summary>
internal static class HeadlessBrowser
{
    // A guard against a hang, not a measure of speed.
    internal const int PatienceMilliseconds = 240_000;

    internal static Task<IBrowser> LaunchAsync(string executable)
    {
        string[] quiet =
        [
            "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
            "--disable-sync",
        ];
        return Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = executable,
            Headless = true,
            Timeout = PatienceMilliseconds,
            ProtocolTimeout = 2 * PatienceMilliseconds,
            Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
        });
    }
}
