using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>A unit's own loads as its certificate sees them. Above its bandwidth a constant-power load stops undamping.</summary>
internal sealed class WeakestLoad
{
    private readonly double _restingSiemens;

    // For each bandwidth, one load that is at least as bad as all that have it.
    private readonly (double Siemens, double PowerSiemens, double BandwidthHertz)[] _loads;

    internal WeakestLoad(Unit unit)
    {
        (double volts, _restingSiemens) = (unit.WeakestVolts, unit.LeastLoadSiemens);
        _loads =
        [
            .. unit.AllLoads.GroupBy(load => load.BandwidthHertz).Select(alike =>
            {
                double siemens = alike.Min(load => load.Siemens);
                return (siemens, alike.Min(load => load.SlopeSiemensAt(volts, unit.NominalVolts)) - siemens, alike.Key);
            }),
        ];
        bool helps = _restingSiemens < 0 && unit.AllLoads.Any(load => load.Lags);
        ReliefSiemens = helps ? radiansPerSecond => RealSiemens(radiansPerSecond / (2 * Math.PI)) - _restingSiemens : null;
        FastSiemens = helps ? RealSiemens(unit.Timing.RateHertz) : _restingSiemens;
    }

    /// <summary>How far the real part lies over its value at rest, by angular frequency; null if the lag is not counted on.</summary>
    internal Func<double, double>? ReliefSiemens { get; }

    /// <summary>The least real part from the control rate up.</summary>
    internal double FastSiemens { get; }

    /// <summary>The unit alone, with whichever load leaves it least stable.</summary>
    internal Poles PolesOf(SampledStage stage, LawGains gains) => ReliefSiemens is null
        ? stage.PolesWith(gains, _restingSiemens)
        : _loads
            .Select(load => double.IsFinite(load.BandwidthHertz)
                ? new([stage.Filter], [load.Siemens], [], [stage.LagSeconds], new LaggingLoad(0, load.PowerSiemens, load.BandwidthHertz))
                : stage.Plant(load.Siemens + load.PowerSiemens))
            .Select(plant => stage.PolesWith(gains, plant))
            .MaxBy(poles => poles.Radius)!;

    private double RealSiemens(double hertz) =>
        _loads.Min(load => load.Siemens + (load.PowerSiemens / (1 + Math.Pow(hertz / load.BandwidthHertz, 2))));
}
