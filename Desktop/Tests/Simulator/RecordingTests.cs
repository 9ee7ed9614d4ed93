using System.Globalization;
using System.Text;
using CsCheck;
using Plugbuck.Design;
using Plugbuck.Simulator;
using Plugbuck.Simulator.Recording;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Simulator;

[TestClass]
public class RecordingTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    [TestMethod]
    public void Thinning_KeepsThePeaks() => Gen.Float[-100, 100].Array[1, 3000].Sample(
        values =>
        {
            Envelope envelope = new(Lanes.Width, 0, values.Length, slices: 20);
            for (int index = 0; index < values.Length; index++)
            {
                _ = envelope.Add(index, [values[index], 0, 0, 0]);
            }

            envelope.Close();
            Curve curve = envelope.CurveOf(0);
            Assert.IsLessThanOrEqualTo(42, curve.Y.Count);
            Assert.AreEqual((values.Min(), values.Max()), ((float)curve.Y.Min(), (float)curve.Y.Max()));
        },
        seed: Seed,
        threads: 1);

    [TestMethod]
    public void TraceNumbers_ReadBackToAMillionth()
    {
        Random random = new(1);
        double[] values =
        [
            0,
            0.9999996,
            -4e-7,
            9.9999999,
            999.95,
            .. Enumerable.Range(0, 20_000).Select(index => (index % 2 == 0 ? 1 : -1) * random.Across(1e-7, 1e5)),
        ];
        using MemoryStream stream = new();
        TraceWriter writer = new(stream, [Grids.PaperUnit], 1, [], []);
        foreach (double value in values)
        {
            writer.SetValues([value, 0], stride: 1);
            writer.WriteRow(0);
        }

        writer.Flush();
        IEnumerable<double> read = Encoding
            .UTF8.GetString(stream.ToArray())
            .Split('\n')[1..^1]
            .Select(row => double.Parse(row.Split(',')[1], CultureInfo.InvariantCulture));
        Assert.IsLessThan(5.1e-7, values.Zip(read, (expected, actual) => Math.Abs(expected - actual)).Max());
        Assert.HasCount(values.Length, read);
    }

    [TestMethod]
    [DataRow(0.0005)]
    [DataRow(0.1)]
    public void TraceThatCannotBeWritten_EndsTheRunWithTheCause(double stepSeconds)
    {
        using MemoryStream full = new(new byte[1000]);
        SimulationOptions options = new() { Model = ControllerModel.Ideal, Trace = full, TraceStepSeconds = stepSeconds };
        _ = Assert.ThrowsExactly<NotSupportedException>(() => Simulation.Run(Scenario.Load("paper"), options));
    }
}
