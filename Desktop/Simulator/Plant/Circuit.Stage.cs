using System.Runtime.Intrinsics;
using Plugbuck.Design;
using Plugbuck.Design.Model;

namespace Plugbuck.Simulator.Plant;

// Solves y = base + g f(y), the stage of an implicit Runge-Kutta step. Over g seconds each inductor and capacitor is a
// conductance beside a current source, which leaves one equation for each node. Stiff lines go into the matrix. The other
// lines and the loads' I + P / V are small beside C / g and are iterated, so a grid of long lines needs no matrix at all.
internal sealed partial class Circuit
{
    private const double WeakCoupling = 0.03;

    private readonly StageCoefficients _stage;
    private readonly int _stiffLines;
    private readonly bool _continuousLaw;

    /// <summary>Leaves the terminal voltages in <see cref="Volts"/>, whose old values are the first guess.</summary>
    /// <returns>False if the voltages still moved by more than the tolerance in the last iteration.</returns>
    internal bool SolveStage(double[] basis, double stageSeconds, double[] result, int mostIterations, double toleranceVolts)
    {
        if (_stage.Revision != Revision || Math.Abs(stageSeconds - _stage.Seconds) > 1e-7 * stageSeconds)
        {
            Prepare(stageSeconds);
        }

        FindSources(basis, result);
        bool converged = false;
        for (int iteration = 0; iteration < mostIterations && !converged; iteration++)
        {
            converged = Iterate(basis) <= toleranceVolts;
        }

        FindStates(basis, result);
        return converged;
    }

    private static (Line[] Lines, int Stiff) StiffLinesFirst(Scenario scenario, double stageSeconds)
    {
        int[] degrees = new int[scenario.Units.Count];
        foreach (Line line in scenario.Lines)
        {
            degrees[line.From]++;
            degrees[line.To]++;
        }

        List<Line> stiff = [];
        List<Line> weak = [];
        foreach (Line line in scenario.Lines)
        {
            double ohms = line.ResistanceOhms + (line.InductanceHenries / stageSeconds);
            (Math.Max(NodeOhms(line.From), NodeOhms(line.To)) > WeakCoupling * ohms ? stiff : weak).Add(line);
        }

        return ([.. stiff, .. weak], stiff.Count);

        double NodeOhms(int unit) =>
            degrees[unit]
            * (scenario.Units[unit].PlantFilter.EsrOhms + (stageSeconds / scenario.Units[unit].PlantFilter.CapacitanceFarads));
    }

    private void Prepare(double seconds)
    {
        StageCoefficients stage = _stage;
        (stage.Seconds, stage.Revision) = (seconds, Revision);
        for (int unit = 0; unit < Units; unit++)
        {
            Farads[unit] = _units[unit].PlantFilter.CapacitanceFarads;
        }

        for (int index = 0; index < Lines.Length; index++)
        {
            Line line = Lines[index];
            double closed = IsClosed(line) ? 1 : 0;
            stage.LineSiemens[index] = closed / (line.ResistanceOhms + (line.InductanceHenries / seconds));
            stage.LineKeep[index] = stage.LineSiemens[index] * line.InductanceHenries / seconds;
            Farads[line.From] += closed * line.CapacitanceFarads / 2;
            Farads[line.To] += closed * line.CapacitanceFarads / 2;
        }

        for (int unit = 0; unit < Units; unit++)
        {
            Filter filter = _units[unit].PlantFilter;
            ControlOptions control = _units[unit].Control;
            (double damping, double integral) = _continuousLaw ? (control.DampingOhms ?? 0, control.IntegralPerSecond ?? 0) : (0, 0);
            double addedOhms = _continuousLaw ? damping - _units[unit].Filter.ResistanceOhms : 0;
            double errorGain = integral * (_units[unit].Filter.InductanceHenries + (damping * seconds));
            double siemens = _bridgeOpen[unit]
                ? 0
                : 1 / ((filter.InductanceHenries / seconds) + filter.ResistanceOhms + addedOhms + (errorGain * control.DroopOhms));
            stage.Keep[unit] = _bridgeOpen[unit] ? 1 : siemens * filter.InductanceHenries / seconds;
            stage.DriveSiemens[unit] = siemens;
            stage.OutputSiemens[unit] = siemens * (1 + errorGain);
            stage.ReferenceAmperes[unit] = siemens * errorGain * ReferenceVolts[unit];
            stage.IntegralKeep[unit] = siemens * damping;
            stage.IntegralSiemens[unit] = seconds * integral;
            stage.DroopOhms[unit] = control.DroopOhms;
            stage.CapacitorSiemens[unit] = 1 / (filter.EsrOhms + (seconds / Farads[unit]));
            stage.CapacitorShare[unit] = stage.CapacitorSiemens[unit] * seconds / Farads[unit];
            stage.GroundSiemens[unit] = stage.CapacitorSiemens[unit] + stage.OutputSiemens[unit] + LoadSiemens(unit);
        }

        stage.Solver.Factor(stage.GroundSiemens, stage.LineSiemens);
    }

    private void FindSources(double[] basis, double[] result)
    {
        StageCoefficients stage = _stage;
        double[] sources = stage.SourceAmperes;
        for (int unit = 0, stride = Stride; unit < stride; unit += Lanes.Width)
        {
            Vector128<double> amperes = (stage.Keep.At(unit) * basis.At(unit)) + (stage.DriveSiemens.At(unit) * DriveVolts.At(unit));
            if (_continuousLaw)
            {
                amperes += stage.ReferenceAmperes.At(unit) - (stage.IntegralKeep.At(unit) * basis.At((2 * stride) + unit));
            }

            result.Put(unit, amperes);
            sources.Put(unit, amperes + (stage.CapacitorSiemens.At(unit) * basis.At(stride + unit)));
        }

        (int[] from, int[] to, double[] keep) = (stage.From, stage.To, stage.LineKeep);
        for (int line = 0, offset = LineOffset, stiff = _stiffLines; line < stiff; line++)
        {
            double amperes = keep[line] * basis[offset + line];
            sources[from[line]] -= amperes;
            sources[to[line]] += amperes;
        }
    }

    /// <summary>Returns how far the voltages moved.</summary>
    private double Iterate(double[] basis)
    {
        StageCoefficients stage = _stage;
        (double[] volts, double[] next) = (Volts, stage.Next);
        Vector128<double> tier = Vector128.Create(_tierVolts);
        for (int unit = 0; unit < next.Length; unit += Lanes.Width)
        {
            Vector128<double> guess = volts.At(unit);
            Vector128<double> upperTier = _loadAmperes.At(unit) + (_loadWatts.At(unit) / guess);
            next.Put(unit, stage.SourceAmperes.At(unit) - (upperTier & Vector128.GreaterThanOrEqual(guess, tier)));
        }

        (int[] from, int[] to, double[] keep, double[] siemens) = (stage.From, stage.To, stage.LineKeep, stage.LineSiemens);
        for (int line = _stiffLines, offset = LineOffset; line < from.Length; line++)
        {
            (int one, int other) = (from[line], to[line]);
            double amperes = (keep[line] * basis[offset + line]) + (siemens[line] * (volts[one] - volts[other]));
            next[one] -= amperes;
            next[other] += amperes;
        }

        stage.Solver.Solve(next);
        Vector128<double> moved = Vector128<double>.Zero;
        for (int unit = 0; unit < next.Length; unit += Lanes.Width)
        {
            moved = Vector128.MaxNative(moved, Vector128.Abs(next.At(unit) - volts.At(unit)));
            volts.Put(unit, next.At(unit));
        }

        return moved.Largest();
    }

    private void FindStates(double[] basis, double[] result)
    {
        StageCoefficients stage = _stage;
        double[] volts = Volts;
        for (int unit = 0, stride = Stride; unit < stride; unit += Lanes.Width)
        {
            Vector128<double> terminal = volts.At(unit);
            Vector128<double> amperes = result.At(unit) - (stage.OutputSiemens.At(unit) * terminal);
            Vector128<double> capacitor = basis.At(stride + unit);
            result.Put(unit, amperes);
            result.Put(stride + unit, capacitor + (stage.CapacitorShare.At(unit) * (terminal - capacitor)));
            if (_continuousLaw)
            {
                Vector128<double> error = ReferenceVolts.At(unit) - terminal - (stage.DroopOhms.At(unit) * amperes);
                result.Put((2 * stride) + unit, basis.At((2 * stride) + unit) - (stage.IntegralSiemens.At(unit) * error));
            }
        }

        (int[] from, int[] to, double[] keep, double[] siemens) = (stage.From, stage.To, stage.LineKeep, stage.LineSiemens);
        for (int line = 0, offset = LineOffset; line < from.Length; line++)
        {
            result[offset + line] = (keep[line] * basis[offset + line]) + (siemens[line] * (volts[from[line]] - volts[to[line]]));
        }
    }
}
