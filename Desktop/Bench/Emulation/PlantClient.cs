using Plugbuck.Bench.Link;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Bench.Emulation;

/// <summary>A unit or a bus of the emulated grid. Its number counts from 1 among its kind. Only a panel has a sun.</summary>
internal sealed record PlantNode(bool IsBus, int Number, bool Connected, ZipLoad Load, double? Sun);

/// <summary>The host's side of <see cref="PlantRegisters"/>. Nodes are the units and then the buses, from 0.</summary>
internal sealed class PlantClient(IModbusLink link)
{
    private readonly ModbusClient _modbus = new(link, EmulatedMeter.Address);

    /// <summary>Asks once. On real hardware that costs a time-out, which is cut short where the link allows it.</summary>
    internal bool IsPresent()
    {
        RealTimeLink? wire = link as RealTimeLink;
        wire?.PatienceSeconds = RealTimeLink.ProbePatienceSeconds;
        bool answered = Counts() is not null;
        wire?.PatienceSeconds = double.PositiveInfinity;
        return answered;
    }

    /// <summary>Empty if no emulator is on the link.</summary>
    internal PlantNode[] Read()
    {
        if (Counts() is not var (units, buses))
        {
            return [];
        }

        int[] blocks = _modbus.Read(PlantRegisters.FirstOf(0), (units + buses) * PlantRegisters.BlockRegisters, ModbusServer.ReadHolding);

        // An older emulator has no suns.
        int[]? suns = _modbus.TryRead(PlantRegisters.FirstOf(units + buses), 2 * units, ModbusServer.ReadHolding);
        return
        [
            .. blocks.Chunk(PlantRegisters.BlockRegisters).Select((block, node) => new PlantNode(
                node >= units,
                node < units ? node + 1 : node + 1 - units,
                ModbusClient.PairAt(block, PlantRegisters.PlugOffset) == 1,
                PlantRegisters.LoadIn(block),
                SunOf(node))),
        ];

        double? SunOf(int node) => suns is not null && node < units && ModbusClient.PairAt(suns, 2 * node) is not PlantRegisters.NoPanel
            ? ModbusClient.PairAt(suns, 2 * node) / 1e3
            : null;
    }

    internal void Plug(int node, bool connected) => Write(node, PlantRegisters.PlugOffset, [connected ? 1 : 0]);

    internal void SetLoad(int node, ZipLoad load) => Write(node, PlantRegisters.LoadOffset, PlantRegisters.PairsOf(load));

    /// <param name="unit">From 0.</param>
    /// <param name="sun">1 is the data sheet's.</param>
    internal void SetSun(int unit, double sun)
    {
        (int units, int buses) = Counts() ?? throw new BenchException($"no emulator answers on {link.Name}");
        int first = PlantRegisters.FirstOf(units + buses) + (2 * unit);
        if (_modbus.Write(first, ModbusClient.Halves([FirmwareSettings.Milli(sun)])) is var error and not ModbusError.None)
        {
            throw new BenchException(error == ModbusError.IllegalValue
                ? Text.Of($"the sun must be from 0 to {100 * SolarPanel.MostSun} %, not {100 * sun:0.#} %")
                : Text.Of($"the emulator on {link.Name} has no solar panel at unit {unit + 1}"));
        }
    }

    private (int Units, int Buses)? Counts() =>
        _modbus.Probe(0, PlantRegisters.BlockRegisters, ModbusServer.ReadHolding)
            is [0, PlantRegisters.IdentityValue, 0, PlantRegisters.Version, 0, int units, 0, int buses]
            ? (units, buses)
            : null;

    private void Write(int node, int offset, int[] pairs)
    {
        // On real hardware the address may be some other device's.
        if (!IsPresent() || _modbus.Write(PlantRegisters.FirstOf(node) + offset, ModbusClient.Halves(pairs)) != ModbusError.None)
        {
            throw new BenchException($"no emulator with this node answers on {link.Name}");
        }
    }
}
