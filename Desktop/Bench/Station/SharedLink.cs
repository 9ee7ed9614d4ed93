using System.Diagnostics;
using Plugbuck.Bench.Link;

namespace Plugbuck.Bench.Station;

/// <summary>One port for many threads, each on a <see cref="Lane"/> of its own. It can be opened again after a loss.</summary>
internal sealed class SharedLink : IDisposable
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Func<RealTimeLink> _open;
    private RealTimeLink? _link;

    /// <summary>A port that cannot be opened the first time is a mistake, and throws.</summary>
    internal SharedLink(Func<RealTimeLink> open)
    {
        (_open, _link) = (open, open());
        (Name, IsSerial) = (_link.Name, _link.IsSerial);
    }

    internal string Name { get; }

    internal bool IsSerial { get; }

    internal double Seconds => _clock.Elapsed.TotalSeconds;

    internal Turns Turns { get; } = new();

    /// <summary>Jobs queue here first, so that however many run, only one of their requests comes between two polls.</summary>
    internal Turns JobTurns { get; } = new();

    /// <summary>How long the polls have had to wait for other work. It is added to within a turn.</summary>
    internal double OtherWorkSeconds { get; set; }

    /// <summary>Why the port is closed; null while it is open.</summary>
    internal string? Problem { get; private set; }

    /// <summary>To be called within a turn.</summary>
    internal byte[]? Exchange(int unit, byte[] request, double patienceSeconds)
    {
        RealTimeLink link = _link ?? throw new BenchException(Problem ?? $"{Name} is closed", unreachable: true);
        try
        {
            link.PatienceSeconds = patienceSeconds;
            return link.Exchange(unit, request);
        }
        catch (BenchException error)
        {
            Problem = error.Message;
            Dispose();
            throw;
        }
    }

    internal bool TryReopen()
    {
        try
        {
            (_link, Problem) = (_open(), null);
        }
        catch (BenchException error)
        {
            Problem = error.Message;
        }

        return Problem is null;
    }

    public void Dispose() => Interlocked.Exchange(ref _link, null)?.Dispose();
}
