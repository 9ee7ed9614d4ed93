using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Files;

namespace Plugbuck.Tests.Safety.Rules;

/// <summary>
/// One unit of either engine, on a resistor or beside a battery, with or without sinking, restarts and a link timeout.
/// Half of them have only the comparator's latch, retry it, and have an empty capacitor to plug in. Two in five have a weak source.
/// </summary>
internal static class RandomRig
{
    internal const string Appliance = "appliance";

    private static readonly (string Name, double Volts, double Amperes, double InputVolts, double TripVolts)[] Boards =
    [
        ("bench-24v", 24, 5, 48, 34), ("esp32-50v", 50, 45, 100, 70), ("twist-24v", 24, 8, 48, 34),
        ("bench-12v", 12, 3, 24, 18), ("fugu-24v", 24, 20, 60, 36), ("native-50v", 50, 45, 100, 70),
    ];

    /// <summary>It runs from the start, on a weak source and a battery under its reference: few other rigs ever pause.</summary>
    internal static bool IsCharger(int seed) => FamilyOf(seed) == 3;

    internal static Scenario Of(int seed, Random random)
    {
        (string board, double volts, double amperes, double inputVolts, double tripVolts) = Boards[seed % Boards.Length];

        // Chosen without a draw, so that a seed on a stiff source keeps its story.
        bool isCharger = IsCharger(seed);
        WeakSource? source = isCharger || FamilyOf(seed) == 1 ? WeakSource.Of(random, inputVolts, tripVolts, volts * amperes) : null;
        double ohms = volts / amperes;
        string start = isCharger ? "steady" : random.GetItems(["steady", "cold", "off"], 1)[0];
        bool isLatchOnly = random.Next(2) == 0;
        string causes = isLatchOnly ? """, causes = ["comparator", "over-current", "under-voltage", "input-low", "input-high"]""" : "";
        string toml = Text.Of($$"""
            format = 1
            nominal_voltage_V = {{volts}}
            duration_s = 2
            start = "{{start}}"
            [[dgu]]
            name = "a"
            board = "{{board}}"
            load = { Y_S = {{random.Next(1, 6) * 0.1 / ohms}} }
            worst_load = { Y_S = 0 }
            reverse_current_limit_A = {{random.Next(2) * amperes}}
            control = { droop_ohm = {{0.03 * ohms}}, track_power = {{(source is { IsTracked: true } ? "true" : "false")}} }
            source = { {{source?.Keys}} }
            auto_start = {{(start == "off" || random.Next(2) == 0 ? "true" : "false")}}
            sensors = { input_zero_mV = {{random.Next(2) * 200}} }
            restart = { delay_s = 0.1, backoff = 1{{causes}} }
            modbus = { timeout_s = {{random.Next(2) * 0.2}} }

            """);
        double batteryVolts = (isCharger ? 0.95 : random.GetItems([0.98, 1.01, 1.04], 1)[0]) * volts;
        string battery = Text.Of($$"""
            [[bus]]
            name = "pack"
            battery = { voltage_V = {{batteryVolts}}, R_ohm = {{0.01 * ohms}} }
            [[line]]
            from = "a"
            to = "pack"
            R_ohm = {{0.004 * ohms}}
            L_H = 10e-6
            """);
        string latchOnly = Text.Of($$"""
            safeguards = { pulse_limit_A = 0 }
            [[bus]]
            name = "{{Appliance}}"
            C_F = {{0.01 / ohms}}
            connected = false
            load = { Y_S = {{0.2 / ohms}} }
            [[line]]
            from = "a"
            to = "{{Appliance}}"
            R_ohm = {{0.01 * ohms}}
            L_H = 4e-6

            """);
        toml += isLatchOnly ? latchOnly : "";
        return ScenarioReader.Read(new("rig.toml", random.Next(2) == 0 && !isCharger ? toml : toml + battery));
    }

    private static int FamilyOf(int seed) => seed / Boards.Length % 5;
}
