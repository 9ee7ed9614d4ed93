namespace Plugbuck.Cli;

/// <summary>The files of the Browser folder, and plotly.js, as they were built into this program.</summary>
internal static class BrowserFiles
{
    internal static Stream? Open(string name) => typeof(BrowserFiles).Assembly.GetManifestResourceStream("browser/" + name);

    /// <summary>With the line ends that a browser sees, whatever the checkout had.</summary>
    internal static string Read(string name)
    {
        using StreamReader reader = new(Open(name) ?? throw new FileNotFoundException("This build lacks a file of its pages.", name));
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
