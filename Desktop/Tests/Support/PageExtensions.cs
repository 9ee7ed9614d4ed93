using PuppeteerSharp;

namespace Plugbuck.Tests.Support;

internal static class PageExtensions
{
    internal static Task<int> CountAsync(this IPage page, string selector) =>
        page.EvaluateFunctionAsync<int>("selector => document.querySelectorAll(selector).length", selector);

    internal static Task<string> TextAsync(this IPage page, string selector) =>
        page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).innerText", selector);

    /// <summary>Waits until a script's expression holds. A failure shows what the page said.</summary>
    internal static async Task UntilAsync(this IPage page, string expression)
    {
        try
        {
            _ = await page.WaitForExpressionAsync(expression, new() { PollingInterval = 50 });
        }
        catch (WaitTaskTimeoutException)
        {
            Assert.Fail($"Never true: {expression}\n{await page.TextAsync("body")}");
        }
    }

    /// <summary>A space in the text stands for a no-break space too.</summary>
    internal static Task UntilTextAsync(this IPage page, string selector, string text) =>
        page.UntilAsync($"document.querySelector(`{selector}`)?.innerText.replaceAll('\u00a0', ' ').includes(`{text}`)");

    /// <summary>Clicks a button once it is enabled, and clear of the page's header.</summary>
    internal static async Task PressAsync(this IPage page, string selector)
    {
        await page.UntilAsync($"document.querySelector(`{selector}:enabled`)?.checkVisibility()");
        await page.EvaluateExpressionAsync($"document.querySelector(`{selector}`).scrollIntoView({{ block: 'center' }})");
        await page.ClickAsync(selector);
    }

    internal static async Task SubmitAsync(this IPage page, string form, string field, string value)
    {
        await page.UntilAsync($"document.querySelector(`{form}`)?.checkVisibility()");
        await page.TypeAsync($"{form} [name={field}]", value);
        await page.PressAsync($"{form} [type=submit]");
    }

    /// <summary>Presses a button that saves a file of this name, and returns its lines.</summary>
    internal static async Task<string[]> DownloadAsync(this IPage page, string selector, string path)
    {
        await page.Client.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = Path.GetDirectoryName(path) });
        await page.PressAsync(selector);
        Assert.IsTrue(SpinWait.SpinUntil(() => new FileInfo(path) is { Exists: true, Length: > 0 }, Tool.Patience));
        return await File.ReadAllLinesAsync(path);
    }

    /// <summary>The range that plotly.js draws on one axis of the page's nth plot.</summary>
    internal static Task<double[]> RangeAsync(this IPage page, int plot, string axis = "xaxis") =>
        page.EvaluateExpressionAsync<double[]>($"document.querySelectorAll('.plot')[{plot}].layout.{axis}.range");
}
