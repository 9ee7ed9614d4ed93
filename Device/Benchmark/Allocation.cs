using System;
using System.Collections;

namespace Plugbuck.Benchmark;

/// <summary>
/// The collector runs only when the heap is full, and then clears weak references. So with the heap all but full, a weak
/// reference that outlives a million periods shows that they allocated less than the little room that was left.
/// </summary>
internal static class Allocation
{
    private const int Periods = 1_000_000;
    private const int RoomBytes = 8192;

    internal static void Measure()
    {
        RunningConverter unit = new();

        // The interpreter takes its stack frames from the heap once, and reuses them.
        _ = Exercise(unit, 1000);
        ArrayList ballast = FillHeap();
        WeakReference canary = Canary();
        int requestsBefore = unit.Converter.Server.Requests;
        int periods = Exercise(unit, Periods);
        bool collected = !canary.IsAlive;

        // The control: this many of the smallest objects do bring the collector.
        int objects = 0;
        for (; canary.IsAlive && objects < Periods; objects++)
        {
            _ = new object();
        }

        ballast.Clear();
        unit.RequireRunning();
        Measurements.Print("allocation", "periods", periods.ToString());
        Measurements.Print("allocation", "requests", (unit.Converter.Server.Requests - requestsBefore).ToString());
        Measurements.Print("allocation", "collections", collected ? "1" : "0");
        Measurements.Print("allocation", "objects of room", objects.ToString());
    }

    private static int Exercise(RunningConverter unit, int periods)
    {
        int done = 0;
        for (int request = 0; done < periods; request++, done += RunningConverter.PeriodsPerRequest)
        {
            bool overloaded = request % 7 == 0;
            unit.Show(overloaded ? 40_000 : 50_000, overloaded ? 44_000 : 0);
            unit.Send(request % unit.Requests.Length);
            unit.Run(RunningConverter.PeriodsPerRequest);
        }

        return done;
    }

    private static WeakReference Canary() => new(new object());

    private static ArrayList FillHeap()
    {
        ArrayList ballast = new() { Capacity = 8192 };
        _ = ballast.Add(new byte[RoomBytes]);
        for (int bytes = 1 << 18; bytes >= 256; bytes /= 4)
        {
            try
            {
                while (true)
                {
                    _ = ballast.Add(new byte[bytes]);
                }
            }
            catch (OutOfMemoryException)
            {
                // No piece of this size is left.
            }
        }

        // Garbage is no room until it has been collected.
        ballast[0] = null;
        for (WeakReference canary = Canary(); canary.IsAlive;)
        {
            _ = new object();
        }

        return ballast;
    }
}
