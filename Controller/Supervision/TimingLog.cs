using Plugbuck.Controller.Law;

namespace Plugbuck.Controller.Supervision;

/// <summary>The worst times since the last start or change of settings. The loop itself keeps the jitter.</summary>
internal sealed class TimingLog
{
    internal int LongestCycleMicroseconds;
    internal int LongestDelayMicroseconds;
    internal int LongestSliceMicroseconds;
    internal int Overruns;
    internal int Cycles;
    internal int Rounds;

    /// <summary>Set by work that blocks with the output off; the scheduler then starts afresh instead of counting it.</summary>
    internal bool RestartWanted;

    internal void Restart(ControlLoop loop, int nowMicroseconds)
    {
        LongestCycleMicroseconds = 0;
        LongestDelayMicroseconds = 0;
        LongestSliceMicroseconds = 0;
        Overruns = 0;
        Cycles = 0;
        Rounds = 0;
        RestartWanted = false;
        loop.LongestJitterMicroseconds = 0;
        loop.DeadlineMicroseconds = nowMicroseconds + loop.PeriodMicroseconds;
    }
}
