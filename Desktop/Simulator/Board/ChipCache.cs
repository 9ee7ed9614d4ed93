using System.Runtime.CompilerServices;
using Plugbuck.Controller;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Controller.Supervision;

namespace Plugbuck.Simulator.Board;

internal static class ChipCache
{
    /// <summary>
    /// Reads a little of each chip's state. Cache misses that do not wait for one another overlap, whereas a cycle would
    /// meet them one at a time. The sum only keeps the reads from being optimised away.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal static long Fetch(SimulatedChip[] chips, ReadOnlySpan<int> units)
    {
        long sum = 0;
        foreach (int unit in units)
        {
            Converter firmware = chips[unit].Firmware;
            sum +=
                firmware.Loop.Newest
                + firmware.Loop.PwmSteps
                + firmware.Timing.Cycles
                + firmware.Readings.Milliamps
                + (int)firmware.State
                + firmware.Server.Requests
                + firmware.Protection.TrimMillivoltsQ5
                + chips[unit].Board.Microseconds;
        }

        foreach (int unit in units)
        {
            (ControlLoop loop, Readings readings) = (chips[unit].Firmware.Loop, chips[unit].Firmware.Readings);
            sum +=
                loop.History[loop.Newest]
                + (loop.MilliampsByCode?[readings.CurrentCode] ?? 0)
                + (loop.MillivoltsByCode?[readings.VoltageCode] ?? 0)
                + (chips[unit].Firmware.Configurator.Settings?[Setting.CurrentLimitMilliamps] ?? 0);
        }

        return sum;
    }
}
