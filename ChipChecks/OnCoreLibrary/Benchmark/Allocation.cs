using System;

namespace Plugbuck.Benchmark;

/// <summary>
/// The collector runs only when the heap is full, and then clears weak references. So the free heap can be counted: it is
/// the number of objects that it takes to kill one. A long run that leaves as much as a short one has allocated nothing.
/// </summary>
internal static class Allocation
{
    // Meets every request in every situation, so the interpreter has taken all its stack frames from the heap.
    private const int WarmUpPeriods = 42 * RunningConverter.PeriodsPerRequest;
    private const int Periods = 1_000_000;
    private const int WarmUpDays = 3;
    private const int Days = 50;

    internal static void Measure()
    {
        MeasureRequests();
        MeasureCloudyDays();
    }

    private static void MeasureRequests()
    {
        RunningConverter unit = new(RunningConverter.SampleWithDroop());
        _ = RoomAfter(unit, WarmUpPeriods, 0);
        int room = RoomAfter(unit, WarmUpPeriods, 0);
        int roomAfterControl = RoomAfter(unit, WarmUpPeriods, 1);
        int requestsBefore = unit.Converter.Server.Requests;
        int roomAfterRun = RoomAfter(unit, WarmUpPeriods + Periods, 0);
        unit.RequireRunning();
        Measurements.Print("allocation", "periods", Periods.ToString());
        Measurements.Print("allocation", "requests", (unit.Converter.Server.Requests - requestsBefore).ToString());
        Measurements.Print("allocation", "objects", (room - roomAfterRun).ToString());
        Measurements.Print("allocation", "control", (room - roomAfterControl).ToString());
    }

    private static void MeasureCloudyDays()
    {
        CloudyDay day = new();
        _ = RoomAfterDays(day, WarmUpDays);
        int room = RoomAfterDays(day, WarmUpDays);
        int roomAfterRun = RoomAfterDays(day, WarmUpDays + Days);
        Measurements.Print("allocation", "cloudy periods", (Days * CloudyDay.Periods).ToString());
        Measurements.Print("allocation", "cloudy objects", (room - roomAfterRun).ToString());
    }

    private static int RoomAfterDays(CloudyDay day, int days)
    {
        _ = FillUntilCollected(Canary());
        WeakReference canary = Canary();
        for (int count = 0; count < days; count++)
        {
            day.Run();
        }

        return FillUntilCollected(canary);
    }

    private static int RoomAfter(RunningConverter unit, int periods, int controlObjects)
    {
        _ = FillUntilCollected(Canary());
        WeakReference canary = Canary();
        Exercise(unit, periods);
        for (int count = 0; count < controlObjects; count++)
        {
            _ = new object();
        }

        return FillUntilCollected(canary);
    }

    private static WeakReference Canary() => new(new object());

    private static int FillUntilCollected(WeakReference canary)
    {
        int objects = 0;
        for (; canary.IsAlive; objects++)
        {
            _ = new object();
        }

        return objects;
    }

    private static void Exercise(RunningConverter unit, int periods)
    {
        for (int request = 0; request * RunningConverter.PeriodsPerRequest < periods; request++)
        {
            bool overloaded = request % 7 == 0;
            unit.Show(overloaded ? 40_000 : 50_000, overloaded ? 44_000 : 0);
            unit.Send(request % unit.Requests.Length);
            unit.Run(RunningConverter.PeriodsPerRequest);
        }
    }
}
