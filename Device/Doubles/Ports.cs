using nanoFramework.Hardware.Esp32;
using Plugbuck.Doubles;

namespace System.IO.Ports;

public enum Parity
{
    None = 0,
    Even = 2,
}

public enum StopBits
{
    One = 1,
    Two = 2,
}

public enum SerialMode
{
    Normal = 0,
    RS485 = 1,
}

/// <summary>Throws where the real port would block, since a block stalls the control loop.</summary>
public sealed class SerialPort
{
    /// <summary>For tests: the open port, what it has sent, and how many managed events it has raised.</summary>
    public static SerialPort Com2;
    public readonly byte[] Sent = new byte[1024];
    public int SentCount;
    public int Events;

    private const int FifoBytes = 128;

    private byte[] _received;
    private int _head;
    private int _tail;

    public SerialPort(string portName, int baudRate = 9600, Parity parity = Parity.None, int dataBits = 8, StopBits stopBits = StopBits.One)
    {
        FakeChip.Require(portName == "COM2" && Com2 == null && dataBits == 8);
        BaudRate = baudRate;
        Parity = parity;
        StopBits = stopBits;
    }

    public int BaudRate { get; }

    public Parity Parity { get; }

    public StopBits StopBits { get; }

    public SerialMode Mode { get; set; }

    public int ReadBufferSize { get; set; } = 256;

    public int ReceivedBytesThreshold { get; set; } = 1;

    public int BytesToRead => _tail - _head;

    public void Open()
    {
        FakeChip.Require(FakeChip.PinOf(DeviceFunction.COM2_RX) >= 0);
        FakeChip.Require(FakeChip.PinOf(DeviceFunction.COM2_TX) >= 0);
        _received = new byte[ReadBufferSize];
        Com2 = this;
    }

    public int Read(byte[] buffer, int offset, int count)
    {
        FakeChip.Require(count <= _tail - _head);
        Array.Copy(_received, _head, buffer, offset, count);
        _head += count;
        return count;
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        FakeChip.Require(count <= FifoBytes);
        Array.Copy(buffer, offset, Sent, SentCount, count);
        SentCount += count;
    }

    /// <summary>For tests: bytes arrive, and those that do not fit are lost.</summary>
    public void Receive(byte[] bytes)
    {
        if (_head == _tail)
        {
            _head = _tail = 0;
        }

        int count = bytes.Length < _received.Length - _tail ? bytes.Length : _received.Length - _tail;
        Array.Copy(bytes, 0, _received, _tail, count);
        _tail += count;
        Events += BytesToRead >= ReceivedBytesThreshold ? 1 : 0;
    }
}
