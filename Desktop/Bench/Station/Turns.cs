namespace Plugbuck.Bench.Station;

/// <summary>Lets threads use a bus one at a time, in the order in which they asked, unless it is reserved for urgent work.</summary>
internal sealed class Turns
{
    private readonly Queue<object> _waiting = new();
    private bool _isTaken;
    private bool _isReserved;

    internal int WaitingCount
    {
        get
        {
            lock (_waiting)
            {
                return _waiting.Count;
            }
        }
    }

    /// <summary>While it is reserved, only urgent turns begin.</summary>
    internal void Reserve(bool reserved)
    {
        lock (_waiting)
        {
            _isReserved = reserved;
            Monitor.PulseAll(_waiting);
        }
    }

    internal T Take<T>(bool urgent, Func<T> work)
    {
        Begin(urgent);
        try
        {
            return work();
        }
        finally
        {
            lock (_waiting)
            {
                _isTaken = false;
                Monitor.PulseAll(_waiting);
            }
        }
    }

    private void Begin(bool urgent)
    {
        object ticket = new();
        lock (_waiting)
        {
            if (!urgent)
            {
                _waiting.Enqueue(ticket);
            }

            while (_isTaken || (!urgent && (_isReserved || _waiting.Peek() != ticket)))
            {
                _ = Monitor.Wait(_waiting);
            }

            _ = urgent ? null : _waiting.Dequeue();
            _isTaken = true;
        }
    }
}
