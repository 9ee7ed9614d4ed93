using Plugbuck.Bench.Link;
using Plugbuck.Controller;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Modbus;
using Plugbuck.Design;
using Plugbuck.Design.Synthesis;

namespace Plugbuck.Bench;

/// <summary>A converter at the far end of a link. Whatever it refuses becomes a message that says what to do.</summary>
internal sealed class ConverterClient
{
    private const double PollSeconds = 0.05;

    internal ConverterClient(IModbusLink link, int unit)
    {
        Modbus = new(link, unit);
        int[] identity = Modbus.Read(InputRegister.Identity, 2);
        if (identity[InputRegister.Identity] != InputRegister.IdentityValue)
        {
            throw new BenchException(
                Text.Of($"unit {unit} on {link.Name} is not a Plugbuck converter. Check --port and --unit"),
                unreachable: true);
        }

        if (identity[InputRegister.MapVersion] != InputRegister.MapVersionValue)
        {
            throw new BenchException(
                Text.Of(
                    $"unit {unit} has register map version {identity[InputRegister.MapVersion]}, and this plugbuck knows version {InputRegister.MapVersionValue}. "
                ) + "Update plugbuck, or flash the firmware that came with it",
                unreachable: true);
        }
    }

    internal ModbusClient Modbus { get; }

    internal IModbusLink Link => Modbus.Link;

    internal ConverterStatus ReadStatus() => new(Modbus.Read(0, InputRegister.StatusCount));

    /// <summary>The settings in force, or null.</summary>
    internal int[]? TryReadSettings()
    {
        int[] registers = Modbus.Read(InputRegister.Settings, 2 * Setting.Count);
        int[] settings = [.. Enumerable.Range(0, Setting.Count).Select(index => ModbusClient.PairAt(registers, 2 * index))];
        return settings[Setting.Format] == 0 ? null : settings;
    }

    internal int[] ReadSettings() => TryReadSettings() ?? throw Unconfigured();

    /// <summary>Uploads, applies and reads back.</summary>
    internal void WriteSettings(int[] settings)
    {
        SettingsRules.Seal(settings);
        ModbusError error = Modbus.Write(HoldingRegister.StagedSettings, ModbusClient.Halves(settings));
        error = error == ModbusError.None ? Send(ConverterCommand.ApplySettings) : error;
        if (error != ModbusError.None)
        {
            throw error == ModbusError.IllegalFunction
                ? MustBeOff()
                : new("the converter refused the settings and kept its old ones: " + WhyRefused());
        }

        Modbus.Unit = settings[Setting.ModbusAddress];
        if (!settings.AsSpan().SequenceEqual(TryReadSettings()))
        {
            throw new BenchException(
                "the settings read back differ from those sent; do not start this converter before you have configured it again");
        }
    }

    internal ModbusError Send(ConverterCommand command) => Modbus.Write(HoldingRegister.Command, (int)command);

    internal void SetReference(double volts)
    {
        if (Modbus.Write(HoldingRegister.ReferenceMillivolts, ModbusClient.Halves([FirmwareSettings.Milli(volts)])) != ModbusError.None)
        {
            int[] settings = ReadSettings();
            throw new InputException(
                Text.Of(
                    $"the reference must be from {SettingsRules.LowestReferenceMillivolts(settings) / 1e3} to {SettingsRules.HighestReferenceMillivolts(settings) / 1e3} V, not {volts}"
                ));
        }
    }

    /// <summary>Starts, and waits until it runs.</summary>
    internal ConverterStatus Start()
    {
        _ = WaitWhile(status => status.State == ConverterState.Stopping);
        _ = Send(ConverterCommand.Start);
        return RequireRunning(WaitWhile(status => status.State is ConverterState.SelfTest or ConverterState.SoftStart));
    }

    /// <summary>Stops, and waits until both switches are open.</summary>
    internal ConverterStatus Stop()
    {
        _ = Send(ConverterCommand.Stop);
        return WaitWhile(status => status.IsActive);
    }

    internal static ConverterStatus RequireRunning(ConverterStatus status) => status.State switch
    {
        ConverterState.Running => status,
        ConverterState.Unconfigured => throw Unconfigured(),
        ConverterState.Fault => throw new BenchException(
            $"the converter has tripped: {status.FaultText}. Remove the cause, then run 'plugbuck start --clear-fault'"),
        _ => throw new BenchException($"the converter is {Text.Hyphenated(status.State)}, not running; run 'plugbuck start' first"),
    };

    internal static BenchException MustBeOff() => new("settings change only with the output off; run 'plugbuck stop' first");

    /// <summary>Runs a test that moves the reference, and puts it back however the test ends.</summary>
    internal T KeepingReference<T>(double volts, Func<T> test)
    {
        try
        {
            return test();
        }
        finally
        {
            Restore(volts);
        }
    }

    private static BenchException Unconfigured() => new("the converter has no settings; run 'plugbuck configure BOARD' first");

    private void Restore(double volts)
    {
        try
        {
            SetReference(volts);
        }
        catch (BenchException error)
        {
            throw new BenchException(
                Text.Of($"{error.Message}. The reference could not be put back: set it to {volts} V"),
                error.Unreachable);
        }
    }

    private string WhyRefused() => ReadStatus().Single(InputRegister.Refusal) switch
    {
        Configurator.WiringRefused => "the chip cannot provide these pins; check the board file's chip and [pins]",
        Configurator.FlashFailed => "the flash did not keep them",
        int refusal => FirmwareSettings.Describe(refusal - Configurator.FirstInvalidSetting),
    };

    private ConverterStatus WaitWhile(Func<ConverterStatus, bool> busy)
    {
        // The longest soft start, twice over for a contactor.
        double deadline = Link.Seconds + 30;
        ConverterStatus status;
        while (busy(status = ReadStatus()))
        {
            if (Link.Seconds > deadline)
            {
                throw new BenchException(
                    Text.Of(
                        $"the converter is still in {Text.Hyphenated(status.State)} at {status.Volts:0.00} V and {status.Amperes:0.00} A; is it overloaded?"
                    ));
            }

            Link.Wait(PollSeconds);
        }

        return status;
    }
}
