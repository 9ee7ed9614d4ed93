using Plugbuck.Simulator.Recording;

namespace Plugbuck.Cli.Reports;

/// <summary>What an axis shows. Values are in the plain unit; the reader may choose another.</summary>
internal sealed record Axis(string Name, string Unit)
{
    internal static readonly Axis Time = new("Time", "s") { Link = "time" };
    internal static readonly Axis Voltage = new("Voltage", "V");
    internal static readonly Axis Current = new("Filter current", "A");
    internal static readonly Axis Duty = new("Duty", "");

    internal bool IsLogarithmic { get; init; }

    /// <summary>Null fits the curves.</summary>
    internal (double From, double To)? Range { get; init; }

    /// <summary>Horizontal axes with the same link zoom together and share their cursors. Without one a chart is a plane.</summary>
    internal string? Link { get; init; }

    internal string Title => Unit.Length > 0 ? $"{Name} ({Unit})" : Name;
}

/// <summary>A curve. Its key is its place in the legend, which gives it its colour; without one it is always shown.</summary>
internal sealed record Trace(Curve Curve, int? Key)
{
    internal string Colour { get; init; } = Key is { } key ? Palette.Of(key) : Palette.Ink;

    internal bool AsDots { get; init; }

    /// <summary>The value that counts as 100 %.</summary>
    internal double? Whole { get; init; }
}

/// <summary>A horizontal line at a trip level or a limit, shown with the curve of the same key.</summary>
internal sealed record Level(double Value, string Label, bool IsTrip, int? Key = null);

/// <summary>A vertical line at an instant, likewise.</summary>
internal sealed record Mark(double At, string Label, int? Key = null);

/// <summary>A fixed picture and, for a chart, the JSON from which a script draws it anew.</summary>
internal sealed record Figure(string Caption, string Svg, string? Json = null);
