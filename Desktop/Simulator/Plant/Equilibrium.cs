using Plugbuck.Design;
using Plugbuck.Design.Network;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Plant;

/// <summary>Where a grid comes to rest with exact sensors, and the paper's energy function about that point.</summary>
internal sealed class Equilibrium
{
    private readonly Circuit _circuit;
    private readonly IReadOnlyList<Unit> _units;
    private readonly LawGains[] _gains;
    private readonly double[] _integralPerSecond;
    private readonly LoadFlow _flow;

    internal Equilibrium(Circuit circuit, Scenario scenario, LawGains[] gains)
    {
        (_circuit, _units, _gains, _flow) = (circuit, scenario.Units, gains, new(scenario));
        (Volts, Amperes, LineAmperes) = (circuit.PerUnit(), circuit.PerUnit(), new double[circuit.Lines.Length]);
        IntegralAmperes = circuit.PerUnit();
        _integralPerSecond = [.. _units.Select((unit, index) => gains[index].EquivalentIntegralPerSecond(unit.Filter))];
    }

    internal double[] Volts { get; }

    internal double[] Amperes { get; }

    internal double[] LineAmperes { get; }

    /// <summary>The paper's z.</summary>
    internal double[] IntegralAmperes { get; }

    /// <summary>The feedforward keeps the unit's initial load, at its present reference.</summary>
    internal double FeedforwardAmperes(int unit) =>
        _units[unit].Control.Feedforward ? _units[unit].Load.AmperesAt(_circuit.ReferenceVolts[unit], _units[unit].NominalVolts) : 0;

    /// <param name="isRunning">Which units supply the grid.</param>
    /// <param name="withLimits">True holds each to its current limits.</param>
    /// <param name="fromZero">True leaves at zero whatever no unit or battery reaches.</param>
    internal void Solve(Func<int, bool> isRunning, bool withLimits = false, bool fromZero = false)
    {
        Supply?[] supplies = new Supply?[_circuit.Nodes];
        for (int unit = 0; unit < _circuit.Units; unit++)
        {
            (double volts, double ohms) = SourceOf(unit);
            supplies[unit] = !isRunning(unit) ? null
                : withLimits ? new(volts, ohms, _units[unit].MostAmperes, _units[unit].ReverseLimitAmperes)
                : new(volts, ohms);
        }

        ZipLoad[] loads = [.. _circuit.Loads.Select((load, node) => load with { Siemens = load.Siemens + _circuit.ShortSiemens(node) })];
        OperatingPoint point = _flow.Solve(supplies, loads, _circuit.IsClosed, fromZero ? 0 : _units[0].NominalVolts);
        point.Volts.CopyTo(Volts, 0);
        for (int unit = 0; unit < _circuit.Units; unit++)
        {
            Amperes[unit] = supplies[unit] is null ? 0 : point.Amperes[unit];
        }

        for (int index = 0; index < LineAmperes.Length; index++)
        {
            Line line = _circuit.Lines[index];
            LineAmperes[index] = _circuit.IsClosed(line) ? (Volts[line.From] - Volts[line.To]) / line.ResistanceOhms : 0;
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
        _circuit.SettleLoads();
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

        for (int bus = _circuit.Units; bus < _circuit.Nodes; bus++)
        {
            twice += _circuit.Farads[bus] * Math.Pow(_circuit.Volts[bus] - Volts[bus], 2);
        }

        for (int line = 0; line < LineAmperes.Length; line++)
        {
            double amperes = _circuit.State[_circuit.LineOffset + line] - LineAmperes[line];
            twice += _circuit.Lines[line].InductanceHenries * amperes * amperes;
        }

        return twice / 2;
    }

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
}
