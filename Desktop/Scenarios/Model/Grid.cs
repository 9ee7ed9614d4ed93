namespace Plugbuck.Scenarios.Model;

internal enum StartMode
{
    /// <summary>Every state at its equilibrium.</summary>
    Steady,

    /// <summary>Everything at zero, and every unit told to start.</summary>
    Cold,

    /// <summary>Everything at zero, waiting for commands.</summary>
    Off,
}

internal enum UnitCommand
{
    Start,
    Stop,
    Clear,
}

internal enum InjectedFault
{
    Short,
    InputLoss,
    CurrentStuck,
    CurrentOpen,
    CurrentRailed,
    VoltageStuck,
    VoltageOpen,
    VoltageRailed,
    InputStuck,
    InputOpen,
    InputRailed,
    Stall,
    Hang,
    Exception,
    External,
    Restart,
}

/// <summary>A π-model line between two nodes, by their positions in the scenario.</summary>
internal sealed record Line(int From, int To, double ResistanceOhms, double InductanceHenries, double CapacitanceFarads);

/// <summary>Something that happens to one node: a unit or, past the units, a bus. Null means unchanged.</summary>
internal sealed record GridEvent(double AtSeconds, int Unit)
{
    internal bool? Connected { get; init; }

    internal ZipLoad? Load { get; init; }

    /// <summary>How long the load or the sun takes to change.</summary>
    internal double RampSeconds { get; init; }

    /// <summary>True for a row of a load profile, which is not reported as an event.</summary>
    internal bool IsProfileRow { get; init; }

    internal double? ReferenceVolts { get; init; }

    internal double? InputVolts { get; init; }

    /// <summary>Scales a panel's current; 1 is the data sheet's.</summary>
    internal double? Sun { get; init; }

    internal double? LimitAmperes { get; init; }

    internal double? ReverseLimitAmperes { get; init; }

    internal double? AmbientCelsius { get; init; }

    internal UnitCommand? Command { get; init; }

    internal InjectedFault? Fault { get; init; }

    internal double FaultSeconds { get; init; } = double.PositiveInfinity;

    internal double ShortOhms { get; init; } = 0.05;

    /// <summary>File and line, for messages.</summary>
    internal string Origin { get; init; } = "event";

    /// <summary>True if only a simulated board can act on it.</summary>
    internal bool NeedsFirmware =>
        Command is not null
        || (InputVolts ?? Sun ?? LimitAmperes ?? ReverseLimitAmperes ?? AmbientCelsius) is not null
        || Fault is not (null or InjectedFault.Short);

    internal string Describe(Node node)
    {
        string?[] parts =
        [
            Connected is { } connected ? connected ? "plugs in" : "plugs out" : null,
            Load is null ? null : RampSeconds > 0 ? "load ramp" : "load step",
            ReferenceVolts is { } reference ? Text.Of($"reference {reference:0.###} V") : null,
            InputVolts is { } input ? Text.Of($"input {input:0.###} V") : null,
            Sun is { } sun ? Text.Of($"sun {sun * 100:0.#} %") : null,
            LimitAmperes is { } limit ? Text.Of($"limit {limit:0.###} A") : null,
            ReverseLimitAmperes is { } reverse ? Text.Of($"reverse limit {reverse:0.###} A") : null,
            AmbientCelsius is { } ambient ? Text.Of($"ambient {ambient:0.#} C") : null,
            Command is { } command ? Text.Hyphenated(command) : null,
            Fault is { } fault ? Text.Hyphenated(fault) : null,
        ];
        return $"{node.Kind} {node.Name}: {string.Join(", ", parts.OfType<string>())}";
    }
}
