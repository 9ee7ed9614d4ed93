using System.Text;
using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Recording;

/// <summary>Streams trace.csv.</summary>
internal sealed class TraceWriter
{
    internal const double MostValues = 5e8;

    private const double UsualStepSeconds = 5e-4;
    private const double UsualValues = 4e6;
    private const int FlushBytes = 1 << 17;

    private readonly Stream _stream;
    private readonly byte[] _buffer;
    private readonly FieldPrinter _printer = new();
    private readonly int _units;
    private readonly int _buses;
    private readonly int _inputs;
    private readonly byte[] _values;
    private readonly bool _wholeMicroseconds;
    private long _written;
    private int _length;
    private int _valuesLength;

    internal TraceWriter(Stream stream, IReadOnlyList<Unit> units, double stepSeconds, IReadOnlyList<Node> buses, int[] movingInputs)
    {
        (_stream, _units, _buses, _inputs) = (stream, units.Count, buses.Count, movingInputs.Length);
        _values = new byte[FieldPrinter.LongestField * ((2 * _units) + _buses + _inputs)];
        _buffer = new byte[FlushBytes + FieldPrinter.LongestField + _values.Length];
        _wholeMicroseconds = Math.Abs((stepSeconds * 1e6) - Math.Round(stepSeconds * 1e6)) < 1e-9;

        // The prefix keeps a name from being read as a formula.
        string[] header =
        [
            "time_s",
            .. units.Select(unit => Quoted($"v_{unit.Name}_V")),
            .. units.Select(unit => Quoted($"i_{unit.Name}_A")),
            .. buses.Select(bus => Quoted($"v_{bus.Name}_V")),
            .. movingInputs.Select(unit => Quoted($"vin_{units[unit].Name}_V")),
        ];
        byte[] firstLine = Encoding.UTF8.GetBytes(string.Join(',', header) + "\n");
        stream.Write(firstLine);
        _written = firstLine.Length;
    }

    /// <summary>The wanted step, if the trace stays within the limit; by default the finest of 1, 2 and 5 that keeps it small.</summary>
    internal static double StepSecondsFor(Scenario scenario, double? wantedSeconds)
    {
        double valueSeconds = scenario.DurationSeconds * (scenario.Units.Count + scenario.Nodes.Count);
        if (wantedSeconds is not { } seconds)
        {
            long microseconds = (long)(UsualStepSeconds * 1e6);
            for (int notch = 0; valueSeconds / (microseconds * 1e-6) > UsualValues; notch++)
            {
                microseconds = notch % 3 == 2 ? microseconds * 5 / 2 : microseconds * 2;
            }

            return microseconds / 1e6;
        }

        if (!(seconds >= 1e-7 && double.IsFinite(seconds)))
        {
            throw new InputException(Text.Of($"the trace step must be at least 1e-7 s, not {seconds}"));
        }

        return valueSeconds / seconds <= MostValues
            ? seconds
            : throw new InputException(
                Text.Of($"a trace step of {seconds} s gives {valueSeconds / seconds:0.0e0} values, ")
                    + Text.Of($"past the limit of {MostValues:0e0}; use {1.05 * valueSeconds / MostValues:0.0e0} s or more"));
    }

    /// <summary>Prints the values of the rows to come: a stride of voltages, a stride of currents, and the inputs.</summary>
    internal void SetValues(double[] values, int stride)
    {
        _valuesLength = _printer.Print(values.AsSpan(0, _units), _values, 0);
        _valuesLength = _printer.Print(values.AsSpan(stride, _units), _values, _valuesLength);
        _valuesLength = _printer.Print(values.AsSpan(_units, _buses), _values, _valuesLength);
        _valuesLength = _printer.Print(values.AsSpan(2 * stride, _inputs), _values, _valuesLength);
        _values[_valuesLength - 1] = (byte)'\n';
    }

    internal void WriteRow(double seconds)
    {
        _length = _wholeMicroseconds ? _printer.Print([seconds], _buffer, _length) : FieldPrinter.PrintGeneral(seconds, _buffer, _length);
        _values.AsSpan(0, _valuesLength).CopyTo(_buffer.AsSpan(_length));
        _length += _valuesLength;
        if (_length >= FlushBytes)
        {
            // Writes that end on a multiple of their size let the system cache them in large pages.
            WriteOut(_length - (int)((_written + _length) % FlushBytes));
        }
    }

    internal void Flush() => WriteOut(_length);

    private void WriteOut(int count)
    {
        ReadOnlySpan<byte> text = _buffer.AsSpan(0, count);
        try
        {
            _stream.Write(text);
        }
        catch (ArgumentOutOfRangeException error)
        {
            // This is how .NET reports a file past the limit of its file system, such as FAT32's 4 GB.
            throw new IOException("trace.csv is too large for this file system; use a longer --trace-step", error);
        }

        _buffer.AsSpan(count, _length - count).CopyTo(_buffer);
        (_written, _length) = (_written + count, _length - count);
    }

    private static string Quoted(string field) =>
        field.Any(character => character is ',' or ';' or '"' or < ' ')
            ? $"\"{field.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : field;
}
