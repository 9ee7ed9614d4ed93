using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Plugbuck.Design;
using Plugbuck.Design.Model;

namespace Plugbuck.Simulator.Recording;

/// <summary>Streams trace.csv. It prints its own digits, since general number formatting would take most of a large run.</summary>
internal sealed class TraceWriter : IDisposable
{
    internal const double MostValues = 5e8;

    private const double UsualStepSeconds = 5e-4;
    private const double UsualValues = 4e6;
    private const int LongestField = 32;

    private readonly Stream _stream;
    private readonly byte[] _buffer;
    private readonly uint[] _triples = new uint[1000];
    private readonly int _units;
    private readonly int _rowBytes;
    private readonly bool _wholeMicroseconds;
    private int _length;

    internal TraceWriter(Stream stream, IReadOnlyList<Unit> units, double stepSeconds)
    {
        (_stream, _units) = (stream, units.Count);
        _rowBytes = LongestField * ((2 * units.Count) + 1);
        _buffer = new byte[_rowBytes + (1 << 18)];
        _wholeMicroseconds = Math.Abs((stepSeconds * 1e6) - Math.Round(stepSeconds * 1e6)) < 1e-9;
        for (int value = 0; value < 1000; value++)
        {
            _triples[value] = (uint)(0x303030 + (value / 100) + ((value / 10 % 10) << 8) + ((value % 10) << 16));
        }

        // The prefix keeps a name from being read as a formula.
        string[] header = ["time_s", .. units.Select(unit => Quoted($"v_{unit.Name}_V")), .. units.Select(unit => Quoted($"i_{unit.Name}_A"))];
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
            : throw new InputException(Text.Of(
                $"a trace step of {seconds} s gives {valueSeconds / seconds:0.0e0} values, past the limit of {MostValues:0e0}; use {1.05 * valueSeconds / MostValues:0.0e0} s or more"));
    }

    public void Dispose() => Flush();

    /// <summary>The values are the voltages and then, from the stride on, the currents.</summary>
    internal void WriteRow(double seconds, double[] values, int stride)
    {
        if (_wholeMicroseconds)
        {
            Append([seconds]);
        }
        else
        {
            AppendGeneral(seconds);
        }

        Append(values.AsSpan(0, _units));
        Append(values.AsSpan(stride, _units));
        _buffer[_length - 1] = (byte)'\n';
        if (_length > _buffer.Length - _rowBytes)
        {
            Flush();
        }
    }

    private static string Quoted(string field) =>
        field.Any(character => character is ',' or ';' or '"' or < ' ') ? $"\"{field.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : field;

    private void Flush()
    {
        _stream.Write(_buffer, 0, _length);
        _length = 0;
    }

    /// <summary>Six decimals and a comma each, three digits at a time.</summary>
    private void Append(ReadOnlySpan<double> values)
    {
        (byte[] buffer, uint[] triples, int length) = (_buffer, _triples, _length);
        foreach (double value in values)
        {
            if (!(Math.Abs(value) < 999.9))
            {
                _length = length;
                AppendGeneral(value);
                length = _length;
                continue;
            }

            uint millionths = (uint)double.ConvertToIntegerNative<int>((Math.Abs(value) * 1e6) + 0.5);
            (uint thousandths, uint low) = Math.DivRem(millionths, 1000);
            (uint whole, uint high) = Math.DivRem(thousandths, 1000);
            int leadingZeros = (whole < 100 ? 1 : 0) + (whole < 10 ? 1 : 0);
            buffer[length] = (byte)'-';
            length += value <= -5e-7 ? 1 : 0;
            BinaryPrimitives.WriteUInt32LittleEndian(buffer.AsSpan(length, 4), triples[whole] >> (8 * leadingZeros));
            length += 3 - leadingZeros;
            BinaryPrimitives.WriteUInt64LittleEndian(
                buffer.AsSpan(length, 8), '.' | ((ulong)triples[high] << 8) | ((ulong)triples[low] << 32) | ((ulong)',' << 56));
            length += 8;
        }

        _length = length;
    }

    private void AppendGeneral(double value)
    {
        _ = value.TryFormat(_buffer.AsSpan(_length), out int written, "G12", CultureInfo.InvariantCulture);
        _length += written;
        _buffer[_length++] = (byte)',';
    }
}
