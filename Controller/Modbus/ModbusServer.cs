using Plugbuck.Hal;

namespace Plugbuck.Controller.Modbus;

/// <summary>A Modbus RTU server for functions 3, 4, 6 and 16. Each slice does a bounded piece of work and allocates nothing.</summary>
internal sealed class ModbusServer
{
    internal const int ReadHolding = 3;
    internal const int ReadInput = 4;
    internal const int WriteOne = 6;
    internal const int WriteMany = 16;
    internal const int MostReads = 125;
    internal const int MostWrites = 123;
    internal const int WritesPerSlice = 8;

    /// <summary>Counts the sound requests for this unit, broadcasts included.</summary>
    internal int Requests;

    private const int ReadsPerSlice = 2;
    private const int BitsPerCharacter = 11;

    private readonly ISerialLink _link;
    private readonly IRegisterBank _bank;
    private readonly RtuReceiver _receiver;
    private readonly RtuTransmitter _transmitter;
    private int _unit;
    private int _function;
    private int _first;
    private int _count;
    private int _done;
    private int _dataOffset;
    private bool _acknowledging;

    internal ModbusServer(ISerialLink link, IRegisterBank bank)
    {
        _link = link;
        _bank = bank;
        _receiver = new RtuReceiver(link);
        _transmitter = new RtuTransmitter(link);
    }

    internal void SetAddress(int address) => _receiver.Address = address;

    internal void Open(int baud, bool evenParity)
    {
        int characterMicroseconds = ((BitsPerCharacter * 1_000_000) + baud - 1) / baud;
        _receiver.SetCharacterTime(characterMicroseconds);
        _transmitter.SetCharacterTime(characterMicroseconds);
        _link.Open(baud, evenParity);
    }

    /// <summary>Does one slice; true if another would get further at once.</summary>
    internal bool Advance(int nowMicroseconds)
    {
        if (_transmitter.Sending)
        {
            _transmitter.Advance(nowMicroseconds);
            return false;
        }

        if (_done < _count)
        {
            Continue();
            return true;
        }

        if (_acknowledging)
        {
            Acknowledge();
            return true;
        }

        if (_receiver.Advance(nowMicroseconds))
        {
            Begin(_receiver.Buffer, _receiver.RequestStart, _receiver.RequestLength);
            return true;
        }

        return _receiver.HasBacklog;
    }

    private static int Word(byte[] frame, int offset) => (frame[offset] << 8) | frame[offset + 1];

    private void Begin(byte[] frame, int start, int length)
    {
        _unit = frame[start];
        _function = frame[start + 1];
        bool reads = _function is ReadHolding or ReadInput;
        if (_function >= 0x80 || (reads && _unit == RtuReceiver.Broadcast))
        {
            return;
        }

        Requests++;
        if (!reads && _function != WriteOne && _function != WriteMany)
        {
            Refuse(ModbusError.IllegalFunction);
            return;
        }

        if (length < 8)
        {
            Refuse(ModbusError.IllegalValue);
            return;
        }

        int count = _function == WriteOne ? 1 : Word(frame, start + 4);
        bool sized = _function == WriteMany
            ? count <= MostWrites && frame[start + 6] == 2 * count && length == 9 + (2 * count)
            : count <= MostReads && length == 8;
        _first = Word(frame, start + 2);
        if (!sized || count == 0)
        {
            Refuse(ModbusError.IllegalValue);
        }
        else if (!_bank.Has(_function != ReadInput, _first, count))
        {
            Refuse(ModbusError.IllegalAddress);
        }
        else
        {
            _count = count;
            _done = 0;
            _dataOffset = start + (_function == WriteMany ? 7 : 4);
        }
    }

    private void Continue()
    {
        if (_function is ReadHolding or ReadInput)
        {
            ContinueRead();
            return;
        }

        // Progress is noted first, so that a bank that throws is not asked again for ever.
        int done = _done;
        int count = _count - done < WritesPerSlice ? _count - done : WritesPerSlice;
        _done += count;
        ModbusError error = _bank.Write(_first + done, count, _receiver.Buffer, _dataOffset + (2 * done));
        if (error != ModbusError.None)
        {
            Refuse(error);
        }
        else
        {
            _acknowledging = _done == _count && _unit != RtuReceiver.Broadcast;
        }
    }

    // A slice of its own, because a write is already the longest one.
    private void Acknowledge()
    {
        _acknowledging = false;
        _transmitter.Begin(_unit, _function);
        _transmitter.AddWord(_first);
        _transmitter.AddWord(_function == WriteOne ? Word(_receiver.Buffer, _dataOffset) : _count);
        _transmitter.Finish();
    }

    private void ContinueRead()
    {
        if (_done == 0)
        {
            _transmitter.Begin(_unit, _function);
            _transmitter.AddByte(2 * _count);
        }

        for (int read = 0; read < ReadsPerSlice && _done < _count; read++)
        {
            int index = _done++;
            _transmitter.AddWord(_bank.Read(_function == ReadHolding, _first + index, index > 0));
        }

        if (_done == _count)
        {
            _transmitter.Finish();
        }
    }

    private void Refuse(ModbusError error)
    {
        _done = _count;
        if (_unit != RtuReceiver.Broadcast)
        {
            _transmitter.Begin(_unit, _function | 0x80);
            _transmitter.AddByte((int)error);
            _transmitter.Finish();
        }
    }
}
