namespace Plugbuck.Simulator.Recording;

/// <summary>Points to plot. A NaN leaves a gap.</summary>
internal sealed class Curve(int capacity = 0)
{
    internal List<double> X { get; } = new(capacity);

    internal List<double> Y { get; } = new(capacity);

    internal static Curve Of(int count, Func<int, double> x, Func<int, double> y)
    {
        Curve curve = new(count);
        for (int index = 0; index < count; index++)
        {
            curve.Add(x(index), y(index));
        }

        return curve;
    }

    internal void Add(double x, double y)
    {
        X.Add(x);
        Y.Add(y);
    }
}
