using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Plugbuck.Simulator.Recording;

namespace Plugbuck.Cli.Reports;

/// <summary>A plot as inline SVG. It holds none of the user's text: captions and legends are the page's.</summary>
internal sealed class Chart
{
    /// <summary>The paper's five colours, and three more.</summary>
    internal static readonly string[] Palette = ["#003db8", "#d95319", "#e0a010", "#7e2f8e", "#009c87", "#4dbeee", "#a2142f", "#6b8e23"];

    private readonly PlotModel _model = new()
    {
        DefaultFontSize = 12,
        PlotAreaBorderColor = OxyColor.FromRgb(150, 156, 166),
        Padding = new(0),
        PlotMargins = new(58, 6, 18, 38),
    };

    internal Chart(string xTitle, bool logarithmicX = false, bool logarithmicY = false)
    {
        _model.Culture = System.Globalization.CultureInfo.InvariantCulture;
        X = AddAxis(logarithmicX, AxisPosition.Bottom);
        Y = AddAxis(logarithmicY, AxisPosition.Left);
        (X.Title, X.MinimumPadding, X.MaximumPadding, Y.MinimumPadding, Y.MaximumPadding, Y.IntervalLength) = (
            xTitle,
            0,
            0,
            0.05,
            0.05,
            36);
    }

    internal Axis X { get; }

    internal Axis Y { get; }

    /// <summary>Curves against time, in the palette's order.</summary>
    internal static Figure OfTime(string caption, IEnumerable<Curve> curves, string xTitle = "Time (s)")
    {
        Chart chart = new(xTitle);
        chart.AddAll(curves);
        return chart.ToFigure(caption);
    }

    internal void AddAll(IEnumerable<Curve> curves, bool asDots = false)
    {
        int index = 0;
        foreach (Curve curve in curves)
        {
            Add(curve, Palette[index++], asDots);
        }
    }

    internal void Add(Curve curve, string colour, bool asDots = false)
    {
        LineSeries series = new()
        {
            Color = OxyColor.Parse(colour),
            StrokeThickness = 1.3,
            MinimumSegmentLength = 0.7,
            LineJoin = LineJoin.Round,
        };
        if (asDots)
        {
            (series.LineStyle, series.MarkerType, series.MarkerSize, series.MarkerFill) = (
                LineStyle.None,
                MarkerType.Circle,
                2.5,
                series.Color);
        }

        series.Points.Capacity = curve.X.Count;
        for (int point = 0; point < curve.X.Count; point++)
        {
            series.Points.Add(new(curve.X[point], curve.Y[point]));
        }

        _model.Series.Add(series);
    }

    internal Figure ToFigure(string caption, int width = 530, int height = 270) => new(caption, SvgCanvas.Draw(_model, width, height));

    private Axis AddAxis(bool logarithmic, AxisPosition position)
    {
        Axis axis = logarithmic ? new LogarithmicAxis() : new LinearAxis();
        (axis.Position, axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TickStyle) = (
            position,
            LineStyle.Solid,
            OxyColor.FromRgb(230, 233, 238),
            TickStyle.None);
        _model.Axes.Add(axis);
        return axis;
    }
}
