using Plugbuck.Design;
using Plugbuck.Design.Sharing;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Models;

/// <summary>A scenario in motion: its circuit, its clock and its events. A subclass supplies the controllers and the step.</summary>
internal abstract class GridModel
{
    /// <summary>Times closer than this are the same instant.</summary>
    internal const double InstantSeconds = 1e-10;

    private readonly PriorityQueue<(GridEvent Event, bool Ends), (double Seconds, int Order)> _agenda = new();
    private readonly List<(GridEvent Event, ZipLoad From)> _ramps = [];
    private int _scheduled;
    private bool _halted;
    private (Action Work, double PeriodSeconds, long Count)? _repeated;
    private int _equilibriumRevision = -1;

    protected GridModel(Scenario scenario, LawGains[] gains, double longestStageSeconds, bool continuousLaw)
    {
        Scenario = scenario;
        Gains = gains;
        Circuit = new(scenario, longestStageSeconds, continuousLaw);
        Equilibrium = new(Circuit, scenario, gains);
        (Duty, InputVolts, TrimVolts) = (Circuit.PerUnit(), Circuit.PerUnit(), Circuit.PerUnit());
        (Regulating, Tripped) = (Circuit.PerUnit(), Circuit.PerUnit());
        foreach (GridEvent change in scenario.Events)
        {
            Schedule(change);
        }
    }

    internal Scenario Scenario { get; }

    internal LawGains[] Gains { get; }

    internal Circuit Circuit { get; }

    internal double Seconds { get; private set; }

    /// <summary>Counts the instants across which nothing may be interpolated.</summary>
    internal int Kinks { get; private protected set; }

    /// <summary>True if values between steps may be interpolated; otherwise a step must end wherever they are wanted.</summary>
    internal virtual bool IsSmooth => false;

    internal double[] Duty { get; }

    /// <summary>Each unit's rail, in a model that has one.</summary>
    internal double[] InputVolts { get; }

    /// <summary>The units whose rail can move in this run.</summary>
    internal int[] MovingInputs { get; private protected init; } = [];

    /// <summary>What a coordinator has added to each reference. The circuit's references include it.</summary>
    internal double[] TrimVolts { get; }

    /// <summary>1 for each unit that is trying to hold its reference, else 0.</summary>
    internal double[] Regulating { get; }

    /// <summary>1 for each unit that a trip has kept from it, until someone clears the entry.</summary>
    internal double[] Tripped { get; }

    /// <summary>Changes of state, trips and refusals, in order of time.</summary>
    internal List<LogEntry> Log { get; } = [];

    protected Equilibrium Equilibrium { get; }

    /// <summary>When the last event came.</summary>
    protected double DisturbedSeconds { get; set; }

    internal static double FastestFilterSeconds(Scenario scenario) =>
        1 / scenario.Units.Max(unit => unit.PlantFilter.ResonanceRadiansPerSecond);

    internal void Schedule(GridEvent change)
    {
        _agenda.Enqueue((change, false), (change.AtSeconds, _scheduled++));
        if (change.Fault is not null && double.IsFinite(change.FaultSeconds))
        {
            _agenda.Enqueue((change, true), (change.AtSeconds + change.FaultSeconds, _scheduled++));
        }
    }

    /// <summary>Has the work done between two steps, at every multiple of the period.</summary>
    internal void Repeat(double periodSeconds, Action work) => _repeated = (work, periodSeconds, 1);

    /// <summary>Runs to the given time, but leaves the events that fall on it for the next call.</summary>
    internal void RunUntil(double endSeconds, Action? afterStep = null)
    {
        while (Seconds < endSeconds - InstantSeconds && !_halted)
        {
            double boundary = Math.Min(Math.Min(ApplyDueEvents(), EndFinishedRamps()), Math.Min(RepeatIfDue(), endSeconds));
            Circuit.Seconds = Seconds;
            double left = boundary - Seconds;
            double seconds = Step(left);
            Seconds = seconds >= left - InstantSeconds ? boundary : Seconds + seconds;
            afterStep?.Invoke();
        }
    }

    internal void Note(LogEntry entry)
    {
        lock (Log)
        {
            Log.Add(entry);
        }
    }

    internal void SetRegulating(int unit, bool regulating, bool tripped)
    {
        Tripped[unit] = tripped ? Math.Max(Regulating[unit], Tripped[unit]) : 0;
        Regulating[unit] = regulating ? 1 : 0;
    }

    internal virtual bool IsAtCurrentLimit(int unit, double amperes) => false;

    internal virtual bool IsSourceLimited(int unit) => false;

    /// <summary>What the unit would tell a coordinator; null unless it is running.</summary>
    internal abstract SharingReading? ReadForSharing(int unit);

    /// <summary>Writes the trim register of a unit that has one.</summary>
    internal virtual void SendTrim(int unit, int register)
    {
    }

    /// <summary>Measures the unit's deviation from its trimmed reference from now on.</summary>
    internal virtual void SetTrim(int unit, double volts)
    {
        Circuit.SetReference(unit, Circuit.ReferenceVolts[unit] + volts - TrimVolts[unit]);
        TrimVolts[unit] = volts;
    }

    /// <summary>Ends the run for good.</summary>
    internal void Halt() => _halted = true;

    internal virtual string StateOf(int unit) => "running";

    /// <summary>The paper's H about the present equilibrium; NaN while a unit is not regulating.</summary>
    internal double EnergyJoules()
    {
        if (Array.IndexOf(Regulating, 0, 0, Circuit.Units) >= 0)
        {
            return double.NaN;
        }

        if (_equilibriumRevision != Circuit.Revision)
        {
            _equilibriumRevision = Circuit.Revision;
            Equilibrium.Solve(_ => true);
        }

        return Equilibrium.EnergyJoules(IntegralAmperes);
    }

    /// <summary>The longest step no longer than wanted that divides the time left evenly, so that the matrix can be kept.</summary>
    protected static double EvenStep(double leftSeconds, double wantedSeconds) =>
        leftSeconds / Math.Ceiling((leftSeconds / wantedSeconds) - 1e-6 is var count and > 1 ? count : 1);

    /// <summary>Advances the circuit by at most the time left, and returns by how much.</summary>
    protected abstract double Step(double leftSeconds);

    /// <summary>The controller's share of an event, after the circuit's.</summary>
    protected abstract void Notify(GridEvent change, bool ends);

    /// <summary>The paper's z.</summary>
    protected abstract double IntegralAmperes(int unit);

    /// <summary>Sets each ramping load to its value in the middle of the coming step.</summary>
    protected void FollowRamps(double stepSeconds)
    {
        double middle = Seconds + (stepSeconds / 2);
        foreach ((GridEvent ramp, ZipLoad from) in _ramps)
        {
            Circuit.SetLoad(ramp.Unit, LoadAt(middle, ramp, from), LoadRate.Between(from, ramp.Load!, ramp.RampSeconds, middle));
        }
    }

    /// <summary>A battery was there before the run began, so it has charged all that it reaches.</summary>
    protected void ChargeFromBatteries()
    {
        if (Scenario.Buses.Any(bus => bus.Battery is not null))
        {
            Equilibrium.Solve(_ => false, fromZero: true);
            Equilibrium.PlaceCircuit();
        }
    }

    private static ZipLoad LoadAt(double seconds, GridEvent ramp, ZipLoad from) =>
        from.Toward(ramp.Load!, Math.Min(1, (seconds - ramp.AtSeconds) / ramp.RampSeconds));

    /// <summary>Returns when the next one ends.</summary>
    private double EndFinishedRamps()
    {
        double next = double.PositiveInfinity;
        for (int index = _ramps.Count - 1; index >= 0; index--)
        {
            GridEvent ramp = _ramps[index].Event;
            if (ramp.AtSeconds + ramp.RampSeconds > Seconds + InstantSeconds)
            {
                next = Math.Min(next, ramp.AtSeconds + ramp.RampSeconds);
                continue;
            }

            Kinks++;
            DisturbedSeconds = Seconds;
            Circuit.SetLoad(ramp.Unit, ramp.Load!);
            _ramps.RemoveAt(index);
        }

        return next;
    }

    private void CutRampShort(int node)
    {
        if (_ramps.FindIndex(ramp => ramp.Event.Unit == node) is >= 0 and var index)
        {
            Circuit.SetLoad(node, LoadAt(Seconds, _ramps[index].Event, _ramps[index].From));
            _ramps.RemoveAt(index);
        }
    }

    /// <summary>Returns when it is next due.</summary>
    private double RepeatIfDue()
    {
        if (_repeated is not var (work, periodSeconds, count))
        {
            return double.PositiveInfinity;
        }

        if (count * periodSeconds <= Seconds + InstantSeconds)
        {
            work();
            _repeated = (work, periodSeconds, ++count);
        }

        return count * periodSeconds;
    }

    /// <summary>Returns the time of the next event.</summary>
    private double ApplyDueEvents()
    {
        while (_agenda.TryPeek(out (GridEvent Event, bool Ends) next, out (double Seconds, int Order) due))
        {
            if (due.Seconds > Seconds + InstantSeconds)
            {
                return due.Seconds;
            }

            _ = _agenda.Dequeue();
            Kinks++;
            DisturbedSeconds = Seconds;
            Apply(next.Event, next.Ends);
            if (next.Event.Unit < Circuit.Units)
            {
                Notify(next.Event, next.Ends);
            }
        }

        return double.PositiveInfinity;
    }

    private void Apply(GridEvent change, bool ends)
    {
        if (change.Fault == InjectedFault.Short)
        {
            Circuit.SetShort(change.Unit, ends ? 0 : 1 / change.ShortOhms);
        }

        if (ends)
        {
            return;
        }

        if (change.Connected is { } connected)
        {
            Circuit.SetConnected(change.Unit, connected);
        }

        if (change.ReferenceVolts is { } volts)
        {
            Circuit.SetReference(change.Unit, volts + TrimVolts[change.Unit]);
        }

        if (change.Load is { } load)
        {
            CutRampShort(change.Unit);
            if (change.RampSeconds > 0)
            {
                _ramps.Add((change, Circuit.Loads[change.Unit]));
            }
            else
            {
                Circuit.SetLoad(change.Unit, load);
            }
        }
    }
}
