using System.Diagnostics;

namespace Plugbuck.Simulator.Models;

/// <summary>
/// Runs half of a step's work on another thread. A step takes tens of microseconds, less than waking a sleeping thread,
/// so this one spins, and ends when it has been idle for a while. Work that it has not picked up in time the caller does.
/// </summary>
internal sealed class SecondCore
{
    private static readonly TimeSpan LongestIdle = TimeSpan.FromMilliseconds(20);

    private Action? _offered;
    private Exception? _failure;
    private volatile bool _finished;
    private volatile bool _alive;

    internal void RunBoth(Action here, Action there)
    {
        _finished = false;
        Volatile.Write(ref _offered, there);
        if (!_alive)
        {
            _alive = true;
            new Thread(Serve) { IsBackground = true }.Start();
        }

        here();
        if (Interlocked.Exchange(ref _offered, null) is not null)
        {
            there();
            return;
        }

        for (int spins = 0; !_finished; spins++)
        {
            Pause(spins);
        }

        if (_failure is not null)
        {
            throw new AggregateException(_failure);
        }
    }

    /// <summary>After a while it gives way, in case both threads are on one core.</summary>
    private static void Pause(int spins)
    {
        if (spins < 20_000)
        {
            Thread.SpinWait(1);
        }
        else
        {
            _ = Thread.Yield();
        }
    }

    private void Serve()
    {
        long idleSince = Stopwatch.GetTimestamp();
        for (int spins = 0; spins % 64 != 0 || Stopwatch.GetElapsedTime(idleSince) < LongestIdle; spins++)
        {
            if (Volatile.Read(ref _offered) is null || Interlocked.Exchange(ref _offered, null) is not { } work)
            {
                Pause(spins);
                continue;
            }

            try
            {
                work();
            }
            catch (Exception error)
            {
                _failure = error;
            }

            (_finished, spins, idleSince) = (true, 0, Stopwatch.GetTimestamp());
        }

        _alive = false;
    }
}
