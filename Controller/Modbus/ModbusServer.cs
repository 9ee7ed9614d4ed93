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

    /// <summary>Counts the sound requests for this unit, broadcasts included.</summary>
    internal int Requests;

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
    private Phase _phase;

    internal ModbusServer(ISerialLink link, IRegisterBank bank)
    {
        _link = link;
        _bank = bank;
        _receiver = new RtuReceiver(link);
        _transmitter = new RtuTransmitter(link);
    }

    private enum Phase
    {
        Listening,
        Beginning,
        Heading,
        Reading,
        Taking,
        Checking,
        Committing,
        Acknowledging,
        Finishing,
    }

    /// <summary>True from a request's first slice until its reply has left.</summary>
    internal bool IsBusy => _phase != Phase.Listening || _transmitter.Sending;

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

        if (_phase != Phase.Listening)
        {
            Continue();
            return true;
        }

        if (_receiver.Advance(nowMicroseconds))
        {
            _phase = Phase.Beginning;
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
            _phase = reads ? Phase.Heading : Phase.Taking;
            _dataOffset = start + (_function == WriteMany ? 7 : 4);
        }
    }

    private void Continue()
    {
        // The request is given up unless this slice ends well, so that a bank that throws is not asked again for ever.
        Phase phase = _phase;
        _phase = Phase.Listening;
        switch (phase)
        {
            case Phase.Beginning:
                Begin(_receiver.Buffer, _receiver.RequestStart, _receiver.RequestLength);
                break;
            case Phase.Heading:
                _transmitter.Begin(_unit, _function);
                _transmitter.AddByte(2 * _count);
                _phase = Phase.Reading;
                break;
            case Phase.Reading:
                _transmitter.AddWord(_bank.Read(_function == ReadHolding, _first + _done, _done > 0));
                _phase = ++_done < _count ? Phase.Reading : Phase.Finishing;
                break;
            case Phase.Taking:
                do
                {
                    _bank.Take(_first + _done, Word(_receiver.Buffer, _dataOffset + (2 * _done)));
                }
                while (++_done < _count && (_done & 1) != 0);
                _phase = _done < _count ? Phase.Taking : Phase.Checking;
                break;
            case Phase.Checking:
                Proceed(_bank.Check(_first, _count), Phase.Committing);
                break;
            case Phase.Committing:
                Proceed(_bank.Commit(), _unit == RtuReceiver.Broadcast ? Phase.Listening : Phase.Acknowledging);
                break;
            case Phase.Acknowledging:
                _transmitter.Begin(_unit, _function);
                _transmitter.AddWord(_first);
                _transmitter.AddWord(_function == WriteOne ? Word(_receiver.Buffer, _dataOffset) : _count);
                _phase = Phase.Finishing;
                break;
            default:
                _transmitter.Finish();
                break;
        }
    }

    private void Proceed(ModbusError error, Phase next)
    {
        if (error == ModbusError.None)
        {
            _phase = next;
        }
        else
        {
            Refuse(error);
        }
    }

    private void Refuse(ModbusError error)
    {
        if (_unit != RtuReceiver.Broadcast)
        {
            _transmitter.Begin(_unit, _function | 0x80);
            _transmitter.AddByte((int)error);
            _transmitter.Finish();
        }
    }
}
