namespace Plugbuck.Bench.Station;

/// <summary>Work between two rounds of polls, which is done seldom enough to keep to its share of the bus.</summary>
internal sealed class Chore(Lane lane, double leastSecondsApart, double share, Action work)
{
    private double _dueSeconds;

    internal void RunIfDue(bool atOnce = false)
    {
        if (atOnce || lane.Seconds >= _dueSeconds)
        {
            double busySeconds = lane.BusySeconds;
            work();
            _dueSeconds = lane.Seconds + Math.Max(leastSecondsApart, (lane.BusySeconds - busySeconds) / share);
        }
    }
}
