using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Synthesis;

/// <summary>How a unit holds its input floor: on a stiff source by its current limit, on a soft one by a ceiling on the duty.</summary>
/// <param name="Siemens">Stiff: how far each volt under the floor lowers the limit.</param>
/// <param name="PerSecond">Soft: the ceiling's integral gain.</param>
/// <param name="Ohms">Soft: the least impedance through which a step of the duty moves the current.</param>
/// <param name="PeakVolts">Where the stated source gives most.</param>
internal sealed record FloorGains(double Siemens, double PerSecond, double Ohms, double PeakVolts)
{
    // The limit falls from all to nothing over this share of the floor.
    private const double BandShare = 0.15;

    // A source is soft if the full current at a fixed duty would take this share off the output.
    private const double SoftShare = 0.1;

    // On a resistor the input capacitor slows the answer, and more gain than this would overshoot.
    private const double GainTimesRailSeconds = 12;

    internal static FloorGains For(Unit unit)
    {
        (InputSource source, Filter filter, double floorVolts) = (unit.Source, unit.Filter, unit.InputFloorVolts);

        // A supply gives most just under its set voltage, but nothing just over it.
        double peakVolts = Math.Max(floorVolts, Math.Min(source.PeakVolts(floorVolts), 0.95 * source.Volts));
        if (!IsSoft(unit))
        {
            return new(Math.Min(2000, unit.CurrentLimitAmperes / (BandShare * floorVolts)), 0, 0, peakVolts);
        }

        // Against a battery the filter's inductor rings with the input capacitor, and an integral gain near R / L would sustain that.
        double ringingOhms = DutyAtTheFloor(unit) * Math.Sqrt(filter.InductanceHenries / source.CapacitanceFarads);
        double onBatteryPerSecond = Math.Clamp(0.45 * filter.ResistanceOhms / filter.InductanceHenries, 10, 400);
        return new(
            0,
            Math.Clamp(GainTimesRailSeconds / unit.RailSeconds, 1, onBatteryPerSecond),
            Math.Min(1000, filter.ResistanceOhms + Math.Min(ringingOhms, SourceOhms(unit))),
            peakVolts);
    }

    internal static bool IsSoft(Unit unit) => SourceOhms(unit) * unit.CurrentLimitAmperes >= SoftShare * unit.ReferenceVolts;

    private static double DutyAtTheFloor(Unit unit) => unit.ReferenceVolts / unit.LeastInputVolts;

    /// <summary>As the output sees it at a steady duty.</summary>
    private static double SourceOhms(Unit unit) =>
        unit.Source.IsLimited ? double.PositiveInfinity : unit.Source.ResistanceOhms * Math.Pow(DutyAtTheFloor(unit), 2);
}
