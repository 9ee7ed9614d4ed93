using System;

namespace Plugbuck.Benchmark;

/// <summary>Runs on the interpreter and prints lines of <c>kind|name|value</c> for ChipChecks/OnInterpreter to judge.</summary>
internal static class Measurements
{
    internal static void Print(string kind, string name, string value) => Console.WriteLine(kind + "|" + name + "|" + value);

    private static void Main()
    {
        try
        {
            CallCost.Measure();
            CycleCost.Measure();
            SliceCost.Measure();
            FloorCost.Measure();
            Replay.Run();
            Allocation.Measure();
            Print("end", "end", "");
        }
        catch (Exception exception)
        {
            // Left unhandled, it would end the interpreter in silence, with status 0.
            Console.WriteLine(exception.ToString());
        }
    }
}
