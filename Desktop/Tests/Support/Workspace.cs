using Plugbuck.Cli;

namespace Plugbuck.Tests.Support;

internal sealed record Outcome(int Status, string Out, string Error)
{
    internal System.Text.Json.Nodes.JsonNode Json => System.Text.Json.Nodes.JsonNode.Parse(Out)!;

    internal Outcome Expect(int status)
    {
        Assert.AreEqual(status, Status, Out + Error);
        return this;
    }
}

/// <summary>A temporary folder, and the plugbuck command run inside this process.</summary>
internal sealed class Workspace : IDisposable
{
    internal string Folder { get; } = Directory.CreateTempSubdirectory("plugbuck-test-").FullName;

    internal static Outcome Plugbuck(params string[] arguments) => Plugbuck(arguments, () => null, CancellationToken.None);

    internal static Outcome Plugbuck(string[] arguments, Func<string?> readLine, CancellationToken cancellation)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        return new(
            App.Run(arguments, new(output, error, readLine, IsInteractive: false, cancellation)),
            output.ToString(),
            error.ToString());
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    internal string PathOf(string name) => Path.Combine(Folder, name);

    internal string Write(string name, string content)
    {
        File.WriteAllText(PathOf(name), content);
        return PathOf(name);
    }

    internal Outcome Sim(params string[] arguments) => Plugbuck(["sim", .. arguments, "--out", Folder]);
}
