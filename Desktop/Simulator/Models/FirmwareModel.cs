using Plugbuck.Design;
using Plugbuck.Design.Model;
using Plugbuck.Design.Synthesis;
using Plugbuck.Simulator.Board;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Models;

/// <summary>
/// The real firmware on simulated boards, each on its own clock. The circuit takes fixed steps whatever those clocks do:
/// a sample inside a step is interpolated, and a duty change inside one is averaged, so cost grows only with the units.
/// </summary>
internal sealed class FirmwareModel : GridModel
{
    /// <summary>From this size on, a grid outgrows the processor's cache, and takes two threads and half as many steps.</summary>
    private const int LargeGridUnits = 400;
    private const int TurnsAhead = 3;

    private readonly ImplicitStepper _stepper;
    private readonly SecondCore? _secondCore;
    private readonly (Action Lower, Action Upper) _driveStages;
    private readonly (Action Lower, Action Upper) _runCycles;
    private readonly double _stepSeconds;
    private readonly double[] _amperesBefore;
    private readonly double[] _voltsBefore;

    // Copies of what each unit would have to be asked in every step.
    private readonly double[] _stageDueSeconds;
    private readonly double[] _cycleDueSeconds;
    private readonly double[] _comparatorAmperes;
    private readonly int[] _dueUnits;
    private readonly bool _isLarge;
    private double _presentStepSeconds;

    /// <param name="scenario">The grid.</param>
    /// <param name="gains">For each unit.</param>
    /// <param name="noise">False removes ADC noise and switching ripple.</param>
    /// <param name="seed">Chooses the noise and the clocks.</param>
    /// <param name="flashOf">Gives a unit's flash instead of one that holds the scenario's settings. Such a unit starts as a chip does.</param>
    /// <param name="isCertified">Sets the flag that a unit's status reports.</param>
    internal FirmwareModel(
        Scenario scenario,
        LawGains[] gains,
        bool noise,
        int seed = 1,
        Func<int, SimulatedFlash?>? flashOf = null,
        Func<int, bool>? isCertified = null)
        : base(scenario, gains, ImplicitStepper.SecondOrderGamma * StepSecondsOf(scenario), continuousLaw: false)
    {
        _stepper = ImplicitStepper.SecondOrder(Circuit);
        _stepSeconds = StepSecondsOf(scenario);
        (_amperesBefore, _voltsBefore) = (Circuit.PerUnit(), Circuit.PerUnit());
        (_stageDueSeconds, _cycleDueSeconds, _comparatorAmperes) = (Circuit.PerUnit(), Circuit.PerUnit(), Circuit.PerUnit());
        Chips = new SimulatedChip[Circuit.Units];
        (_dueUnits, _isLarge) = (new int[Circuit.Units], Circuit.Units >= LargeGridUnits);
        bool[] starts = new bool[Circuit.Units];
        for (int index = 0; index < Chips.Length; index++)
        {
            Unit unit = scenario.Units[index];
            SimulatedFlash? flash = flashOf?.Invoke(index);
            starts[index] = flash is null && unit.Running && scenario.Start != StartMode.Off;
            unit = noise ? unit : unit with { Sensors = unit.Sensors with { NoiseCodes = 0 } };
            Chips[index] = new(
                this,
                unit,
                index,
                flash ?? SimulatedFlash.Holding(SettingsFor(unit, index, isCertified?.Invoke(index) ?? false)),
                noise,
                seed);
            _comparatorAmperes[index] = Chips[index].Stage.ComparatorAmperes;
        }

        // Within a step, chips affect one another only through contactors.
        if (_isLarge && Environment.ProcessorCount > 1 && !scenario.Units.Any(unit => unit.HasContactor))
        {
            _secondCore = new();
        }

        int half = Chips.Length / 2;
        _driveStages = (() => DriveDueStages(0, half), () => DriveDueStages(half, Chips.Length));
        _runCycles = (() => RunDueCycles(0, half), () => RunDueCycles(half, Chips.Length));
        Begin(starts);
    }

    internal SimulatedChip[] Chips { get; }

    /// <summary>Unit k answers at Modbus address k.</summary>
    internal static int AddressOf(int index) => (index % 247) + 1;

    internal override string StateOf(int unit) =>
        Chips[unit].Stage.HeartbeatLost ? "driver-off" : Text.Hyphenated(Chips[unit].Firmware.State);

    private int[] SettingsFor(Unit unit, int index, bool certified)
    {
        int[] settings = FirmwareSettings.For(unit with { Link = unit.Link with { Address = AddressOf(index) } }, Gains[index], certified);
        return FirmwareSettings.WhyRefused(settings) is { } why
            ? throw new InputException($"{unit.Origin}: the firmware refuses this unit: {why}")
            : settings;
    }

    protected override double Step(double leftSeconds)
    {
        _presentStepSeconds = EvenStep(leftSeconds, _stepSeconds);
        FollowRamps(_presentStepSeconds);
        Circuit.HeldVolts.CopyTo(Circuit.DriveVolts, 0);
        ForBothHalves(_driveStages);
        Array.Copy(Circuit.State, _amperesBefore, _amperesBefore.Length);
        Circuit.Volts.CopyTo(_voltsBefore, 0);
        _ = _stepper.Try(_presentStepSeconds, mostIterations: 1, toleranceVolts: 0);
        _stepper.Accept();
        ForBothHalves(_runCycles);
        return _presentStepSeconds;
    }

    protected override void Notify(GridEvent change, bool ends)
    {
        Chips[change.Unit].Apply(change, ends);
        Refresh(change.Unit);
    }

    /// <summary>The z that would give the firmware's integral in the paper's law with the equivalent r1.</summary>
    protected override double IntegralAmperes(int unit)
    {
        double ohms = (1 + Gains[unit].F) * Gains[unit].EquivalentDampingOhms(Scenario.Units[unit].Filter);
        return -Chips[unit].Firmware.Loop.IntegralQ20 / LawGains.OneQ20 / 1000 / ohms;
    }

    /// <summary>No longer than a delay, so that an output never falls into a step that has already been taken.</summary>
    private static double StepSecondsOf(Scenario scenario) =>
        scenario.Units.Min(unit =>
            Math.Min(
                SimulatedBoard.DelaySecondsOf(unit),
                Math.Min(0.8 / unit.PlantFilter.ResonanceRadiansPerSecond, unit.Timing.PeriodSeconds)
                    / (scenario.Units.Count < LargeGridUnits ? 8 : 4)));

    private void ForBothHalves((Action Lower, Action Upper) work)
    {
        if (_secondCore is null)
        {
            work.Lower();
            work.Upper();
            return;
        }

        int logged = Log.Count;
        _secondCore.RunBoth(work.Lower, work.Upper);

        // The same order on every run, whichever thread came first.
        Log.Sort(logged, Log.Count - logged, LogEntry.ByTimeAndUnit);
    }

    private void DriveDueStages(int first, int end)
    {
        (double[] state, double[] due, double[] comparator) = (Circuit.State, _stageDueSeconds, _comparatorAmperes);
        double endSeconds = Seconds + _presentStepSeconds;
        int last = first;
        for (int unit = first; unit < end; unit++)
        {
            _dueUnits[last] = unit;
            last += due[unit] < endSeconds | Math.Abs(state[unit]) > comparator[unit] ? 1 : 0;
        }

        for (int turn = first; turn < last; turn++)
        {
            if (_isLarge && turn + (2 * TurnsAhead) < last)
            {
                ChipCache.FetchStage(Chips[_dueUnits[turn + (2 * TurnsAhead)]]);
            }

            int unit = _dueUnits[turn];
            Chips[unit].DriveCircuit(Seconds, _presentStepSeconds);
            due[unit] = Chips[unit].Stage.DueSeconds;
        }
    }

    private void RunDueCycles(int first, int end)
    {
        (double[] due, double seconds, double endSeconds) = (_cycleDueSeconds, _presentStepSeconds, Seconds + _presentStepSeconds);
        int last = first;
        for (int unit = first; unit < end; unit++)
        {
            _dueUnits[last] = unit;
            last += due[unit] <= endSeconds ? 1 : 0;
        }

        for (int turn = first; turn < last; turn++)
        {
            if (_isLarge && turn + (2 * TurnsAhead) < last)
            {
                ChipCache.FetchBoard(Chips[_dueUnits[turn + (2 * TurnsAhead)]]);
                ChipCache.FetchFirmware(Chips[_dueUnits[turn + TurnsAhead]]);
            }

            for (int unit = _dueUnits[turn]; due[unit] <= endSeconds; Refresh(unit))
            {
                double fraction = Math.Max(0, (due[unit] - Seconds) / seconds);
                Chips[unit].RunCycle(
                    double.Lerp(_amperesBefore[unit], Circuit.State[unit], fraction),
                    double.Lerp(_voltsBefore[unit], Circuit.Volts[unit], fraction));
            }
        }
    }

    private void Begin(bool[] starts)
    {
        bool steady = Scenario.Start == StartMode.Steady;
        for (int unit = 0; unit < Chips.Length; unit++)
        {
            Circuit.SetContactor(unit, !Scenario.Units[unit].HasContactor || (steady && starts[unit]));
        }

        if (steady)
        {
            Equilibrium.Solve(unit => starts[unit]);
            Equilibrium.PlaceCircuit();
        }

        for (int unit = 0; unit < Chips.Length; unit++)
        {
            Chips[unit].PowerUp(0);
            if (starts[unit] && steady)
            {
                Chips[unit].AssumeRunning();
            }
            else if (starts[unit])
            {
                Chips[unit].Apply(new(0, unit) { Command = UnitCommand.Start }, ends: false);
            }

            Refresh(unit);
        }
    }

    private void Refresh(int unit) =>
        (_stageDueSeconds[unit], _cycleDueSeconds[unit]) = (Chips[unit].Stage.DueSeconds, Chips[unit].NextCycleSeconds);
}
