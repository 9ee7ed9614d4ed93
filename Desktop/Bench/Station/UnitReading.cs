using Plugbuck.Controller;

namespace Plugbuck.Bench.Station;

/// <summary>The newest poll of a unit: its state, voltage, current and input.</summary>
/// <param name="Status">Only the registers up to the input voltage.</param>
/// <param name="Seconds">When it came.</param>
/// <param name="WatchSeconds">The same by <see cref="Lane.WatchSeconds"/>.</param>
/// <param name="LiveSeconds">How much later on that clock the next one is overdue.</param>
internal sealed record UnitReading(ConverterStatus Status, double Seconds, double WatchSeconds, double LiveSeconds);

/// <summary>What changes seldom, and is read seldom.</summary>
/// <param name="Status">The whole status.</param>
/// <param name="Settings">The main settings; all 0 without any.</param>
/// <param name="LinkTimeoutMilliseconds">The one in force; 0 for none.</param>
internal sealed record UnitDetails(ConverterStatus Status, int[] Settings, int LinkTimeoutMilliseconds)
{
    internal bool IsConfigured => Status.State != ConverterState.Unconfigured;

    /// <summary>False once the unit has moved on to another state or trip.</summary>
    internal bool Explain(ConverterStatus newer) => Status.State == newer.State && Status.Fault == newer.Fault;
}
