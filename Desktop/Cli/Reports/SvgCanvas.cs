using System.Globalization;
using System.Text;
using OxyPlot;

namespace Plugbuck.Cli.Reports;

/// <summary>
/// Draws OxyPlot's output as compact SVG that scales with the page. Its own exporter gives a fixed size, ids that clash
/// between the plots of one page, and coordinates of twice the length.
/// </summary>
internal sealed class SvgCanvas : RenderContextBase
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly StringBuilder _svg = new();
    private int _clips;

    public override int ClipCount => _clips;

    internal static string Draw(IPlotModel model, int width, int height)
    {
        SvgCanvas canvas = new();
        _ = canvas._svg.Append(Invariant, $"<svg role=\"img\" viewBox=\"0 0 {Tenths(width)} {Tenths(height)}\" stroke-linejoin=\"round\">");
        model.Update(updateData: true);
        model.Render(canvas, new(0, 0, width, height));
        return model is PlotModel plot && plot.GetLastPlotException() is { } error
            ? throw new InvalidOperationException("A plot could not be drawn.", error)
            : canvas._svg.Append("</svg>").ToString();
    }

    /// <summary>Coordinates are whole tenths of a pixel.</summary>
    private static int Tenths(double pixels) => (int)Math.Round(Math.Clamp(pixels, -1e6, 1e6) * 10);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin) => Shape("polyline", points, OxyColors.Undefined, stroke, thickness, dashed: dashArray is not null);

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin) => Shape("polygon", points, fill, stroke, thickness, dashed: false);

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        _svg.Append(
            Invariant,
            $"<circle cx=\"{Tenths(rect.Center.X)}\" cy=\"{Tenths(rect.Center.Y)}\" "
                + $"r=\"{Tenths(rect.Width / 2)}\" fill=\"{Colour(fill)}\"/>"
        );

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize)
    {
        string anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Left => "start",
            HorizontalAlignment.Center => "middle",
            _ => "end",
        };
        double drop = verticalAlignment switch { VerticalAlignment.Top => 0.9, VerticalAlignment.Middle => 0.35, _ => -0.2 };
        _ = _svg.Append(
            Invariant,
            $"<text x=\"{Tenths(p.X)}\" y=\"{Tenths(p.Y + (drop * fontSize))}\" "
                + $"font-size=\"{Tenths(fontSize)}\" text-anchor=\"{anchor}\">{Html.Escape(text)}</text>"
        );
    }

    /// <summary>An estimate serves, since the margins are fixed.</summary>
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(0.6 * fontSize * text.Length, 1.2 * fontSize);

    /// <summary>A nested viewport clips without needing an id.</summary>
    public override void PushClip(OxyRect clippingRectangle)
    {
        (int x, int y) = (Tenths(clippingRectangle.Left), Tenths(clippingRectangle.Top));
        (int width, int height) = (Tenths(clippingRectangle.Width), Tenths(clippingRectangle.Height));
        _ = _svg.Append(Invariant, $"<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\">");
        _clips++;
    }

    public override void PopClip()
    {
        _ = _svg.Append("</svg>");
        _clips--;
    }

    private static string Colour(OxyColor colour) =>
        colour.IsVisible() ? "#" + (colour.ToUint() & 0xFFFFFF).ToString("x6", Invariant) : "none";

    private void Shape(string tag, IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, bool dashed)
    {
        _ = _svg.Append(
            Invariant,
            $"<{tag} fill=\"{Colour(fill)}\" stroke=\"{Colour(stroke)}\" stroke-width=\"{Tenths(thickness)}\" points=\"");
        for (int index = 0; index < points.Count; index++)
        {
            _ = _svg.Append(Invariant, $"{Tenths(points[index].X)},{Tenths(points[index].Y)} ");
        }

        _ = _svg.Append(dashed ? "\" stroke-dasharray=\"50 40\"/>" : "\"/>");
    }
}
