using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Plugbuck.Cli.Reports;

/// <summary>A chart as a fixed picture, for a reader without scripts.</summary>
internal static class ChartSvg
{
    private static readonly OxyColor TripColour = OxyColor.Parse("#c5362c");
    private static readonly OxyColor LimitColour = OxyColor.Parse("#9a6a00");

    internal static string Of(Chart chart)
    {
        PlotModel model = new()
        {
            DefaultFontSize = 12,
            PlotAreaBorderColor = OxyColor.FromRgb(150, 156, 166),
            Padding = new(0),
            PlotMargins = new(58, 6, 18, 38),
            Culture = System.Globalization.CultureInfo.InvariantCulture,
        };
        (OxyPlot.Axes.Axis x, OxyPlot.Axes.Axis y) = (AxisOf(chart.X, AxisPosition.Bottom), AxisOf(chart.Y, AxisPosition.Left));
        (x.Title, x.MinimumPadding, x.MaximumPadding) = (chart.X.Title, 0, 0);
        (y.MinimumPadding, y.MaximumPadding, y.IntervalLength, y.StringFormat) = (0.05, 0.05, 36, chart.Y.IsLogarithmic ? "0e0" : null);
        model.Axes.Add(x);
        model.Axes.Add(y);
        foreach (Trace trace in chart.Traces.Where(trace => Chart.IsShownAtFirst(trace.Key)))
        {
            model.Series.Add(SeriesOf(trace));
        }

        ((IPlotModel)model).Update(updateData: true);
        foreach (Level level in chart.Levels.Where(level => IsOn(y, level.Value, level.Key)).DistinctBy(level => level.Value))
        {
            model.Annotations.Add(LineAt(LineAnnotationType.Horizontal, level.Value, level.Label, ColourOf(level, chart)));
        }

        foreach (Mark mark in chart.Marks.Where(mark => IsOn(x, mark.At, mark.Key)))
        {
            model.Annotations.Add(LineAt(LineAnnotationType.Vertical, mark.At, "", OxyColor.Parse(Palette.Grey)));
        }

        return SvgCanvas.Draw(model, 530, 270);
    }

    /// <summary>Where curves differ in a level, each line takes its curve's colour.</summary>
    private static OxyColor ColourOf(Level level, Chart chart) =>
        level.Key is { } key && chart.Levels.Exists(other => other.Label == level.Label && other.Value != level.Value)
            ? OxyColor.Parse(Palette.Of(key))
            : level.IsTrip ? TripColour : LimitColour;

    private static bool IsOn(OxyPlot.Axes.Axis axis, double value, int? key) =>
        Chart.IsShownAtFirst(key) && value >= axis.ActualMinimum && value <= axis.ActualMaximum;

    private static LineAnnotation LineAt(LineAnnotationType type, double value, string label, OxyColor colour) =>
        new() { Type = type, X = value, Y = value, Text = label, Color = colour, FontSize = 10, LineStyle = LineStyle.Dash };

    private static LineSeries SeriesOf(Trace trace)
    {
        OxyColor colour = OxyColor.Parse(trace.Colour);
        LineSeries series = trace.AsDots
            ? new() { LineStyle = LineStyle.None, MarkerType = MarkerType.Circle, MarkerSize = 2.5, MarkerFill = colour }
            : new() { Color = colour, StrokeThickness = 1.3, MinimumSegmentLength = 0.7, LineJoin = LineJoin.Round };
        series.Points.Capacity = trace.Curve.X.Count;
        for (int point = 0; point < trace.Curve.X.Count; point++)
        {
            series.Points.Add(new(trace.Curve.X[point], trace.Curve.Y[point]));
        }

        return series;
    }

    private static OxyPlot.Axes.Axis AxisOf(Axis axis, AxisPosition position)
    {
        OxyPlot.Axes.Axis drawn = axis.IsLogarithmic ? new LogarithmicAxis() : new LinearAxis();
        (drawn.Position, drawn.TickStyle) = (position, TickStyle.None);
        (drawn.MajorGridlineStyle, drawn.MajorGridlineColor) = (LineStyle.Solid, OxyColor.FromRgb(230, 233, 238));
        (drawn.Minimum, drawn.Maximum) = axis.Range ?? (double.NaN, double.NaN);
        return drawn;
    }
}
