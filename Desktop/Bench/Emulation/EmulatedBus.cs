using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Modbus;
using Plugbuck.Simulator.Board;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Bench.Emulation;

/// <summary>One serial bus that joins a host to every simulated chip and to the emulator's meter, in simulated time.</summary>
internal sealed class EmulatedBus
{
    private const double GapSeconds = 2e-3;

    private readonly SimulatedLink[] _links;
    private readonly ModbusServer _meter;
    private readonly List<byte> _reply = [];
    private double _replyEndSeconds;

    internal EmulatedBus(FirmwareModel model)
    {
        Model = model;
        SimulatedLink meterLink = new(() => Seconds);
        _meter = new(meterLink, new EmulatedMeter(model));
        _meter.SetAddress(EmulatedMeter.Address);
        _meter.Open(Setting.DefaultBaud, evenParity: true);
        _links = [.. model.Chips.Select(chip => chip.Link), meterLink];
        foreach (SimulatedLink link in _links)
        {
            link.Transmitted = (seconds, value) =>
            {
                _reply.Add(value);
                _replyEndSeconds = seconds;
            };
        }
    }

    internal FirmwareModel Model { get; }

    internal double Seconds => Model.Seconds;

    internal void Send(ReadOnlySpan<byte> bytes)
    {
        foreach (SimulatedLink link in _links)
        {
            _ = link.Deliver(bytes, Seconds);
        }
    }

    /// <summary>Runs one millisecond, and returns a reply if one ended in it.</summary>
    internal byte[]? Tick()
    {
        Model.RunUntil(Seconds + 1e-3);
        while (_meter.Advance((int)(long)(Seconds * 1e6)))
        {
        }

        if (_reply.Count == 0 || Seconds < _replyEndSeconds + GapSeconds)
        {
            return null;
        }

        byte[] reply = [.. _reply];
        _reply.Clear();
        return reply;
    }
}
