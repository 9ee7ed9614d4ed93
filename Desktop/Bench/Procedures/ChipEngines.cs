using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Bench.Procedures;

/// <summary>Which engines a chip's image has, and which one it runs.</summary>
internal static class ChipEngines
{
    /// <summary>Firmware that is too old to say has the managed one.</summary>
    internal static Engine[] Of(ConverterStatus status) =>
        [.. Enum.GetValues<Engine>().Where(engine => (((status.Newer(InputRegister.Engines) ?? 1) >> (int)engine) & 1) != 0)];

    /// <summary>Null without settings.</summary>
    internal static Engine? InUse(ConverterClient converter) =>
        converter.TryReadSettings() is { } settings ? SettingsRules.IsNative(settings) ? Engine.Native : Engine.Managed : null;

    /// <summary>How long the native engine's ADC takes, by the delay that the chip has measured.</summary>
    internal static int ConversionMicroseconds(int[] settings, ConverterStatus status) =>
        KernelTiming.ConversionMicroseconds(status.Pair(InputRegister.DelayMicroseconds), 1e-9 * settings[Setting.SampleNanoseconds]);

    internal static void RequireInImage(ConverterClient converter, Engine engine)
    {
        if (engine != Engine.Managed && !Of(converter.ReadWholeStatus()).Contains(engine))
        {
            throw new BenchException(ConverterClient.NoNativeEngine);
        }
    }

    /// <summary>A chip without settings runs neither, and need only have it.</summary>
    internal static void RequireInUse(ConverterClient converter, Engine engine)
    {
        RequireInImage(converter, engine);
        if (InUse(converter) is { } used && used != engine)
        {
            throw new BenchException(
                $"the converter runs the {Text.Hyphenated(used)} engine; "
                + $"'plugbuck configure BOARD --engine {Text.Hyphenated(engine)}' changes that");
        }
    }
}
