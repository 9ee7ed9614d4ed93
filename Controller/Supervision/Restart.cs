using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>Every start that nobody has commanded: the one after power-up, and a bounded series of retries after a trip.</summary>
internal sealed class Restart
{
    internal RestartState State;

    /// <summary>Retries in the present series.</summary>
    internal int Attempts;

    private const int ProbationMicroseconds = 60_000_000;
    private const long OutOfPowerMicroseconds = 20_000_000;
    private const long LongestWaitMicroseconds = 1_800_000_000;

    private int[] _settings;
    private long _waitMicroseconds;
    private long _leftMicroseconds;
    private int _runningMicroseconds;

    /// <summary>-1 if none is planned.</summary>
    internal int RetryInMilliseconds => State == RestartState.WaitingToRetry ? (int)(_leftMicroseconds / 1000) : -1;

    internal static bool Lists(int[] settings, FaultCause cause) => ((settings[Setting.RestartCauses] >> (int)cause) & 1) != 0;

    internal void Configure(int[] settings, bool atPowerUp)
    {
        _settings = settings;
        Attempts = 0;
        State = atPowerUp && settings[Setting.AutoStart] != 0 ? RestartState.WaitingForInput : RestartState.None;
    }

    /// <summary>Plans a retry if the settings allow one for this trip.</summary>
    /// <param name="cause">The trip's.</param>
    /// <param name="wasOutOfPower">True if a weak source ran out. A dawn may do that for hours, so those retries never run out.</param>
    internal void PlanRetry(FaultCause cause, bool wasOutOfPower)
    {
        int[] settings = _settings;
        _runningMicroseconds = 0;
        int mostAttempts = settings[Setting.RestartAttempts];
        if (wasOutOfPower && Attempts >= mostAttempts && Attempts > 0 && Lists(settings, cause))
        {
            Attempts--;
            _leftMicroseconds = _waitMicroseconds > OutOfPowerMicroseconds ? _waitMicroseconds : OutOfPowerMicroseconds;
            State = RestartState.WaitingToRetry;
        }
        else if (Lists(settings, cause) && Attempts < mostAttempts)
        {
            long wait =
                Attempts == 0 ? settings[Setting.RestartDelayMilliseconds] * 1000L : _waitMicroseconds * settings[Setting.RestartBackoff];
            _leftMicroseconds = _waitMicroseconds = wait < LongestWaitMicroseconds ? wait : LongestWaitMicroseconds;
            State = RestartState.WaitingToRetry;
        }
    }

    /// <summary>Counts a retry's wait down, and is true once it is over.</summary>
    internal bool IsRetryDue(int elapsedMicroseconds)
    {
        _leftMicroseconds = _leftMicroseconds > elapsedMicroseconds ? _leftMicroseconds - elapsedMicroseconds : 0;
        return _leftMicroseconds == 0;
    }

    internal void Begin()
    {
        Attempts += State == RestartState.WaitingToRetry ? 1 : 0;
        State = RestartState.Starting;
    }

    /// <summary>Drops the start that is planned or under way. The series keeps its count.</summary>
    internal void Withdraw() => State = RestartState.None;

    internal void EndSeries()
    {
        Attempts = 0;
        State = State == RestartState.WaitingToRetry ? RestartState.None : State;
    }

    /// <summary>A minute of running ends the series, so that next month's brown-out has its own retries.</summary>
    internal void CountRunning(int elapsedMicroseconds)
    {
        if ((_runningMicroseconds += elapsedMicroseconds) >= ProbationMicroseconds)
        {
            Attempts = 0;
        }
    }
}
