using System.Globalization;
using System.Text;
using Plugbuck.Design;
using Plugbuck.Design.Model;
using Plugbuck.Simulator.Plant;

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
    private readonly byte[] _triples = new byte[3000];
    private readonly int _rowBytes;
    private readonly bool _wholeMicroseconds;
    private int _length;

    internal TraceWriter(Stream stream, IReadOnlyList<Unit> units, double stepSeconds)
    {
        _stream = stream;
        _rowBytes = LongestField * ((2 * units.Count) + 1);
        _buffer = new byte[_rowBytes + (1 << 16)];
        _wholeMicroseconds = Math.Abs((stepSeconds * 1e6) - Math.Round(stepSeconds * 1e6)) < 1e-9;
        for (int value = 0; value < 1000; value++)
        {
            (_triples[3 * value], _triples[(3 * value) + 1], _triples[(3 * value) + 2]) =
                ((byte)('0' + (value / 100)), (byte)('0' + (value / 10 % 10)), (byte)('0' + (value % 10)));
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

    internal void WriteRow(double seconds, Circuit circuit)
    {
        if (_wholeMicroseconds)
        {
            Append(seconds);
        }
        else
        {
            AppendGeneral(seconds);
        }

        for (int unit = 0; unit < circuit.Units; unit++)
        {
            Append(circuit.Volts[unit]);
        }

        for (int unit = 0; unit < circuit.Units; unit++)
        {
            Append(circuit.State[unit]);
        }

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

    /// <summary>Six decimals and a comma.</summary>
    private void Append(double value)
    {
        if (!(Math.Abs(value) < 999.9))
        {
            AppendGeneral(value);
            return;
        }

        uint millionths = (uint)double.ConvertToIntegerNative<int>((Math.Abs(value) * 1e6) + 0.5);
        (uint thousandths, uint low) = Math.DivRem(millionths, 1000);
        (uint whole, uint high) = Math.DivRem(thousandths, 1000);
        Span<byte> field = _buffer.AsSpan(_length, 12);
        byte[] triples = _triples;
        field[0] = (byte)'-';
        int at = value < 0 && millionths != 0 ? 1 : 0;
        for (uint digit = whole >= 100 ? 0u : whole >= 10 ? 1u : 2u; digit < 3; digit++)
        {
            field[at++] = triples[(3 * whole) + digit];
        }

        field = field.Slice(at, 8);
        field[0] = (byte)'.';
        triples.AsSpan(3 * (int)high, 3).CopyTo(field[1..]);
        triples.AsSpan(3 * (int)low, 3).CopyTo(field[4..]);
        field[7] = (byte)',';
        _length += at + 8;
    }

    private void AppendGeneral(double value)
    {
        _ = value.TryFormat(_buffer.AsSpan(_length), out int written, "G12", CultureInfo.InvariantCulture);
        _length += written;
        _buffer[_length++] = (byte)',';
    }
}
