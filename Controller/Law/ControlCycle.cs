namespace Plugbuck.Controller.Law;

/// <summary>
/// All that the rest of the firmware knows of the control cycle. Parameters and commands go in through the methods;
/// readings, history and the outcome come out. An engine that runs elsewhere, as in an interrupt, hands its commands over
/// and brings the fields up to date in <see cref="Step"/>. They are fields because each getter would be a call.
/// </summary>
internal abstract class ControlCycle
{
    internal const int CodeBits = 12;
    internal const int CodeMask = 0xFFF;
    internal const int DutyBits = 16;
    internal const int DutyMask = 0xFFFF;

    /// <summary>The newest cycle, and the two whose duties drove the filter up to it.</summary>
    internal const int ShortestHistory = 3;

    /// <summary>A railed sensor or an over-current uses up the ride-through this many times as fast as an over-voltage.</summary>
    internal const int DangerWeight = 10;

    /// <summary>How often <see cref="Step"/> is due.</summary>
    internal int StepMicroseconds = 1000;

    /// <summary>From the newest cycle's start to its duty write.</summary>
    internal int DelayMicroseconds;

    internal int InputCode;

    /// <summary>1 while the forward current limit sets the output, -1 for the reverse one, else 0.</summary>
    internal int Limiting;

    /// <summary>The time spent riding through samples out of range, weighted by their danger. It wraps.</summary>
    internal int ExcursionMicroseconds;

    /// <summary>A ring of recent cycles: voltage code, current code and duty, from the highest bits down.</summary>
    internal long[] History = new long[ShortestHistory];
    internal int HistoryLength = ShortestHistory;
    internal int Newest;

    /// <summary>The integrator's share of the output in mV times 2^20, without V* and the feedforward.</summary>
    internal abstract long IntegralQ20 { get; }

    /// <summary>Takes valid settings, and begins to <see cref="Follow"/>. Slow: call it only with the output off.</summary>
    internal abstract void Configure(int[] settings);

    /// <summary>Slow: call it only with the output off.</summary>
    internal abstract void SetCurrentZero(int milliamps);

    /// <summary>Sets the mean input, which must be positive, and its code. The cycle follows swings about it by itself.</summary>
    /// <param name="millivolts">The mean.</param>
    /// <param name="code">Its code.</param>
    /// <param name="liftedMillivolts">An output over this has been lifted by a rise of the input.</param>
    internal abstract void SetInput(int millivolts, int code, int liftedMillivolts);

    /// <summary>Lowers the greatest duty, not under the least. It gives way to a collapsed bus that another source brings back.</summary>
    internal abstract void SetDutyCeiling(int steps);

    /// <summary>Sets both current limits as magnitudes.</summary>
    /// <param name="forwardMilliamps">Out of the converter.</param>
    /// <param name="reverseMilliamps">Into it.</param>
    /// <param name="lossMillivolts">The output that the bridge is known to lose.</param>
    /// <param name="noiseMilliamps">How far a sample may stray from the true current without starting a limit.</param>
    internal abstract void SetCurrentLimits(int forwardMilliamps, int reverseMilliamps, int lossMillivolts, int noiseMilliamps);

    /// <summary>Samples out of range are ridden through until <see cref="ExcursionMicroseconds"/> would pass this.</summary>
    internal abstract void AllowExcursionsUpTo(int microseconds);

    /// <summary>Keeps the output at the measured voltage, so that enabling the gate moves no current.</summary>
    internal abstract void Follow();

    /// <summary>Puts the law at rest on an operating point, and lets it continue from the given output.</summary>
    internal abstract void Regulate(int referenceMillivolts, int outputMillivolts, int milliamps);

    /// <summary>Changes V* as the paper's law does: the output follows at once, and so does the feedforward.</summary>
    internal abstract void MoveReference(int millivolts);

    /// <summary>Without integral action, nothing else would remove what a start or a limit has left in the sum.</summary>
    internal abstract void ClearIntegral();

    /// <summary>Runs a cycle, or collects those that have run.</summary>
    internal abstract CycleOutcome Step(int nowMicroseconds);

    /// <summary>Stands in for <see cref="Step"/> after a trip: readings and history go on, the duty and the heartbeat do not.</summary>
    internal abstract void Watch();

    /// <summary>The entry of <see cref="History"/> that is the given number of cycles old.</summary>
    internal long Recent(int age) => History[(Newest + HistoryLength - age) % HistoryLength];

    /// <summary>Carries the history on in another ring, which leaves the old one as it is.</summary>
    internal void RecordInto(long[] ring)
    {
        long oldest = Recent(2);
        long older = Recent(1);
        ring[2] = Recent(0);
        ring[1] = older;
        ring[0] = oldest;
        History = ring;
        HistoryLength = ring.Length;
        Newest = 2;
    }
}
