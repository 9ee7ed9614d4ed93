using Plugbuck.Hal;

namespace Plugbuck.Controller.Modbus;

/// <summary>Builds a reply and feeds it to the UART: never so fast that a write blocks, nor so slowly that a gap opens.</summary>
internal sealed class RtuTransmitter
{
    internal bool Sending;

    private const int MostQueuedBytes = 120;
    private const int RefillBytes = 16;

    private readonly ISerialLink _link;
    private readonly byte[] _frame = new byte[RtuReceiver.LongestFrame];
    private int _characterMicroseconds;
    private int _length;
    private int _sent;
    private int _crc;
    private int _drainedMicroseconds;

    internal RtuTransmitter(ISerialLink link) => _link = link;

    internal void SetCharacterTime(int microseconds) => _characterMicroseconds = microseconds;

    internal void Begin(int address, int function)
    {
        _length = 0;
        _crc = Crc16.Seed;
        AddWord((address << 8) | function);
    }

    internal void AddByte(int value)
    {
        _frame[_length++] = (byte)value;
        _crc = (_crc >> 8) ^ Crc16.Table[(_crc ^ value) & 0xFF];
    }

    internal void AddWord(int value)
    {
        ushort[] table = Crc16.Table;
        int length = _length;
        int crc = (_crc >> 8) ^ table[(_crc ^ (value >> 8)) & 0xFF];
        _crc = (crc >> 8) ^ table[(crc ^ value) & 0xFF];
        _frame[length] = (byte)(value >> 8);
        _frame[length + 1] = (byte)value;
        _length = length + 2;
    }

    internal void Finish()
    {
        _frame[_length++] = (byte)_crc;
        _frame[_length++] = (byte)(_crc >> 8);
        _sent = 0;
        Sending = true;
    }

    /// <summary>Stays <see cref="Sending"/> until the last byte and the gap after it have left the wire.</summary>
    internal void Advance(int nowMicroseconds)
    {
        int queuedMicroseconds = _sent == 0 ? 0 : _drainedMicroseconds - nowMicroseconds;
        if (_sent == _length)
        {
            Sending = queuedMicroseconds > -1750;
            return;
        }

        if (queuedMicroseconds < 0)
        {
            queuedMicroseconds = 0;
        }

        int room = MostQueuedBytes - 1 - (queuedMicroseconds / _characterMicroseconds);
        if (room >= RefillBytes)
        {
            int count = _length - _sent < room ? _length - _sent : room;
            _sent += count;
            _drainedMicroseconds = nowMicroseconds + queuedMicroseconds + (count * _characterMicroseconds);
            _link.Write(_frame, _sent - count, count);
        }
    }
}
