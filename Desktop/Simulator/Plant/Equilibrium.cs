using Plugbuck.Design.Model;

namespace Plugbuck.Simulator.Plant;

/// <summary>Where a grid comes to rest with exact sensors and no limits, and the paper's energy function about that point.</summary>
internal sealed class Equilibrium
{
    // A voltage source as a conductance: it leaves an error of nanovolts.
    private const double StiffSiemens = 1e10;
    private const double LeakSiemens = 1e-9;

    private readonly Circuit _circuit;
    private readonly IReadOnlyList<Unit> _units;
    private readonly LawGains[] _gains;
    private readonly double[] _integralPerSecond;
    private NodalSolver? _solver;

    internal Equilibrium(Circuit circuit, IReadOnlyList<Unit> units, LawGains[] gains)
    {
        (_circuit, _units, _gains) = (circuit, units, gains);
        (Volts, Amperes, LineAmperes) = (circuit.PerUnit(), circuit.PerUnit(), new double[circuit.Lines.Length]);
        IntegralAmperes = circuit.PerUnit();
        _integralPerSecond = [.. units.Select((unit, index) => gains[index].EquivalentIntegralPerSecond(unit.Filter))];
    }

    internal double[] Volts { get; }

    internal double[] Amperes { get; }

    internal double[] LineAmperes { get; }

    /// <summary>The paper's z.</summary>
    internal double[] IntegralAmperes { get; }

    /// <summary>The feedforward keeps the unit's initial load, at its present reference.</summary>
    internal double FeedforwardAmperes(int unit) =>
        _units[unit].Control.Feedforward ? _units[unit].Load.AmperesAt(_circuit.ReferenceVolts[unit], _units[unit].NominalVolts) : 0;

    internal void Solve(Func<int, bool> isRunning)
    {
        bool allPinned = true;
        for (int unit = 0; unit < _circuit.Units; unit++)
        {
            Volts[unit] = _circuit.ReferenceVolts[unit];
            allPinned &= isRunning(unit) && SourceOf(unit).Ohms == 0;
        }

        if (!allPinned)
        {
            SolveVoltages(isRunning);
        }

        for (int unit = 0; unit < _circuit.Units; unit++)
        {
            Amperes[unit] = (_circuit.LoadSiemens(unit) * Volts[unit]) + UpperTierAmperes(unit);
        }

        for (int index = 0; index < LineAmperes.Length; index++)
        {
            Line line = _circuit.Lines[index];
            LineAmperes[index] = _circuit.IsClosed(line) ? (Volts[line.From] - Volts[line.To]) / line.ResistanceOhms : 0;
            Amperes[line.From] += LineAmperes[index];
            Amperes[line.To] -= LineAmperes[index];
        }

        for (int index = 0; index < _circuit.Units; index++)
        {
            // z makes up the current that the feedforward does not, and what droop and a mislabelled R leave over.
            Unit unit = _units[index];
            double spareOhms = unit.Control.DroopOhms + unit.Filter.ResistanceOhms - unit.PlantFilter.ResistanceOhms;
            IntegralAmperes[index] = _gains[index].CPerSecond == 0
                ? 0
                : FeedforwardAmperes(index) - (Amperes[index] * (1 - (spareOhms / _gains[index].EquivalentDampingOhms(unit.Filter))));
        }
    }

    internal void PlaceCircuit()
    {
        Amperes.CopyTo(_circuit.State, 0);
        Volts.CopyTo(_circuit.State, _circuit.Stride);
        Volts.CopyTo(_circuit.Volts, 0);
        LineAmperes.CopyTo(_circuit.State, _circuit.LineOffset);
    }

    /// <summary>H = Σ [ L (δI + δz)² + C δV² + δz² / kI ] / 2 + Σ L_line δJ² / 2.</summary>
    internal double EnergyJoules(Func<int, double> integralAmperes)
    {
        double twice = 0;
        for (int unit = 0; unit < _circuit.Units; unit++)
        {
            double integralPerSecond = _integralPerSecond[unit];
            double integral = integralPerSecond > 0 ? integralAmperes(unit) - IntegralAmperes[unit] : 0;
            double amperes = _circuit.Amperes(unit) - Amperes[unit] + integral;
            double volts = _circuit.State[_circuit.Stride + unit] - Volts[unit];
            twice += (_units[unit].PlantFilter.InductanceHenries * amperes * amperes) + (_circuit.Farads[unit] * volts * volts)
                + (integralPerSecond > 0 ? integral * integral / integralPerSecond : 0);
        }

        for (int line = 0; line < LineAmperes.Length; line++)
        {
            double amperes = _circuit.State[_circuit.LineOffset + line] - LineAmperes[line];
            twice += _circuit.Lines[line].InductanceHenries * amperes * amperes;
        }

        return twice / 2;
    }

    private double UpperTierAmperes(int unit) =>
        _circuit.Loads[unit].AmperesAt(Volts[unit], _units[unit].NominalVolts) - (_circuit.Loads[unit].Siemens * Volts[unit]);

    /// <summary>At rest a unit is a voltage behind a resistance: its droop, or about r1 without integral action.</summary>
    private (double Volts, double Ohms) SourceOf(int unit)
    {
        LawGains gains = _gains[unit];
        double droopOhms = _units[unit].Control.DroopOhms;
        if (gains.CPerSecond > 0)
        {
            return (_circuit.ReferenceVolts[unit], droopOhms);
        }

        double loopGain = 1 + gains.F + gains.B + gains.H;
        double labelledOhms = gains.AOhms + ((1 + gains.F) * _units[unit].Filter.ResistanceOhms);
        double actualOhms = gains.AOhms + ((1 + gains.F) * _units[unit].PlantFilter.ResistanceOhms);
        return (
            _circuit.ReferenceVolts[unit] + (labelledOhms * FeedforwardAmperes(unit) / loopGain),
            (actualOhms + ((gains.B + gains.H) * droopOhms)) / loopGain);
    }

    private void SolveVoltages(Func<int, bool> isRunning)
    {
        _solver ??= new(_circuit.Stride, [.. _circuit.Lines.Select(line => (line.From, line.To))]);
        (double[] ground, double[] sources, double[] next) = (_circuit.PerUnit(), _circuit.PerUnit(), _circuit.PerUnit());
        Array.Fill(ground, 1);
        for (int unit = 0; unit < _circuit.Units; unit++)
        {
            (double volts, double ohms) = SourceOf(unit);
            double siemens = !isRunning(unit) ? 0 : Math.Min(1 / Math.Max(ohms, 0), StiffSiemens);
            ground[unit] = siemens + _circuit.LoadSiemens(unit) + LeakSiemens;
            sources[unit] = siemens * volts;
        }

        _solver.Factor(ground, [.. _circuit.Lines.Select(line => _circuit.IsClosed(line) ? 1 / line.ResistanceOhms : 0)]);
        double movedVolts = double.PositiveInfinity;
        for (int iteration = 0; iteration < 200 && movedVolts > 1e-11; iteration++)
        {
            for (int unit = 0; unit < _circuit.Units; unit++)
            {
                next[unit] = sources[unit] - UpperTierAmperes(unit);
            }

            _solver.Solve(next);
            movedVolts = 0;
            for (int unit = 0; unit < _circuit.Units; unit++)
            {
                movedVolts = Math.Max(movedVolts, Math.Abs(Math.Max(next[unit], 0) - Volts[unit]));
                Volts[unit] = Math.Max(next[unit], 0);
            }
        }
    }
}
