using System.Diagnostics;
using Plugbuck.Design;
using Plugbuck.Design.Synthesis;

namespace Plugbuck.Benchmarks;

/// <summary>The time to design one unit. The first run counts too, since a user's run is always a first one.</summary>
internal static class DesignBenchmark
{
    internal static void Run()
    {
        foreach (
            (string source, double hertz) in new[]
            {
                ("paper", 1000.0),
                ("paper", 500),
                ("paper", 20_000),
                ("bench-12v", 1000),
                ("esp32-50v", 1000),
            })
        {
            double[] seconds = [.. Enumerable.Range(0, 5).Select(_ => Time(Scenario.Load(source).WithRate(hertz)))];
            Console.WriteLine($"{source} at {hertz} Hz: first {seconds[0]:0.000} s, median {seconds.Order().ElementAt(2):0.000} s");
        }
    }

    private static double Time(Scenario scenario)
    {
        Stopwatch clock = Stopwatch.StartNew();
        _ = new GainDesigner().Design(scenario.Units[0]);
        return clock.Elapsed.TotalSeconds;
    }
}
