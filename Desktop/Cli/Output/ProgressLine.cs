using Plugbuck.Design;

namespace Plugbuck.Cli.Output;

/// <summary>Shows a run's progress once it has taken a second, and ends the run at Ctrl-C.</summary>
internal sealed class ProgressLine(Terminal terminal) : IDisposable
{
    private long _startMilliseconds;
    private long _dueMilliseconds = 1000;
    private bool _shown;

    public void Dispose()
    {
        if (_shown && terminal.IsInteractive)
        {
            terminal.Error.Write($"\r{new string(' ', 50)}\r");
        }
    }

    internal void Report(double share)
    {
        terminal.Cancellation.ThrowIfCancellationRequested();

        // From the first step, since the time that design took says nothing about the steps.
        _startMilliseconds = _startMilliseconds == 0 ? Environment.TickCount64 : _startMilliseconds;
        long elapsed = Environment.TickCount64 - _startMilliseconds;
        if (elapsed >= _dueMilliseconds && share > 0)
        {
            string line = Text.Of($"Simulating: {share * 100:0} %, about {elapsed * (1 - share) / share / 1000:0} s left");
            terminal.Error.Write(terminal.IsInteractive ? $"\r{line,-50}" : line + "\n");
            (_shown, _dueMilliseconds) = (true, elapsed + (terminal.IsInteractive ? 200 : 5000));
        }
    }
}
