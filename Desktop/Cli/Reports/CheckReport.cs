using System.Numerics;
using Plugbuck.Cli.Output;
using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Simulator.Recording;

namespace Plugbuck.Cli.Reports;

internal static class CheckReport
{
    private const int Frequencies = 400;

    internal static string Of(GridCheck check)
    {
        UnitCertificate[] units = CheckSummary.Detailed(check);
        Page page = new(check.Scenario.Title, "Calculated from the file's values: small signal, no saturation.");
        page.Verdict(check.Verdict == Verdict.Certified, $"{CheckSummary.VerdictOf(check)} {CheckSummary.CountOf(check)}");
        page.Table(CheckSummary.GridRows(check));
        GridTables.Notes(check).ToList().ForEach(page.Paragraph);
        foreach (List<string[]> rows in new[] { GridTables.BusRows(check), GridTables.LossRows(check) }.Where(rows => rows.Count > 0))
        {
            page.Table(rows);
        }

        page.Heading("Output admittance");
        page.Paragraph("With the weakest load, the labelled filter and the stated delay. A passive unit's real part stays above zero.");
        string[] keys = [.. units.Select(unit => "unit " + unit.Unit.Name)];
        double spanSiemens =
            4
            * units.Max(unit =>
                Math.Max(Math.Abs(unit.LoadSiemens), Math.Max(Math.Abs(unit.LeastSiemens), 0.02 / unit.Unit.Filter.ImpedanceOhms)));
        Axis nearZero = new("Real part near zero", "S") { Range = (-spanSiemens / 3, spanSiemens) };
        page.Figures(
            keys,
            AdmittanceChart(units, nearZero, admittance => admittance.Real).With([new(0, "passive above", IsTrip: false)]).ToFigure(),
            AdmittanceChart(units, new("Phase", "degrees"), admittance => admittance.Phase * 180 / Math.PI)
                .With([new(90, "passive below", IsTrip: false), new(-90, "passive above", IsTrip: false)])
                .ToFigure());

        page.Heading("Poles");
        List<Figure> figures =
            [PoleChart("Each unit alone, at its worst tolerance", units.Select((unit, key) => (unit.WorstPoles, (int?)key)))];
        if (check.States.Where(state => state.Poles is not null).MaxBy(state => state.Poles!.GrowthPerSecond) is { } worst)
        {
            figures.Add(PoleChart($"The grid {worst.Label}, its least stable state", [(worst.Poles!, null)]));
        }

        page.Figures(keys, [.. figures]);
        foreach (UnitCertificate unit in units)
        {
            page.Heading(CheckSummary.HeadingOf(unit));
            page.Table(CheckSummary.FindingRows(unit), hasHeader: false);
        }

        return page.Finish();
    }

    private static Chart AdmittanceChart(UnitCertificate[] units, Axis axis, Func<Complex, double> part)
    {
        Chart chart = new(new("Frequency", "Hz") { IsLogarithmic = true, Link = "frequency" }, axis);
        foreach ((int key, UnitCertificate unit) in units.Index())
        {
            chart.Add(new Trace(Curve.Of(Frequencies, Hertz, index => part(unit.AdmittanceSiemens(Hertz(index)) + unit.LoadSiemens)), key));

            double Hertz(int index) => Math.Pow(unit.Unit.Timing.RateHertz, (double)index / Frequencies);
        }

        return chart;
    }

    private static Figure PoleChart(string caption, IEnumerable<(Poles Poles, int? Key)> sets)
    {
        double reach = 1.08 * Math.Max(1, sets.Max(set => set.Poles.Radius));

        // The plot area is twice as wide as it is high, so this keeps the circle round.
        Chart chart = new(new("Real part", "") { Range = (-2 * reach, 2 * reach) }, new(caption, "") { Range = (-reach, reach) });
        Curve circle = Curve.Of(361, degrees => Math.Cos(degrees * Math.PI / 180), degrees => Math.Sin(degrees * Math.PI / 180));
        chart.Add(new Trace(circle, Key: null) { Colour = Palette.Grey });
        foreach ((Poles poles, int? key) in sets)
        {
            Curve dots = Curve.Of(poles.Values.Length, index => poles.Values[index].Real, index => poles.Values[index].Imaginary);
            chart.Add(new Trace(dots, key) { AsDots = true });
        }

        return chart.ToFigure();
    }
}
