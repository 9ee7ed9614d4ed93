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

    internal static Task UntilTextAsync(this IPage page, string selector, string text) =>
        page.UntilAsync($"document.querySelector(`{selector}`)?.innerText.includes(`{text}`)");

    /// <summary>The range that plotly.js draws on one axis of the page's nth plot.</summary>
    internal static Task<double[]> RangeAsync(this IPage page, int plot, string axis = "xaxis") =>
        page.EvaluateExpressionAsync<double[]>($"document.querySelectorAll('.plot')[{plot}].layout.{axis}.range");
}
