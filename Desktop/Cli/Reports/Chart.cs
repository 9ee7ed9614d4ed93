namespace Plugbuck.Cli.Reports;

/// <summary>What a plot shows. It holds none of the user's text: legends are the page's.</summary>
internal sealed class Chart(Axis x, Axis y)
{
    /// <summary>The legend's further entries start unticked.</summary>
    internal const int MostShownAtFirst = 6;

    internal Axis X => x;

    internal Axis Y => y;

    internal List<Trace> Traces { get; } = [];

    internal List<Level> Levels { get; } = [];

    internal List<Mark> Marks { get; } = [];

    internal static bool IsShownAtFirst(int? key) => key is null or < MostShownAtFirst;

    internal void Add(Trace trace) => Traces.Add(trace);

    internal void Add(Mark mark) => Marks.Add(mark);

    internal Chart With(IEnumerable<Level> levels)
    {
        Levels.AddRange(levels);
        return this;
    }

    internal Figure ToFigure() => new(Y.Title, ChartSvg.Of(this), ChartJson.Of(this));
}
