using Plugbuck.Design;
using Plugbuck.Design.Sharing;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Plant;

namespace Plugbuck.Simulator.Models;

/// <summary>The paper's continuous law in doubles, with no limits. The step adapts to hold the error of each to about V0 / 10^6.</summary>
internal sealed class IdealModel : GridModel
{
    private const int MostIterations = 8;
    private const double ToleranceShare = 1e-6;

    // Far smaller, because what an iteration leaves has the same sign step after step.
    private const double IterationShare = 2e-8;

    private readonly ImplicitStepper _stepper;
    private readonly double[] _errorScales;
    private readonly double[] _voltsBefore;
    private readonly double[] _currentGainsOhms;
    private readonly double[] _errorGains;
    private readonly double[] _dampingOhms;
    private readonly double[] _droopOhms;
    private readonly double[] _perInputVolt;
    private readonly double _filterSeconds;
    private readonly double _longestSeconds;
    private readonly double _nominalVolts;
    private double _wantedSeconds = double.PositiveInfinity;
    private double _recentTierCrossings;
    private bool _crossedTier;

    internal IdealModel(Scenario scenario)
        : base(scenario, GainsOf(scenario), ImplicitStepper.FourthOrderGamma * LongestStepSeconds(scenario), continuousLaw: true)
    {
        _stepper = ImplicitStepper.FourthOrder(Circuit);
        _filterSeconds = FastestFilterSeconds(scenario);
        _longestSeconds = LongestStepSeconds(scenario);
        _nominalVolts = scenario.Units[0].NominalVolts;
        _errorScales = new double[2 * Circuit.Stride];
        (_voltsBefore, _currentGainsOhms, _errorGains) = (Circuit.PerUnit(), Circuit.PerUnit(), Circuit.PerUnit());
        (_dampingOhms, _droopOhms, _perInputVolt) = (Circuit.PerUnit(), Circuit.PerUnit(), Circuit.PerUnit());
        for (int index = 0; index < Circuit.Units; index++)
        {
            Unit unit = scenario.Units[index];
            _errorScales[index] = unit.PlantFilter.ImpedanceOhms / (ToleranceShare * _nominalVolts);
            (_currentGainsOhms[index], _errorGains[index]) = (Gains[index].AOhms, Gains[index].B);
            (_dampingOhms[index], _droopOhms[index]) = (Gains[index].EquivalentDampingOhms(unit.Filter), unit.Control.DroopOhms);
            _perInputVolt[index] = 1 / unit.Source.Volts;
            Regulating[index] = 1;
            UpdateDrive(index);
        }

        Array.Fill(_errorScales, 1 / (ToleranceShare * _nominalVolts), Circuit.Stride, Circuit.Nodes);
        if (scenario.Start == StartMode.Steady)
        {
            // Nothing moves until the first event.
            DisturbedSeconds = double.NegativeInfinity;
            Equilibrium.Solve(_ => true);
            Equilibrium.PlaceCircuit();
            Equilibrium.IntegralAmperes.CopyTo(Circuit.State, 2 * Circuit.Stride);
        }
        else
        {
            ChargeFromBatteries();
        }

        UpdateDuty();
    }

    internal override bool IsSmooth => true;

    /// <summary>Refuses what the continuous law has no notion of.</summary>
    internal static LawGains[] GainsOf(Scenario scenario)
    {
        string? origin = scenario.Events.FirstOrDefault(change => change.NeedsFirmware)?.Origin
            ?? scenario.Units.FirstOrDefault(unit => !unit.Running || scenario.Start == StartMode.Off)?.Origin;
        return origin is null
            ? [.. scenario.Units.Select(LawGains.GivenFor)]
            : throw new InputException(
                $"{origin}: the continuous law has no off state, input rail or sensors; this needs --model firmware");
    }

    /// <summary>A warning if the file states a source that this model leaves out; or null.</summary>
    internal static string? SourceWarning(Scenario scenario) => scenario.Units.Where(unit => unit.Source.CanMove).ToList() switch
    {
        [] => null,
        var units => "the continuous law assumes a stiff input without limits, so this run leaves out the source of "
            + Text.Of($"unit {Text.OneLine(units[0].Name)}{(units.Count > 1 ? Text.Of($" and {units.Count - 1} more") : "")}. ")
            + "Use --model firmware to simulate sources.",
    };

    internal override SharingReading ReadForSharing(int unit) =>
        new(Circuit.Volts[unit], Circuit.Amperes(unit), Scenario.Units[unit].CurrentLimitAmperes, Scenario.Units[unit].ReverseLimitAmperes);

    internal override void SetTrim(int unit, double volts)
    {
        base.SetTrim(unit, volts);
        UpdateDrive(unit);
        (Kinks, DisturbedSeconds) = (Kinks + 1, Seconds);
    }

    protected override double Step(double leftSeconds)
    {
        // Close to an event the steps stay short, so that the recorded peak is the true one.
        double longest = Math.Min(Math.Max((Seconds - DisturbedSeconds) / 10, _filterSeconds / 24), _longestSeconds);

        // A voltage that slides along the loads' 0.7 V0 edge would otherwise hold the step at its shortest without end.
        double shortest = _filterSeconds * Math.Min(5e-3, 2e-5 * Math.Pow(1.1, _recentTierCrossings));
        Kinks += _crossedTier ? 1 : 0;
        Circuit.Volts.CopyTo(_voltsBefore, 0);
        while (true)
        {
            // Steps come from a ladder of half octaves, since each new length needs a new matrix.
            double rung = Math.Floor(2 * Math.Log2(Math.Min(Math.Max(_wantedSeconds, shortest), longest) / _longestSeconds));
            double seconds = EvenStep(leftSeconds, _longestSeconds * Math.Pow(2, rung / 2));
            FollowRamps(seconds);
            bool converged = _stepper.Try(seconds, MostIterations, IterationShare * _nominalVolts);

            // The error estimate is blind to a load that jumps inside a step, so only the shortest step may cross the edge.
            _crossedTier = Circuit.CrossedTierSince(_voltsBefore);
            double error = Math.Max(_stepper.Error(_errorScales), _crossedTier ? 64 : converged ? 0 : 4);
            bool kept = !(error > 1) || seconds <= shortest * 1.001;
            double growth = Math.Clamp(0.95 / Math.Sqrt(Math.Sqrt(error)), 0.2, 4);
            _wantedSeconds = growth < 1 ? seconds * growth : Math.Max(_wantedSeconds, seconds * growth);
            if (kept)
            {
                _stepper.Accept();
                _recentTierCrossings = (0.99 * _recentTierCrossings) + (_crossedTier || !converged ? 1 : 0);
                UpdateDuty();
                return seconds;
            }

            _voltsBefore.CopyTo(Circuit.Volts, 0);
        }
    }

    protected override void Notify(GridEvent change, bool ends) => UpdateDrive(change.Unit);

    protected override double IntegralAmperes(int unit) => Circuit.State[(2 * Circuit.Stride) + unit];

    /// <summary>
    /// Long steps would damp a growing oscillation while it is still small, and only a load that breaks the paper's
    /// condition can start one.
    /// </summary>
    private static double LongestStepSeconds(Scenario scenario)
    {
        double volts = scenario.NominalVolts;
        bool mayGrow = scenario.Units.Any(unit => unit.LeastLoadSiemens < 0)
            || scenario.AllLoads.Any(entry => entry.Node >= scenario.Units.Count && entry.Load.SlopeSiemensAt(volts, volts) < 0);
        return Math.Min(
            LoadPace.FastestSeconds(scenario) / 5,
            mayGrow ? FastestFilterSeconds(scenario) / 3.5 : Math.Min(scenario.DurationSeconds / 100, 20 * FastestFilterSeconds(scenario)));
    }

    private void UpdateDrive(int unit) =>
        Circuit.DriveVolts[unit] = Circuit.ReferenceVolts[unit] + (_dampingOhms[unit] * Equilibrium.FeedforwardAmperes(unit));

    private void UpdateDuty()
    {
        (Circuit circuit, double[] state) = (Circuit, Circuit.State);
        for (int unit = 0; unit < circuit.Stride; unit += Lanes.Width)
        {
            var error = circuit.ReferenceVolts.At(unit) - circuit.Volts.At(unit) - (_droopOhms.At(unit) * state.At(unit));
            var output = circuit.DriveVolts.At(unit) + (_errorGains.At(unit) * error)
                - (_currentGainsOhms.At(unit) * state.At(unit)) - (_dampingOhms.At(unit) * state.At((2 * circuit.Stride) + unit));
            Duty.Put(unit, output * _perInputVolt.At(unit));
        }
    }
}
