namespace Plugbuck.Design.Synthesis;

/// <summary>
/// Storn and Price's global search, seeded so that a design repeats. It follows the edge of a constraint where a simplex sticks.
/// MathNet has local searches only.
/// </summary>
internal static class DifferentialEvolution
{
    private const int Rivals = 4;
    private const double KeptShare = 0.1;

    // Without these, a population that has agreed on one coordinate could never leave it.
    private const double JumpShare = 0.04;

    /// <param name="population">The points to start from. A distance of 1 is to be a large one along every axis.</param>
    /// <param name="generations">How often each point is challenged.</param>
    /// <param name="costOf">Of a point. Once it is sure to pass the second argument, any larger value will do.</param>
    internal static double[] Minimum(IEnumerable<double[]> population, int generations, Func<double[], double, double> costOf)
    {
        Random random = new(1);
        (double[] Point, double Cost)[] members = [.. population.Select(point => (point, costOf(point, double.PositiveInfinity)))];
        for (int turn = 0; turn < generations * members.Length; turn++)
        {
            (double[] point, double cost) = members[turn % members.Length];
            double[] leader = random.GetItems(members, Rivals).MinBy(member => member.Cost).Point;
            (double[] from, double[] to) = (members[random.Next(members.Length)].Point, members[random.Next(members.Length)].Point);
            double reach = 0.4 + (0.5 * random.NextDouble());
            double[] challenger =
            [
                .. point.Select((value, axis) => random.NextDouble() < KeptShare
                    ? value
                    : value + (reach * (leader[axis] - value + to[axis] - from[axis])) + Jump()),
            ];
            if (costOf(challenger, cost) is var challenge && challenge <= cost)
            {
                members[turn % members.Length] = (challenger, challenge);
            }
        }

        return members.MinBy(member => member.Cost).Point;

        double Jump() => random.NextDouble() < JumpShare ? (2 * random.NextDouble()) - 1 : 0;
    }
}
