using System.Globalization;

namespace Plugbuck.Tests.Support;

/// <summary>Reads tables of numbers under one header line: time, then each unit's voltage, then each unit's current.</summary>
internal static class Traces
{
    internal static double[][] Read(string path) =>
        [
            .. File.ReadLines(path)
                .Skip(1)
                .Select(line =>
                    Array.ConvertAll(line.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries), cell =>
                        double.Parse(cell, CultureInfo.InvariantCulture))),
        ];

    /// <summary>The largest gaps over every row of the expected trace, each of which the actual one must have.</summary>
    internal static (double Volts, double Amperes) LargestGaps(double[][] expected, double[][] actual)
    {
        Dictionary<long, double[]> rows = actual.ToDictionary(row => (long)Math.Round(row[0] * 1e6));
        int units = (expected[0].Length - 1) / 2;
        return (Gap(1), Gap(1 + units));

        double Gap(int first) =>
            expected.Max(row =>
                Enumerable.Range(first, units).Max(column => Math.Abs(row[column] - rows[(long)Math.Round(row[0] * 1e6)][column])));
    }
}
