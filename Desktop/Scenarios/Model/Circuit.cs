namespace Plugbuck.Scenarios.Model;

internal sealed record Filter(double ResistanceOhms, double InductanceHenries, double CapacitanceFarads, double EsrOhms = 0)
{
    internal double ResonanceRadiansPerSecond => 1 / Math.Sqrt(InductanceHenries * CapacitanceFarads);

    internal double ImpedanceOhms => Math.Sqrt(InductanceHenries / CapacitanceFarads);

    internal Filter Scaled(double inductance, double capacitance) =>
        this with { InductanceHenries = InductanceHenries * inductance, CapacitanceFarads = CapacitanceFarads * capacitance };
}
