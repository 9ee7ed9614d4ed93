using Plugbuck.Controller;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Scenarios.Model;

/// <summary>How much sensor noise a design may pass to the output, in exchange for damping and speed.</summary>
internal enum Tuning
{
    Balanced,
    Quiet,
    Stiff,
}

/// <summary>A value is null if the file gives none.</summary>
internal sealed record ControlOptions(double SoftStartSeconds)
{
    internal Tuning Tuning { get; init; }

    internal double? SlewVoltsPerSecond { get; init; }

    internal double? RippleVolts { get; init; }

    internal double? DampingOhms { get; init; }

    internal double? IntegralPerSecond { get; init; }

    internal bool Feedforward { get; init; } = true;

    internal double DroopOhms { get; init; }

    /// <summary>0 for none.</summary>
    internal double? InputFloorVolts { get; init; }

    internal bool TracksPower { get; init; }
}

/// <summary>What runs the control cycle. The numbers are those of the engine setting.</summary>
internal enum Engine
{
    Managed,
    Native,
}

internal sealed record Timing
{
    internal const double SlowestHertz = 50;
    internal const double FastestHertz = 100_000;
    internal const double ShortestStatedDelayPeriods = 0.05;

    /// <summary>The certificate covers delays from this fraction of the stated one, up to all of it.</summary>
    internal const double ShortestDelayFraction = 0.5;

    internal Engine Engine { get; init; }

    internal double RateHertz { get; init; } = 1000;

    /// <summary>As stated for the managed engine. <see cref="Unit.DelayPeriods"/> holds for both.</summary>
    internal double DelayPeriods { get; init; } = 1;

    /// <summary>How long the simulated chip takes for a cycle. Null means that it takes just the stated delay.</summary>
    internal double? CycleSeconds { get; init; }

    /// <summary>How long the simulated chip takes for a slice of slow work. Null scales it to the cycle.</summary>
    internal double? SliceSeconds { get; init; }

    /// <summary>On the native engine, how often the interpreter attends to the kernel.</summary>
    internal int SupervisionMicroseconds { get; init; } = 1000;

    /// <summary>On the native engine, as measured on a chip. Null takes the estimate for its kind.</summary>
    internal int? ConversionMicroseconds { get; init; }

    /// <summary>False for a kernel that starts every cycle with its period, as that of release 0.2 does.</summary>
    internal bool MayStartLate { get; init; } = true;

    internal double DriftPpm { get; init; } = 50;

    internal double JitterPeriods { get; init; } = 0.02;

    internal int PeriodMicroseconds => (int)Math.Round(1e6 / RateHertz);

    internal double PeriodSeconds => PeriodMicroseconds * 1e-6;

    internal bool IsNative => Engine == Engine.Native;

    /// <summary>The period that the interpreter must hold.</summary>
    internal int StepMicroseconds => IsNative ? SupervisionMicroseconds : PeriodMicroseconds;

    internal static double DefaultHertzOf(Engine engine) => engine == Engine.Native ? 20_000 : 1000;

    /// <summary>A rate that was chosen for one engine means nothing to the other.</summary>
    internal Timing On(Engine engine) => engine == Engine ? this : this with { Engine = engine, RateHertz = DefaultHertzOf(engine) };
}

internal sealed record TripLevels(
    double OverCurrentAmperes,
    double OverVoltageVolts,
    double UnderVoltageVolts,
    double UnderVoltageSeconds,
    double InputMinVolts,
    double InputMaxVolts,
    double PlausibilityVolts,
    double CurrentZeroAmperes)
{
    /// <summary>How long the voltage may stand over its trip level; 0 latches every trip at its first sample.</summary>
    internal double RideThroughSeconds { get; init; } = 0.1;
}

/// <summary>Which trips start the converter again by themselves. Each wait is the one before times the back-off.</summary>
internal sealed record RestartPolicy(IReadOnlyList<FaultCause> Causes, int Attempts = 5, double DelaySeconds = 0.5, int Backoff = 2)
{
    internal static readonly RestartPolicy Never = new([]);

    internal static readonly RestartPolicy WithAutoStart = new([FaultCause.UnderVoltage, FaultCause.InputLow, FaultCause.InputHigh]);
}

/// <summary>The circuits outside the chip that disable the gate driver. 0 means that there is none.</summary>
internal sealed record Safeguards(double HeartbeatPeriods, double ComparatorAmperes)
{
    /// <summary>Null if none is fitted.</summary>
    internal PulseLimit? PulseLimit { get; init; }

    /// <summary>Null also if the comparator would latch first. The firmware is told of no other.</summary>
    internal PulseLimit? WorkingPulseLimit => ComparatorAmperes > 0 && PulseLimit?.Amperes >= ComparatorAmperes ? null : PulseLimit;
}

/// <summary>A null address keeps the one that the chip has.</summary>
internal sealed record LinkOptions(int? Address = null, int Baud = Setting.DefaultBaud, bool EvenParity = true, double TimeoutSeconds = 0);
