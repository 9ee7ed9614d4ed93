using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Plugbuck.Design;
using Plugbuck.Design.Model;

namespace Plugbuck.Simulator.Recording;

/// <summary>Streams trace.csv. It prints its own digits, since general number formatting would take most of a large run.</summary>
internal sealed class TraceWriter
{
    internal const double MostValues = 5e8;

    private const double UsualStepSeconds = 5e-4;
    private const double UsualValues = 4e6;
    private const int LongestField = 32;
    private const int FlushBytes = 1 << 17;

    private readonly Stream _stream;
    private readonly byte[] _buffer;
    private readonly uint[] _triples = new uint[1000];
    private readonly int _units;
    private readonly byte[] _values;
    private readonly bool _wholeMicroseconds;
    private int _length;
    private int _valuesLength;

    internal TraceWriter(Stream stream, IReadOnlyList<Unit> units, double stepSeconds)
    {
        (_stream, _units) = (stream, units.Count);
        _values = new byte[LongestField * 2 * units.Count];
        _buffer = new byte[FlushBytes + LongestField + _values.Length];
        _wholeMicroseconds = Math.Abs((stepSeconds * 1e6) - Math.Round(stepSeconds * 1e6)) < 1e-9;
        for (int value = 0; value < 1000; value++)
        {
            _triples[value] = (uint)(0x303030 + (value / 100) + ((value / 10 % 10) << 8) + ((value % 10) << 16));
        }

        // The prefix keeps a name from being read as a formula.
        string[] header =
        [
            "time_s",
            .. units.Select(unit => Quoted($"v_{unit.Name}_V")),
            .. units.Select(unit => Quoted($"i_{unit.Name}_A")),
        ];
        stream.Write(Encoding.UTF8.GetBytes(string.Join(',', header) + "\n"));
    }

    /// <summary>The wanted step, if the trace stays within the limit; by default the finest of 1, 2 and 5 that keeps it small.</summary>
    internal static double StepSecondsFor(Scenario scenario, double? wantedSeconds)
    {
        double valueSeconds = scenario.DurationSeconds * 2 * scenario.Units.Count;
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
                Text.Of(
                    $"a trace step of {seconds} s gives {valueSeconds / seconds:0.0e0} values, past the limit of {MostValues:0e0}; use {1.05 * valueSeconds / MostValues:0.0e0} s or more"
                ));
    }

    /// <summary>Prints the values of the rows to come: the voltages and then, from the stride on, the currents.</summary>
    internal void SetValues(double[] values, int stride)
    {
        _valuesLength = Print(values.AsSpan(stride, _units), _values, Print(values.AsSpan(0, _units), _values, 0));
        _values[_valuesLength - 1] = (byte)'\n';
    }

    internal void WriteRow(double seconds)
    {
        _length = _wholeMicroseconds ? Print([seconds], _buffer, _length) : PrintGeneral(seconds, _buffer, _length);
        _values.AsSpan(0, _valuesLength).CopyTo(_buffer.AsSpan(_length));
        _length += _valuesLength;
        if (_length > FlushBytes)
        {
            Flush();
        }
    }

    internal void Flush()
    {
        _stream.Write(_buffer, 0, _length);
        _length = 0;
    }

    private static string Quoted(string field) =>
        field.Any(character => character is ',' or ';' or '"' or < ' ')
            ? $"\"{field.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : field;

    private static int PrintGeneral(double value, byte[] text, int at)
    {
        _ = value.TryFormat(text.AsSpan(at), out int written, "G12", CultureInfo.InvariantCulture);
        text[at + written] = (byte)',';
        return at + written + 1;
    }

    /// <summary>Six decimals and a comma each, three digits at a time. Returns where the text ends.</summary>
    private int Print(ReadOnlySpan<double> values, byte[] text, int at)
    {
        uint[] triples = _triples;
        foreach (double value in values)
        {
            double magnitude = Math.Abs(value);
            if (!(magnitude < 999.9))
            {
                at = PrintGeneral(value, text, at);
                continue;
            }

            uint millionths = (uint)double.ConvertToIntegerNative<int>((magnitude * 1e6) + 0.5);
            (uint whole, uint thousandths) = (millionths / 1_000_000, millionths / 1000);
            ulong decimals = '.' | ((ulong)triples.Cell((int)(thousandths - (whole * 1000))) << 8)
                | ((ulong)triples.Cell((int)(millionths - (thousandths * 1000))) << 32) | ((ulong)',' << 56);
            int digits = 1 + (whole >= 10 ? 1 : 0) + (whole >= 100 ? 1 : 0);
            int sign = value <= -5e-7 ? 1 : 0;
            ulong front = (((ulong)triples.Cell((int)whole) >> (24 - (8 * digits)) << 8) | '-') >> (8 - (8 * sign));
            Span<byte> field = text.AsSpan(at, 12);
            BinaryPrimitives.WriteUInt32LittleEndian(field, (uint)front);
            BinaryPrimitives.WriteUInt64LittleEndian(field.Slice(sign + digits, 8), decimals);
            at += sign + digits + 8;
        }

        return at;
    }
}
