using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Plugbuck.Controller;
using Plugbuck.Controller.Law;

namespace Plugbuck.Simulator.Board;

/// <summary>
/// Asks the processor for a chip's state shortly before its turn, since thousands of chips outgrow the cache. Objects that
/// are made together lie together, so a run of bytes covers several. A prefetch is only a hint: a wrong one costs time alone.
/// </summary>
internal static class ChipCache
{
    private const int LineBytes = 64;

    internal static void FetchStage(SimulatedChip chip) => FetchObjects(chip, lines: 8);

    /// <summary>The board, and the firmware up to the scope's ring.</summary>
    internal static void FetchBoard(SimulatedChip chip) => FetchObjects(chip, lines: 29);

    /// <summary>What can be found only once <see cref="FetchBoard"/> has arrived.</summary>
    internal static void FetchFirmware(SimulatedChip chip)
    {
        Converter firmware = chip.Firmware;
        ControlLoop loop = firmware.Loop;
        FetchObjects(firmware.Sequencer, lines: 8);
        FetchObjects(firmware.Server, lines: 3);
        FetchElement(loop.History, loop.Newest + 1);
        FetchElement(loop.MilliampsByCode, firmware.Readings.CurrentCode);
        FetchElement(loop.MillivoltsByCode, firmware.Readings.VoltageCode);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void FetchObjects(object? first, int lines)
    {
        byte* address = (byte*)Unsafe.As<object?, nint>(ref first);
        for (int line = 0; Sse.IsSupported && line < lines; line++)
        {
            Sse.Prefetch0(address + (line * LineBytes));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void FetchElement<T>(T[]? values, int index)
        where T : unmanaged
    {
        if (Sse.IsSupported && values is not null)
        {
            // The array's length, for the range check, is a miss of its own.
            Sse.Prefetch0((void*)Unsafe.As<T[], nint>(ref values));
            Sse.Prefetch0((T*)Unsafe.As<T[], nint>(ref values) + index + (2 * sizeof(nint) / sizeof(T)));
        }
    }
}
