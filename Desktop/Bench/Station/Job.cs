namespace Plugbuck.Bench.Station;

internal enum JobKind
{
    Command,
    Start,
    Capture,
    StepTest,
    Sharing,
}

internal enum JobState
{
    Running,
    Done,
    Failed,
    Cancelled,
}

/// <summary>Something that the user asked for, and how it went. Its address is null if it is for no one unit.</summary>
internal sealed class Job(int id, JobKind kind, int? address, string title) : IDisposable
{
    private readonly CancellationTokenSource _cancellation = new();

    internal int Id => id;

    internal JobKind Kind => kind;

    internal int? Address => address;

    internal string Title => title;

    internal JobState State { get; private set; }

    /// <summary>What it is doing, or why it failed.</summary>
    internal string Message { get; set; } = "";

    internal Task Ended { get; private set; } = Task.CompletedTask;

    internal bool IsRunning => State == JobState.Running;

    internal void Cancel() => _cancellation.Cancel();

    /// <summary>Does the work on a thread of its own, once the other task has ended.</summary>
    internal void Begin(Task after, SharedLink link, Action<Job, Lane> work) => Ended = after.ContinueWith(
        _ => State = Run(new(link, _cancellation.Token) { IsJob = true }, work),
        CancellationToken.None,
        TaskContinuationOptions.LongRunning,
        TaskScheduler.Default);

    public void Dispose() => _cancellation.Dispose();

    private JobState Run(Lane lane, Action<Job, Lane> work)
    {
        try
        {
            _cancellation.Token.ThrowIfCancellationRequested();
            work(this, lane);
            return JobState.Done;
        }
        catch (OperationCanceledException)
        {
            Message = "";
            return JobState.Cancelled;
        }
        catch (Exception error)
        {
            // Whatever a job runs into, the panel must stay up to stop the converters.
            Message = error.Message;
            return JobState.Failed;
        }
    }
}
