using System;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Controller.Supervision;
using Plugbuck.Hal;

namespace Plugbuck.Controller;

/// <summary>
/// Fills the time between a cycle and the next deadline with slices of slow work. A round of slices starts at most
/// about once a millisecond. Every period runs at least one slice, so nothing starves; more follow while the longest slice seen
/// would still fit, and what is left goes to Modbus.
/// </summary>
internal sealed class Scheduler
{
    internal const int SlicesPerRound = 7;

    private const int RoundMicroseconds = 900;

    // Each overrun adds to a debt that each good period pays off by one: five close together trip, a rare one does not.
    private const int DebtPerOverrun = 16;
    private const int MostDebt = 4 * DebtPerOverrun;

    private readonly Converter _converter;
    private readonly IConverterBoard _board;
    private readonly ControlLoop _loop;
    private readonly TimingLog _timing;
    private readonly Sequencer _sequencer;
    private readonly Protection _protection;
    private readonly Configurator _configurator;
    private readonly Readings _readings;
    private int _nextSlice = SlicesPerRound;
    private int _sinceRoundMicroseconds = RoundMicroseconds;
    private int _debt;
    private bool _linkBusy;

    internal Scheduler(Converter converter, IConverterBoard board)
    {
        _converter = converter;
        _board = board;
        _loop = converter.Loop;
        _timing = converter.Timing;
        _sequencer = converter.Sequencer;
        _protection = converter.Protection;
        _configurator = converter.Configurator;
        _readings = converter.Readings;
    }

    /// <summary>Returns the next deadline.</summary>
    internal int RunSlices(int cycleStartMicroseconds)
    {
        ControlLoop loop = _loop;
        TimingLog timing = _timing;
        int now = _board.ReadClockMicroseconds();
        timing.Cycles++;
        if (now - cycleStartMicroseconds > timing.LongestCycleMicroseconds)
        {
            timing.LongestCycleMicroseconds = now - cycleStartMicroseconds;
        }

        if (loop.DelayMicroseconds > timing.LongestDelayMicroseconds)
        {
            timing.LongestDelayMicroseconds = loop.DelayMicroseconds;
        }

        _sinceRoundMicroseconds += loop.PeriodMicroseconds;
        if (_nextSlice == SlicesPerRound && _sinceRoundMicroseconds >= RoundMicroseconds)
        {
            _nextSlice = 0;
            timing.Rounds++;
            _sinceRoundMicroseconds = 0;
        }

        while (_nextSlice < SlicesPerRound || _linkBusy)
        {
            int start = now;
            try
            {
                RunSlice(start);
            }
            catch (Exception)
            {
                _converter.TripOnException();
            }

            now = _board.ReadClockMicroseconds();
            if (now - start > timing.LongestSliceMicroseconds)
            {
                timing.LongestSliceMicroseconds = now - start;
            }

            // A chip that is too slow for its settings must still answer, so that it can be given slower ones.
            int leftMicroseconds = loop.DeadlineMicroseconds - now;
            if (leftMicroseconds < timing.LongestSliceMicroseconds && (leftMicroseconds >= 0 || _sequencer.IsActive))
            {
                break;
            }
        }

        if (timing.RestartWanted)
        {
            timing.Restart(loop, now);
            _debt = 0;
        }
        else if (now - loop.DeadlineMicroseconds > 0 || loop.DelayMicroseconds > loop.AllowedDelayMicroseconds)
        {
            CountOverrun(now);
        }
        else if (_debt > 0)
        {
            _debt--;
        }

        return loop.DeadlineMicroseconds;
    }

    private void CountOverrun(int nowMicroseconds)
    {
        _timing.Overruns++;
        if (!_sequencer.IsLive)
        {
            // With the output off, lost time is not made up; the self-test judges the timing.
            if (nowMicroseconds - _loop.DeadlineMicroseconds > 0)
            {
                _loop.DeadlineMicroseconds = nowMicroseconds;
            }
        }
        else if ((_debt += DebtPerOverrun) > MostDebt)
        {
            _sequencer.Trip(FaultCause.MissedDeadline);
        }
    }

    private void RunSlice(int nowMicroseconds)
    {
        // The position moves on first, so that a slice that throws cannot keep Modbus from reporting it.
        int slice = _nextSlice < SlicesPerRound ? _nextSlice++ : SlicesPerRound;
        if (slice >= SlicesPerRound - 1)
        {
            _linkBusy = false;
            _linkBusy = _converter.Server.Advance(nowMicroseconds);
            return;
        }

        if (_configurator.Settings == null)
        {
            return;
        }

        // The longest slice sets the rate, so the work is cut into pieces of about one size (docs/performance.md).
        FaultCause cause = FaultCause.None;
        switch (slice)
        {
            case 0:
                _readings.SampleSlowSensors();
                cause = _protection.CheckInputs(_sequencer.IsActive);
                break;
            case 1:
                _readings.TakeNewestCycle();
                cause = _protection.CheckFastSensors();
                break;
            case 2:
                _sequencer.Advance();
                break;
            case 3:
                _sequencer.UpdateLimits();
                break;
            case 4:
                cause = _protection.CheckPlausibility(_converter.Output.Switching);
                break;
            default:
                _converter.Scope.Advance();
                cause = _converter.LinkWatch.Check(_sequencer.IsLive, _converter.Server.Requests, nowMicroseconds);
                break;
        }

        if (cause != FaultCause.None)
        {
            _sequencer.Trip(cause);
        }
    }
}
