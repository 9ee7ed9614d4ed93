using Plugbuck.Bench.Link;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Bench.Emulation;

/// <summary>
/// The emulated grid's plugs and loads as holding registers, in blocks of four pairs. The first block tells what this is. Then
/// each unit and each bus has one: 1 if it is plugged in, and its load's µS, mA and mW. After the blocks, each unit has a pair
/// for the sun on its panel, in thousandths.
/// </summary>
internal sealed class PlantRegisters(FirmwareModel model)
{
    internal const int IdentityValue = 0x5045;
    internal const int Version = 1;
    internal const int BlockRegisters = 8;
    internal const int PlugOffset = 0;
    internal const int LoadOffset = 2;
    internal const int NoPanel = -1;

    private readonly int[] _taken = new int[BlockRegisters];
    private GridEvent? _checked;

    internal int Count => Math.Min(ushort.MaxValue, FirstSun + (2 * model.Chips.Length));

    private int FirstSun => FirstOf(model.Scenario.Nodes.Count);

    internal static int FirstOf(int node) => BlockRegisters * (node + 1);

    internal static int[] PairsOf(ZipLoad load) =>
        [FirmwareSettings.Milli(1e3 * load.Siemens), FirmwareSettings.Milli(load.Amperes), FirmwareSettings.Milli(load.Watts)];

    internal static ZipLoad LoadIn(int[] block) => new(
        ModbusClient.PairAt(block, LoadOffset) / 1e6,
        ModbusClient.PairAt(block, LoadOffset + 2) / 1e3,
        ModbusClient.PairAt(block, LoadOffset + 4) / 1e3);

    internal int Read(int address) => address < FirstSun
        ? BlockAt(address)[address % BlockRegisters]
        : ModbusClient.Halves([SunThousandths((address - FirstSun) / 2)])[address % 2];

    internal void Take(int address, int value) => _taken[address % BlockRegisters] = value;

    /// <summary>A write covers whole pairs of one node's block, or one unit's sun.</summary>
    internal ModbusError Check(int first, int count) => first < FirstSun ? CheckBlock(first, count) : CheckSun(first, count);

    internal void Store() => model.Schedule(_checked!);

    private ModbusError CheckBlock(int first, int count)
    {
        (int node, int offset) = (NodeAt(first), first % BlockRegisters);
        if (node < 0 || offset % 2 != 0 || count % 2 != 0 || offset + count > BlockRegisters)
        {
            return ModbusError.IllegalAddress;
        }

        int[] block = BlockAt(first);
        Array.Copy(_taken, offset, block, offset, count);
        (int plug, ZipLoad load) = (ModbusClient.PairAt(block, PlugOffset), LoadIn(block));
        _checked = new(model.Seconds, node)
        {
            Connected = offset == PlugOffset ? plug == 1 : null,
            Load = offset + count > LoadOffset
                ? model.Circuit.Loads[node] with { Siemens = load.Siemens, Amperes = load.Amperes, Watts = load.Watts }
                : null,
        };
        return plug is 0 or 1 && load.Siemens >= 0 ? ModbusError.None : ModbusError.IllegalValue;
    }

    private ModbusError CheckSun(int first, int count)
    {
        int unit = (first - FirstSun) / 2;
        if (first % 2 != 0 || count != 2 || SunThousandths(unit) == NoPanel)
        {
            return ModbusError.IllegalAddress;
        }

        _checked = new(model.Seconds, unit) { Sun = ModbusClient.PairAt(_taken, first % BlockRegisters) / 1e3 };
        return _checked.Sun is >= 0 and <= SolarPanel.MostSun ? ModbusError.None : ModbusError.IllegalValue;
    }

    private int SunThousandths(int unit) => model.Scenario.Units[unit].Source.Panel is null
        ? NoPanel
        : FirmwareSettings.Milli(model.Chips[unit].Stage.Rail.SunAt(model.Seconds));

    private static int NodeAt(int address) => (address / BlockRegisters) - 1;

    private int[] BlockAt(int address) => ModbusClient.Halves(NodeAt(address) is >= 0 and var node
        ? [model.Circuit.IsConnected(node) ? 1 : 0, .. PairsOf(model.Circuit.Loads[node])]
        : [IdentityValue, Version, model.Scenario.Units.Count, model.Scenario.Buses.Count]);
}
