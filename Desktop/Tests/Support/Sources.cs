using Plugbuck.Design;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Tests.Support;

/// <summary>Files with a stated source.</summary>
internal static class Sources
{
    /// <summary>It gives at most 55 V × 5.5 A = 302.5 W.</summary>
    internal const string Panel = "panel = { open_V = 68, short_A = 6, peak_V = 55, peak_A = 5.5 }";

    internal const int NativeHertz = 20_000;

    /// <summary>One fugu-24v named "a". Its own keys start on line 7, and tables may follow them.</summary>
    internal static string LoneText(string keys, double seconds = 1) =>
        Text.Of($"format = 1\nnominal_voltage_V = 24\nduration_s = {seconds}\n[[dgu]]\nname = \"a\"\nboard = \"fugu-24v\"\n{keys}\n");

    internal static Scenario Lone(string keys, double seconds = 1) => Grids.Parse(LoneText(keys, seconds));

    /// <summary>The same unit, started cold to charge a battery of 25.6 V.</summary>
    internal static Scenario Charger(string keys) => Lone($$"""
        reference_V = 27.6
        reverse_current_limit_A = 0
        load = { Y_S = 0 }
        {{keys}}
        [[bus]]
        name = "pack"
        battery = { voltage_V = 25.6, R_ohm = 0.02 }
        [[line]]
        from = "a"
        to = "pack"
        R_ohm = 0.01
        L_H = 2e-6
        """).WithStart(StartMode.Cold);

    /// <summary>On the engine that can hold the rate.</summary>
    internal static Scenario At(this Scenario scenario, int rateHertz) => rateHertz == NativeHertz
        ? scenario.WithUnits(unit => unit with { Timing = unit.Timing.On(Engine.Native) })
        : scenario.WithRate(rateHertz);

    /// <summary>Unit "a" tracks the panel, and "b" has a stiff source and a resistor. Both droop 3 %. Tables may follow.</summary>
    internal static string PairText(double loadAmperes, double seconds = 1) => Text.Of($$"""
        format = 1
        nominal_voltage_V = 24
        duration_s = {{seconds}}
        line = [{ from = "a", to = "b", R_ohm = 0.01, L_H = 2e-6 }]
        [[dgu]]
        name = "a"
        board = "fugu-24v"
        reverse_current_limit_A = 0
        control = { droop_ohm = 0.036, track_power = true }
        source = { C_F = 1e-3, {{Panel}} }
        [[dgu]]
        name = "b"
        board = "fugu-24v"
        control = { droop_ohm = 0.036 }
        load = { R_ohm = {{24 / loadAmperes}} }

        """);

    /// <summary>An event for unit "a".</summary>
    internal static string SunText(double atSeconds, double sun, double rampSeconds = 0) =>
        Text.Of($"[[event]]\nat_s = {atSeconds}\ndgu = \"a\"\nsun = {sun}\nramp_s = {rampSeconds}\n");
}
