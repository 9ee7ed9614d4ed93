using System;
using Plugbuck.Hal;

namespace Plugbuck.Controller.Modbus;

/// <summary>
/// Finds this unit's requests in the bytes from the UART, a few bytes at a time. Silence ends a burst. Polling cannot see
/// every gap, so a burst may hold several frames. Requests for this unit are told apart by length and CRC, and dropped if
/// anything else follows them. Other units' traffic comes faster than it could be checked, so it is only collected, and
/// its end is searched for a request whose gap was missed.
/// </summary>
internal sealed class RtuReceiver
{
    internal const int Broadcast = 0;
    internal const int LongestFrame = 256;

    internal readonly byte[] Buffer = new byte[(2 * LongestFrame) + 64];
    internal int Address;
    internal int RequestStart;
    internal int RequestLength;

    private const int BytesPerSlice = 4;
    private const int MostRequests = 4;
    private const int MostRegistersAfterForeign = 8;

    // The ESP32's driver hands a long frame over in pieces of this size, with a pause that is no gap on the wire.
    private const int DriverPieceBytes = 120;

    private readonly ISerialLink _link;
    private readonly int[] _starts = new int[MostRequests];
    private readonly int[] _lengths = new int[MostRequests];
    private int _characterMicroseconds;
    private int _silenceMicroseconds;
    private int _lastByteMicroseconds;
    private int _lastPieceBytes;
    private int _slices;
    private int _received;
    private int _scanned;
    private int _frameStart;
    private int _crc = Crc16.Seed;
    private int _found;
    private int _served;
    private bool _spoiled;
    private bool _foreign;
    private bool _burstEnded;

    internal RtuReceiver(ISerialLink link) => _link = link;

    /// <summary>True if another call to <see cref="Advance"/> would get further without new bytes.</summary>
    internal bool HasBacklog => (_scanned < _received && !_foreign) || _burstEnded;

    internal void SetCharacterTime(int microseconds)
    {
        _characterMicroseconds = microseconds;
        _silenceMicroseconds = microseconds > 500 ? microseconds * 7 / 2 : 1750;
    }

    /// <summary>Does one slice. True when a request stands at <see cref="RequestStart"/>; it stays there until the next call.</summary>
    internal bool Advance(int nowMicroseconds)
    {
        if (_foreign && _burstEnded)
        {
            FindRequestAtEnd();
            return false;
        }

        // Every fourth slice looks at the UART even with bytes left to scan, so that a gap is still noticed.
        if (_scanned < _received && !_foreign && (_burstEnded || (++_slices & 3) != 0))
        {
            Scan();
            return false;
        }

        if (_burstEnded)
        {
            return NextRequest();
        }

        Receive(nowMicroseconds);
        return false;
    }

    private void Receive(int nowMicroseconds)
    {
        if (_received == Buffer.Length && _foreign)
        {
            Array.Copy(Buffer, _received - LongestFrame, Buffer, 0, LongestFrame);
            _frameStart = 0;
            _received = LongestFrame;
        }
        else if (_received == Buffer.Length)
        {
            Reset();
            _spoiled = true;
        }

        int count = _link.Read(Buffer, _received, Buffer.Length - _received);
        if (count > 0)
        {
            _lastByteMicroseconds = nowMicroseconds;
            _lastPieceBytes = count;
            _received = _spoiled ? 0 : _received + count;
        }
        else if (_received > 0 || _spoiled)
        {
            int openBytes = _received - _frameStart;
            bool maybePiece = openBytes > 0 && (openBytes % DriverPieceBytes == 0 || _lastPieceBytes == DriverPieceBytes);
            int pauseMicroseconds = maybePiece ? (DriverPieceBytes + 12) * _characterMicroseconds : 0;
            _burstEnded = nowMicroseconds - _lastByteMicroseconds >= _silenceMicroseconds + pauseMicroseconds;
        }
    }

    private void FindRequestAtEnd()
    {
        byte[] buffer = Buffer;
        for (int registers = 0; registers <= MostRegistersAfterForeign; registers++)
        {
            int start = _received - (registers == 0 ? 8 : 9 + (2 * registers));
            if (start > _frameStart && IsForThisUnit(start)
                && (registers == 0 ? buffer[start + 1] is 3 or 4 or 6 : buffer[start + 1] == 16 && buffer[start + 6] == 2 * registers))
            {
                _foreign = false;
                _scanned = _frameStart = start;
                return;
            }
        }

        Reset();
    }

    private void Scan()
    {
        if (_scanned == _frameStart && !IsForThisUnit(_frameStart))
        {
            _foreign = true;
            _found = 0;
            return;
        }

        byte[] buffer = Buffer;
        ushort[] table = Crc16.Table;
        int crc = _crc;
        int index = _scanned;
        int end = _received - index < BytesPerSlice ? _received : index + BytesPerSlice;
        do
        {
            crc = (crc >> 8) ^ table[(crc ^ buffer[index++]) & 0xFF];
        }
        while (index < end && crc != 0);

        _crc = crc;
        _scanned = index;
        if (crc == 0 && HasWholeLength(index - _frameStart))
        {
            EndFrame();
        }
    }

    private bool HasWholeLength(int length) =>
        length >= 8
        && (Buffer[_frameStart + 1] is 15 or 16 ? length == 9 + Buffer[_frameStart + 6] : Buffer[_frameStart + 1] <= 6 && length == 8);

    private bool IsForThisUnit(int start) => Buffer[start] == Address || Buffer[start] == Broadcast;

    private void EndFrame()
    {
        int length = _scanned - _frameStart;
        if (length <= LongestFrame && _found < MostRequests)
        {
            _starts[_found] = _frameStart;
            _lengths[_found++] = length;
        }

        _frameStart = _scanned;
        _crc = Crc16.Seed;
        if (_found == 0 && _scanned == _received)
        {
            Reset();
        }
    }

    private bool NextRequest()
    {
        int openBytes = _received - _frameStart;
        if (openBytes >= 4 && _crc == 0)
        {
            // A sound frame of unexpected length: the server owes it an exception.
            EndFrame();
            return false;
        }

        if (openBytes > 0 || _served == _found)
        {
            Reset();
            return false;
        }

        RequestStart = _starts[_served];
        RequestLength = _lengths[_served++];
        return true;
    }

    private void Reset()
    {
        _received = 0;
        _scanned = 0;
        _frameStart = 0;
        _crc = Crc16.Seed;
        _found = 0;
        _served = 0;
        _spoiled = false;
        _foreign = false;
        _burstEnded = false;
    }
}
