using System.Diagnostics;

namespace Plugbuck.Benchmarks;

/// <summary>Times whole processes in a temporary folder.</summary>
internal sealed class Stopwatched : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("plugbuck-benchmark-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    internal string PathOf(string name) => Path.Combine(_folder, name);

    internal double Seconds(string program, params string[] arguments) => Run(watchMemory: false, program, arguments).Seconds;

    internal (double Seconds, double PeakMegabytes) Run(bool watchMemory, string program, params string[] arguments)
    {
        // Neither program pays for freeing the other's, or its own, earlier output.
        Directory.CreateDirectory(PathOf("out")).Delete(recursive: true);
        File.Delete(PathOf("spice-trace.txt"));
        Stopwatch clock = Stopwatch.StartNew();
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = _folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        (Task<string> output, Task<string> error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        long peakBytes = 0;
        while (!process.WaitForExit(watchMemory ? 10 : Timeout.Infinite))
        {
            peakBytes = Math.Max(peakBytes, PeakBytesOf(process));
        }

        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peakBytes / 1e6)
            : throw new InvalidOperationException(output.Result + error.Result);
    }

    private static long PeakBytesOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
