namespace Plugbuck.Bench.Station;

/// <summary>The running jobs and the last few others. Commands keep their order; the long jobs run beside them.</summary>
internal sealed class Jobs(SharedLink link)
{
    private const int MostRunning = 32;
    private const int MostEnded = 12;

    private readonly List<Job> _jobs = [];
    private Task _lastCommand = Task.CompletedTask;
    private int _count;

    /// <summary>Oldest first.</summary>
    internal Job[] All
    {
        get
        {
            lock (_jobs)
            {
                return [.. _jobs];
            }
        }
    }

    internal bool AnyRunning(Func<Job, bool> which) => All.Any(job => job.IsRunning && which(job));

    internal void Add(JobKind kind, int? address, string title, Action<Job, Lane> work)
    {
        lock (_jobs)
        {
            if (_jobs.Count(job => job.IsRunning) >= MostRunning)
            {
                throw new BenchException("too many requests are waiting for the bus; try again in a moment");
            }

            foreach (Job old in _jobs.FindAll(job => !job.IsRunning).SkipLast(MostEnded - 1))
            {
                _ = _jobs.Remove(old);
                old.Dispose();
            }

            Job added = new(++_count, kind, address, title);
            _jobs.Add(added);

            // A long job waits too, so that it finds what was asked for before it.
            added.Begin(_lastCommand, link, work);
            _lastCommand = kind is JobKind.Command or JobKind.Start ? added.Ended : _lastCommand;
        }
    }

    internal void Cancel(Predicate<Job> which)
    {
        lock (_jobs)
        {
            _jobs.FindAll(which).ForEach(job => job.Cancel());
        }
    }
}
