using System;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Law;
using Plugbuck.Controller.Supervision;
using Plugbuck.Hal;
using Plugbuck.Protocol.Modbus;

namespace Plugbuck.Controller;

/// <summary>
/// Fills the time between a cycle and the next deadline with slices of slow work. A round of slices starts at most
/// about once a millisecond. Every period runs at least one slice, so nothing starves; more follow while the longest slice seen
/// would still fit, and what is left goes to Modbus.
/// </summary>
internal sealed class Scheduler
{
    internal const int SlicesPerRound = InputRegister.SlicesPerRound;

    /// <summary>While Modbus serves a long request, the next round waits for this many more of its slices.</summary>
    internal const int ExtraLinkSlices = 2;

    // The input floor's slices come on top, where they are needed.
    private const int FloorSlices = 3;
    private const int MostSlices = SlicesPerRound + FloorSlices;
    private const int RoundMicroseconds = 900;

    // Work that shares a slice takes turns by the round's number.
    private const int EveryOtherRound = 1;
    private const int EveryEighthRound = 7;

    // Each overrun adds to a debt that each good period pays off by one: five close together trip, a rare one does not.
    private const int DebtPerOverrun = 16;
    private const int MostDebt = 4 * DebtPerOverrun;

    private readonly Converter _converter;

    // A delegate spares the interpreter its search for the interface's method, twice or more in every period.
    private readonly ClockReader _readClockMicroseconds;
    private readonly EngineInUse _engine;
    private readonly TimingLog _timing;
    private readonly Sequencer _sequencer;
    private readonly Protection _protection;
    private readonly Configurator _configurator;
    private readonly Readings _readings;
    private readonly InputFloor _floor;
    private readonly ModbusServer _server;
    private int _nextSlice = MostSlices;
    private int _skippedFloorSlices;
    private int _sinceRoundMicroseconds = RoundMicroseconds;
    private int _debt;
    private bool _linkBusy;

    internal Scheduler(Converter converter, IConverterBoard board)
    {
        _converter = converter;
        _readClockMicroseconds = board.ReadClockMicroseconds;
        _engine = converter.Engine;
        _timing = converter.Timing;
        _sequencer = converter.Sequencer;
        _protection = converter.Protection;
        _configurator = converter.Configurator;
        _readings = converter.Readings;
        _floor = converter.Floor;
        _server = converter.Server;
    }

    private delegate int ClockReader();

    /// <summary>The slices of a round, in order. The last one is Modbus.</summary>
    private enum Slice
    {
        ReadInput = 1,
        CheckInput,
        ReadCycle,
        CountTime,
        AdvanceState,
        WatchFloor,
        BackOff,
        ReviewFloor,
        SetLimits,
        CheckPlausibility,
    }

    /// <summary>Returns the next deadline.</summary>
    internal int RunSlices(int cycleStartMicroseconds)
    {
        TimingLog timing = _timing;
        int now = _readClockMicroseconds();
        timing.Cycles++;
        if (now - cycleStartMicroseconds > timing.LongestCycleMicroseconds)
        {
            timing.LongestCycleMicroseconds = now - cycleStartMicroseconds;
        }

        int delayMicroseconds = _engine.Cycle.DelayMicroseconds;
        if (delayMicroseconds > timing.LongestDelayMicroseconds)
        {
            timing.LongestDelayMicroseconds = delayMicroseconds;
        }

        _sinceRoundMicroseconds += timing.PeriodMicroseconds;
        if (_nextSlice >= MostSlices && _sinceRoundMicroseconds >= RoundMicroseconds
            && (!_linkBusy || !_server.IsServingLongRequest || _nextSlice >= MostSlices + ExtraLinkSlices))
        {
            // Without settings there is only Modbus. They change in its slice, so never in the middle of a round.
            _nextSlice = _configurator.Settings == null ? MostSlices - 1 : 0;
            timing.Rounds++;
            timing.TwoRoundsMicroseconds = timing.RoundMicroseconds + _sinceRoundMicroseconds;
            timing.RoundMicroseconds = _sinceRoundMicroseconds;
            _sinceRoundMicroseconds = 0;
        }

        while (_nextSlice < MostSlices || _linkBusy)
        {
            int start = now;
            try
            {
                // The position moves on first, so that a slice that throws cannot keep Modbus from reporting it.
                if (_nextSlice++ < MostSlices - 1)
                {
                    Supervise(start);
                }
                else
                {
                    _linkBusy = false;
                    _linkBusy = _server.Advance(start);
                }
            }
            catch (Exception)
            {
                _converter.TripOnException();
            }

            now = _readClockMicroseconds();
            if (now - start > timing.LongestSliceMicroseconds)
            {
                timing.LongestSliceMicroseconds = now - start;
            }

            // A chip that is too slow for its settings must still answer, so that it can be given slower ones.
            int leftMicroseconds = timing.DeadlineMicroseconds - now;
            if (leftMicroseconds < timing.LongestSliceMicroseconds && (leftMicroseconds >= 0 || _sequencer.IsActive))
            {
                break;
            }
        }

        if (timing.RestartWanted)
        {
            timing.Restart(now);
            _debt = 0;
        }
        else if (now - timing.DeadlineMicroseconds > 0 || delayMicroseconds > timing.AllowedDelayMicroseconds)
        {
            CountOverrun(now);
        }
        else if (_debt > 0)
        {
            _debt--;
        }

        return timing.DeadlineMicroseconds;
    }

    private void CountOverrun(int nowMicroseconds)
    {
        _timing.Overruns++;
        if (!_sequencer.IsLive)
        {
            // With the output off, lost time is not made up; the self-test judges the timing.
            if (nowMicroseconds - _timing.DeadlineMicroseconds > 0)
            {
                _timing.DeadlineMicroseconds = nowMicroseconds;
            }
        }
        else if ((_debt += DebtPerOverrun) > MostDebt)
        {
            _sequencer.Trip(FaultCause.MissedDeadline);
        }
    }

    /// <summary>The longest slice sets the rate, so the work is cut into pieces of about one size (docs/performance.md).</summary>
    private void Supervise(int nowMicroseconds)
    {
        FaultCause cause = FaultCause.None;
        switch ((Slice)_nextSlice)
        {
            case Slice.ReadInput:
                _readings.TakeInput();
                _skippedFloorSlices = _readings.InputMillivolts < _floor.WakeMillivolts ? 0 : FloorSlices;
                break;
            case Slice.CheckInput:
                _converter.Scope.Advance();
                cause = _protection.CheckInput(_sequencer.IsActive);
                break;
            case Slice.ReadCycle:
                _readings.TakeNewestCycle();
                cause = _protection.CheckFastSensors();
                break;
            case Slice.CountTime when (_timing.Rounds & EveryOtherRound) == 0:
                cause = _converter.Overload.Check(_sequencer.State, _timing.TwoRoundsMicroseconds);
                break;
            case Slice.CountTime:
                _converter.RideThrough.Advance(_timing.TwoRoundsMicroseconds);

                // A unit whose master is gone must not start by itself either.
                bool needsLink = _sequencer.IsLive || _converter.Restart.State != RestartState.None;
                cause = _converter.LinkWatch.Check(needsLink, _server.Requests, nowMicroseconds);
                break;
            case Slice.AdvanceState:
                _sequencer.Advance(_timing.RoundMicroseconds);
                _nextSlice += _skippedFloorSlices;
                break;
            case Slice.WatchFloor:
                // A stop leaves the floor as it is, so that no pause can end in switching on.
                _nextSlice += _sequencer.State != ConverterState.Stopping && _floor.Watch(_timing.RoundMicroseconds) ? 0 : FloorSlices - 1;
                break;
            case Slice.BackOff:
                cause = _floor.BackOff(_timing.RoundMicroseconds);
                break;
            case Slice.ReviewFloor:
                _floor.Review(_timing.RoundMicroseconds);
                break;
            case Slice.SetLimits when (_timing.Rounds & EveryOtherRound) != 0 && _readings.HasContactor:
                cause = _protection.CheckBusSensor();
                break;
            case Slice.SetLimits when (_timing.Rounds & EveryEighthRound) == 0 && _converter.Thermometer.IsFitted:
                cause = _converter.Thermometer.Check(_sequencer.IsActive);
                break;
            case Slice.SetLimits:
                _sequencer.UpdateLimits(_timing.RoundMicroseconds);
                break;
            case Slice.CheckPlausibility:
                cause = _converter.Plausibility.Check(_converter.Output.Switching, _engine.Cycle.Limiting > 0, _timing.RoundMicroseconds);
                break;
        }

        if (cause != FaultCause.None)
        {
            _sequencer.Trip(cause);
        }
    }
}
