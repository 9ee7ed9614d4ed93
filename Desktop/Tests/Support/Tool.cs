using System.Diagnostics;

namespace Plugbuck.Tests.Support;

/// <summary>A program outside this process. It is killed on disposal.</summary>
internal sealed class Tool : IDisposable
{
    // A guard against a hang, not a measure of speed.
    internal static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process _process;

    internal Tool(string folder, string program, params string[] arguments) =>
        _process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                RedirectStandardInput = true,
            })!;

    internal int Id => _process.Id;

    /// <summary>The path of a program. Without it the test is reported as skipped, or fails under CI.</summary>
    internal static string Require(params string[] names) => Found(OnPath(names).FirstOrDefault(), names[0]);

    /// <summary>Likewise, the first Python that has a module. The system's packages need not serve the first on the path.</summary>
    internal static string RequirePython(string module) =>
        Found(OnPath("python3").FirstOrDefault(python => Run(Path.GetTempPath(), python, "-c", $"import {module}").Status == 0), module);

    /// <summary>A serial cable between two pseudo-terminals, "host" and "device" in the workspace.</summary>
    internal static Tool Cable(Workspace workspace)
    {
        string[] ends = [$"pty,raw,echo=0,link={workspace.PathOf("host")}", $"pty,raw,echo=0,link={workspace.PathOf("device")}"];
        Tool cable = new(workspace.Folder, Require("socat"), ["-d", "-d", .. ends]);
        _ = cable.WaitFor("starting data transfer", onError: true);
        return cable;
    }

    /// <summary>The build under test, or the installed tool that PLUGBUCK_UNDER_TEST names.</summary>
    internal static Tool Plugbuck(string folder, params string[] arguments) =>
        Environment.GetEnvironmentVariable("PLUGBUCK_UNDER_TEST") is { } tool
            ? new(folder, tool, arguments)
            : new(folder, "dotnet", [Path.Combine(AppContext.BaseDirectory, "plugbuck.dll"), .. arguments]);

    internal static Outcome Run(string folder, string program, params string[] arguments)
    {
        using Tool tool = new(folder, program, arguments);
        return tool.Finish();
    }

    internal Outcome Finish()
    {
        _process.StandardInput.Close();
        (Task<string> output, Task<string> error) = (_process.StandardOutput.ReadToEndAsync(), _process.StandardError.ReadToEndAsync());
        Assert.IsTrue(_process.WaitForExit(Patience), "The program did not end.");
        return new(_process.ExitCode, output.Result, error.Result);
    }

    /// <summary>Reads on until a line holds the text, and returns that line.</summary>
    internal string WaitFor(string text, bool onError = false)
    {
        StreamReader reader = onError ? _process.StandardError : _process.StandardOutput;
        while (reader.ReadLineAsync().WaitAsync(Patience).Result is { } line)
        {
            if (line.Contains(text, StringComparison.Ordinal))
            {
                return line;
            }
        }

        throw new AssertFailedException($"The program ended before it printed '{text}': {_process.StandardError.ReadToEnd()}");
    }

    /// <summary>For an emulator: waits until it serves, and returns what to give as --port.</summary>
    internal string WaitForPort() => WaitFor("Listening on ").Split(' ')[2].TrimEnd(';');

    internal void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static IEnumerable<string> OnPath(params string[] names) =>
        Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .SelectMany(folder => names.Select(name => Path.Combine(folder, name)))
            .Where(File.Exists);

    private static string Found(string? path, string name)
    {
        if (path is null)
        {
            Assert.IsNull(Environment.GetEnvironmentVariable("CI"), $"CI must install {name}.");
            Assert.Inconclusive($"Skipped: {name} is not installed.");
        }

        return path;
    }
}
