using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Design.Sharing;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Models;

/// <summary>
/// The real firmware on simulated boards, each on its own clock. The circuit takes fixed steps whatever those clocks do:
/// a sample inside a step is interpolated, and a duty change inside one is averaged, so cost grows only with the units.
/// </summary>
internal sealed class FirmwareModel : GridModel
{
    private const int MostIterations = 6;
    private const double IterationShare = 1e-6;

    private readonly ImplicitStepper _stepper;
    private readonly double _stepSeconds;
    private readonly double[] _amperesBefore;
    private readonly double[] _voltsBefore;

    // Copies of what each unit would have to be asked in every step.
    private readonly double[] _stageDueSeconds;
    private readonly double[] _cycleDueSeconds;
    private readonly double[] _quietAmperes;
    private readonly SensorFilters?[] _filters;
    private readonly int[] _filteredUnits;
    private readonly UnitBatches _batches;
    private readonly Action<int, int> _driveDueStages;
    private readonly Action<int, int> _runDueCycles;
    private double _presentStepSeconds;

    /// <param name="scenario">The grid.</param>
    /// <param name="gains">For each unit.</param>
    /// <param name="noise">False removes ADC noise and switching ripple.</param>
    /// <param name="seed">Chooses the noise and the clocks.</param>
    /// <param name="flashOf">A unit's own flash, in place of the scenario's settings. Such a unit starts as a chip does.</param>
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
        (_stageDueSeconds, _cycleDueSeconds, _quietAmperes) = (Circuit.PerUnit(), Circuit.PerUnit(), Circuit.PerUnit());
        Chips = new SimulatedChip[Circuit.Units];
        _filters = new SensorFilters?[Circuit.Units];
        _filteredUnits = [.. Enumerable.Range(0, Circuit.Units).Where(unit => scenario.Units[unit].Sensors.LagSeconds > 0)];
        (_batches, _driveDueStages, _runDueCycles) = (new(scenario.Units, Log), DriveDueStages, RunDueCycles);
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
            _quietAmperes[index] = Chips[index].Stage.QuietAmperes(_stepSeconds);
        }

        MovingInputs = MovingInputsOf(scenario);
        Begin(starts);
    }

    internal SimulatedChip[] Chips { get; }

    /// <summary>Unit k answers at Modbus address k.</summary>
    internal static int AddressOf(int index) => (index % 247) + 1;

    internal override string StateOf(int unit) =>
        Chips[unit].Stage.HeartbeatLost ? "driver-off" : Text.Hyphenated(Chips[unit].Firmware.State);

    internal override bool IsAtCurrentLimit(int unit, double amperes) => Chips[unit].IsAtCurrentLimit(amperes);

    internal override bool IsSourceLimited(int unit) => Chips[unit].Probe.IsSourceLimited;

    internal override SharingReading? ReadForSharing(int unit)
    {
        return Chips[unit].Firmware.State != ConverterState.Running || double.IsInfinity(Chips[unit].NextCycleSeconds) ? null : new(
            Read(InputRegister.VoltageMillivolts),
            Read(InputRegister.CurrentMilliamps),
            Read(InputRegister.ForwardLimitMilliamps),
            Read(InputRegister.ReverseLimitMilliamps))
        {
            IsSourceLimited = IsSourceLimited(unit),
        };

        double Read(int register) => Chips[unit].Probe.ReadStatus(register) / 1e3;
    }

    internal override void SendTrim(int unit, int register) => _ = Chips[unit].Probe.Write(HoldingRegister.Trim, register);

    private int[] SettingsFor(Unit unit, int index, bool certified)
    {
        int[] settings = FirmwareSettings.For(unit with { Link = unit.Link with { Address = AddressOf(index) } }, Gains[index], certified);
        return FirmwareSettings.WhyRefused(settings) is { } why
            ? throw new InputException($"{unit.Origin}: the firmware refuses this unit: {why}")
            : settings;
    }

    protected override double Step(double leftSeconds)
    {
        double seconds = _presentStepSeconds = EvenStep(leftSeconds, _stepSeconds);
        FollowRamps(seconds);
        Circuit.HeldVolts.CopyTo(Circuit.DriveVolts, 0);
        _batches.Run(_driveDueStages);
        Array.Copy(Circuit.State, _amperesBefore, _amperesBefore.Length);
        Circuit.Volts.CopyTo(_voltsBefore, 0);
        SolveStep(seconds);
        if (Circuit.FollowClamps())
        {
            SolveStep(seconds);
        }

        _stepper.Accept();
        foreach (int unit in _filteredUnits)
        {
            _filters[unit]!.Advance(seconds, Chips[unit].Truth);
        }

        _batches.Run(_runDueCycles);
        return seconds;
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
        return -Chips[unit].Probe.IntegralQ20 / LawGains.OneQ20 / 1000 / ohms;
    }

    /// <summary>No longer than a delay, so that an output never falls into a step that has already been taken.</summary>
    private static double StepSecondsOf(Scenario scenario) => Math.Min(
        LoadPace.FastestSeconds(scenario) / 8,
        scenario.Units.Min(unit =>
            Math.Min(
                Math.Min(SimulatedBoard.DelaySecondsOf(unit), InputRail.LongestStepSeconds(unit)),
                Math.Min(0.1 / unit.PlantFilter.ResonanceRadiansPerSecond, unit.Timing.PeriodSeconds / 6))));

    private static int[] MovingInputsOf(Scenario scenario) =>
    [
        .. scenario.Events
            .Where(change => change.InputVolts is not null || change.Fault == InjectedFault.InputLoss)
            .Select(change => change.Unit)
            .Union(Enumerable.Range(0, scenario.Units.Count).Where(unit => scenario.Units[unit].Source.CanMove))
            .Order(),
    ];

    private void SolveStep(double seconds) =>
        _stepper.Try(seconds, Circuit.NeedsIterating ? MostIterations : 1, IterationShare * Scenario.NominalVolts);

    private void DriveDueStages(int firstUnit, int endUnit)
    {
        (double[] amperes, double seconds, double endSeconds) = (Circuit.State, _presentStepSeconds, Seconds + _presentStepSeconds);
        for (int unit = firstUnit; unit < endUnit; unit++)
        {
            if (_stageDueSeconds[unit] < endSeconds || Math.Abs(amperes[unit]) > _quietAmperes[unit])
            {
                Chips[unit].DriveCircuit(Seconds, seconds);
                _stageDueSeconds[unit] = Chips[unit].Stage.DueSeconds;
            }
        }
    }

    private void RunDueCycles(int firstUnit, int endUnit)
    {
        (double seconds, double endSeconds) = (_presentStepSeconds, Seconds + _presentStepSeconds);
        for (int unit = firstUnit; unit < endUnit; unit++)
        {
            for (; _cycleDueSeconds[unit] <= endSeconds; Refresh(unit))
            {
                Sensed after = _filters[unit]?.After ?? Chips[unit].Truth;
                Sensed before = _filters[unit]?.Before ?? after with { Amperes = _amperesBefore[unit], Volts = _voltsBefore[unit] };
                Chips[unit].RunCycle(before.Toward(after, Math.Max(0, (_cycleDueSeconds[unit] - Seconds) / seconds)));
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
            // A battery, a feed or a weak source limits a unit as a matter of course; without them that is an overload to report.
            bool withLimits = Scenario.Nodes.Any(node => node.Battery is not null || node.Load.Feeds)
                || Scenario.Units.Any(unit => unit.IsSourceWeak);
            Equilibrium.Solve(unit => starts[unit], withLimits);
            Equilibrium.PlaceCircuit();
        }
        else
        {
            ChargeFromBatteries();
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

            InputVolts[unit] = Chips[unit].Stage.InputVolts;
            Refresh(unit);
        }

        foreach (int unit in _filteredUnits)
        {
            _filters[unit] = new(Scenario.Units[unit].Sensors, Chips[unit].Truth);
        }
    }

    private void Refresh(int unit) =>
        (_stageDueSeconds[unit], _cycleDueSeconds[unit]) = (Chips[unit].Stage.DueSeconds, Chips[unit].NextCycleSeconds);
}
