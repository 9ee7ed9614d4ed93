using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Plugbuck.Simulator;

/// <summary>
/// Arithmetic on two doubles at a time. That width exists on x64 and Arm alike and is compiled ahead of time, so it costs
/// nothing at start-up. Arrays are padded to whole vectors, which spares every loop a scalar tail.
/// </summary>
internal static class Lanes
{
    internal const int Width = 2;

    internal static int Padded(int count) => (count + Width - 1) / Width * Width;

    // Range checks would double the cost of every loop, so only the Debug build, which the tests run, has them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector128<double> At(this double[] values, int index)
    {
        Debug.Assert(index >= 0 && index + Width <= values.Length);
        return Vector128.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (uint)index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Put(this double[] values, int index, Vector128<double> vector)
    {
        Debug.Assert(index >= 0 && index + Width <= values.Length);
        vector.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(values), (uint)index);
    }

    /// <summary>One element, for the sparse loops, whose indices the compiler cannot bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref T Cell<T>(this T[] values, int index)
        where T : struct
    {
        Debug.Assert(index >= 0 && index < values.Length);
        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), (uint)index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Largest(this Vector128<double> vector) => Math.Max(vector[0], vector[1]);

    internal static void Multiply(double[] values, double[] factors)
    {
        for (int index = 0; index < values.Length; index += Width)
        {
            values.Put(index, values.At(index) * factors.At(index));
        }
    }
}
