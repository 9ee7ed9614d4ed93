using Plugbuck.Bench.Link;
using Plugbuck.Controller;
using Plugbuck.Design.Sharing;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;

namespace Plugbuck.Bench.Sharing;

/// <summary>One Modbus address under a coordinator. Its unit may be missing, off or tripped at any time.</summary>
internal sealed class SharingMember(IModbusLink link, int address, double? weight, Action<string> warn)
{
    private const string Silent = "silent";

    private readonly ModbusClient _modbus = new(link, address);
    private (double Forward, double Reverse) _limitsAmperes;
    private bool _hasWarned;

    internal int Address => address;

    /// <summary>The firmware's state, or "silent".</summary>
    internal string State { get; private set; } = Silent;

    internal bool IsSilent => State == Silent;

    /// <summary>Null until it has answered with settings.</summary>
    internal SharingUnit? Unit { get; private set; }

    private string Label => Text.Of($"unit {address}");

    /// <summary>Reads the unit's state and readings, and its limits if asked to.</summary>
    internal void Poll(bool withLimits)
    {
        Unit?.Reading = null;
        bool wasRunning = State == Text.Hyphenated(ConverterState.Running);

        // One attempt only, since the other units' trims age while this one keeps the line waiting.
        if (_modbus.Probe(InputRegister.Identity, IsSilent ? 1 : InputRegister.InputMillivolts) is not { } registers)
        {
            State = Silent;
            return;
        }

        if (IsSilent)
        {
            // Refuses what is no converter of ours.
            registers = new ConverterClient(link, address).Modbus.Read(InputRegister.Identity, InputRegister.InputMillivolts);
        }

        ConverterStatus status = new(registers);
        State = Text.Hyphenated(status.State);
        bool runs = status.State == ConverterState.Running;
        try
        {
            // Settings change only while a unit is off, so they are read again whenever it joins.
            if (status.State != ConverterState.Unconfigured && (Unit is null || (runs && !wasRunning)))
            {
                Learn(status);
            }

            if (runs && (withLimits || !wasRunning))
            {
                int[] limits = _modbus.Read(InputRegister.ForwardLimitMilliamps, 4);
                _limitsAmperes = (ModbusClient.PairAt(limits, 0) / 1e3, ModbusClient.PairAt(limits, 2) / 1e3);
            }

            Unit?.Reading = runs
                ? new(status.Volts, status.Amperes, _limitsAmperes.Forward, _limitsAmperes.Reverse)
                {
                    IsSourceLimited = status.IsSourceLimited,
                }
                : null;
        }
        catch (BenchException error) when (error.Unreachable)
        {
            State = Silent;
        }
    }

    /// <summary>A write that is lost is made good by the next.</summary>
    internal void SendTrim()
    {
        if (Unit is { TrimVolts: not null } unit)
        {
            _ = link.Exchange(address, [ModbusServer.WriteOne, .. Framing.Word(HoldingRegister.Trim), .. Framing.Word(unit.TrimRegister)]);
        }
    }

    private void Learn(ConverterStatus status)
    {
        int[] trim = _modbus.TryRead(HoldingRegister.Trim, 1, ModbusServer.ReadHolding)
            ?? throw new BenchException($"{Label} has firmware without a trim register; flash the firmware that came with this plugbuck");
        int[] settings = new int[Setting.Count];
        ReadSettings(Setting.PeriodMicroseconds, Setting.NominalMillivolts);
        ReadSettings(Setting.CurrentLimitMilliamps, Setting.CurrentLimitMilliamps);
        ReadSettings(Setting.ReferenceLagMicroseconds, Setting.ReferenceLagMicroseconds);
        Unit = new(Label, settings, weight);

        // A coordinator that is restarted goes on from the trims that it finds.
        Unit.TrimVolts = trim[0] == 0 ? null : (short)trim[0] * Unit.NominalVolts / HoldingRegister.TrimPartsInNominal;
        if (!_hasWarned && !status.Has(InputRegister.CertifiedFlag))
        {
            warn($"{Label} is not certified, and sharing is stable only if the grid is; run 'plugbuck check' on it");
        }

        if (!_hasWarned && _modbus.Read(HoldingRegister.LinkTimeoutMilliseconds, 1, ModbusServer.ReadHolding)[0] != 0)
        {
            warn($"{Label} has a link timeout, so it will trip when this coordinator ends; set modbus.timeout_s = 0");
        }

        _hasWarned = true;

        void ReadSettings(int first, int last)
        {
            int[] registers = _modbus.Read(InputRegister.Settings + (2 * first), 2 * (last - first + 1));
            for (int index = first; index <= last; index++)
            {
                settings[index] = ModbusClient.PairAt(registers, 2 * (index - first));
            }
        }
    }
}
