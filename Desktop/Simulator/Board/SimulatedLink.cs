using Plugbuck.Hal;

namespace Plugbuck.Simulator.Board;

/// <summary>A UART whose bytes take their time on the wire, and whose receive buffer can overflow.</summary>
internal sealed class SimulatedLink(Func<double> nowSeconds) : ISerialLink
{
    private const int BufferBytes = 1024;
    private const int BitsPerCharacter = 11;

    private readonly Queue<(double Seconds, byte Value)> _incoming = new();
    private double _receiveEndSeconds;
    private double _transmitEndSeconds;

    /// <summary>Called for each byte that the firmware sends, with the time at which it has left the wire.</summary>
    internal Action<double, byte>? Transmitted { get; set; }

    internal double CharacterSeconds { get; private set; }

    public void Open(int baud, bool evenParity) => CharacterSeconds = (double)BitsPerCharacter / baud;

    public int Read(byte[] buffer, int offset, int count)
    {
        int taken = 0;
        while (taken < count && _incoming.TryPeek(out (double Seconds, byte Value) next) && next.Seconds <= nowSeconds())
        {
            buffer[offset + taken++] = _incoming.Dequeue().Value;
        }

        return taken;
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        _transmitEndSeconds = Math.Max(_transmitEndSeconds, nowSeconds());
        for (int index = 0; index < count; index++)
        {
            _transmitEndSeconds += CharacterSeconds;
            Transmitted?.Invoke(_transmitEndSeconds, buffer[offset + index]);
        }
    }

    /// <summary>Puts bytes on the wire towards the firmware, and returns when the last will have arrived.</summary>
    internal double Deliver(ReadOnlySpan<byte> bytes, double fromSeconds)
    {
        _receiveEndSeconds = Math.Max(_receiveEndSeconds, fromSeconds);
        foreach (byte value in bytes[..Math.Min(bytes.Length, BufferBytes - _incoming.Count)])
        {
            _receiveEndSeconds += CharacterSeconds;
            _incoming.Enqueue((_receiveEndSeconds, value));
        }

        return _receiveEndSeconds;
    }
}
