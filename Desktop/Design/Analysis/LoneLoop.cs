using MathNet.Numerics.LinearAlgebra;
using Plugbuck.Scenarios.Model;
using Complex = System.Numerics.Complex;

namespace Plugbuck.Design.Analysis;

/// <summary>One unit's plant from one sample to the next, and the loop that the law closes round it at the bridge.</summary>
internal sealed class LoneLoop
{
    internal LoneLoop(SampledStage stage, double loadSiemens)
    {
        (Stage, Plant) = (stage, stage.Plant(loadSiemens));
        Matrix<double> whole = Plant.Hold(stage.PeriodSeconds);
        Free = whole.SubMatrix(0, Plant.States, 0, Plant.States);
        NewOutput = Plant.Hold(stage.PeriodSeconds * (1 - stage.DelayPeriods)).Column(Plant.States);
        OldOutput = whole.Column(Plant.States) - NewOutput;
        SampledVolts = Plant.SensedVolts.Row(0) * Plant.Hold(stage.SkewSeconds);
    }

    internal SampledStage Stage { get; }

    internal LinearPlant Plant { get; }

    /// <summary>x[k+1] = Free x[k] + NewOutput u[k] + OldOutput u[k-1].</summary>
    internal Matrix<double> Free { get; }

    internal Vector<double> NewOutput { get; }

    internal Vector<double> OldOutput { get; }

    /// <summary>Maps x[k] and then u[k-1] to the voltage's sample, which may be taken after the current's.</summary>
    internal Vector<double> SampledVolts { get; }

    /// <summary>The states with this inductor current and capacitor voltage, and sensors that have settled on them.</summary>
    internal double[] StatesAt(double amperes, double volts)
    {
        double[] states = [amperes / Plant.Amperes[0, 0], volts / Plant.Volts[0, 1]];
        return Stage.LagSeconds > 0 ? [.. states, amperes / Plant.SensedAmperes[0, 2], volts / Plant.SensedVolts[0, 3]] : states;
    }

    /// <summary>The loop gain at one frequency, as a function of the law.</summary>
    internal Func<LawGains, Complex> GainAt(double hertz)
    {
        Complex delay = Complex.FromPolarCoordinates(1, -2 * Math.PI * hertz * Stage.PeriodSeconds);
        Vector<Complex> states = (Matrix<Complex>.Build.DenseDiagonal(Plant.States, 1 / delay) - Free.ToComplex())
            .Solve(NewOutput.ToComplex() + (OldOutput.ToComplex() * delay));
        Complex amperes = Plant.SensedAmperes.Row(0).ToComplex() * states;
        Complex volts = (SampledVolts.SubVector(0, Plant.States).ToComplex() * states) + (SampledVolts[Plant.States] * delay);
        Complex error = volts + (Stage.DroopOhms * amperes);
        return gains =>
            (((gains.B + (gains.CPerSecond * Stage.PeriodSeconds / (1 - delay)) + (gains.H * delay)) * error) + (gains.AOhms * amperes))
            / (1 + (gains.F * delay));
    }

    /// <summary>How far the gain may move either way, and the least phase that may be lost; null where nothing crosses.</summary>
    internal (double? GainDecibels, double? PhaseDegrees) Margins(LawGains gains)
    {
        const int Steps = 1500;
        double top = 0.5 / Stage.PeriodSeconds;
        Complex[] loop =
        [
            .. Enumerable.Range(1, Steps)
                .SelectMany(step => new[] { top * step / Steps, top * Math.Pow(1e-5, (double)step / Steps) })
                .Order()
                .Select(hertz => GainAt(hertz)(gains)),
        ];
        List<double?> decibels = [loop[^1].Real < 0 ? Math.Abs(20 * Math.Log10(-loop[^1].Real)) : null];
        List<double?> degrees = [];
        foreach ((Complex from, Complex to) in loop.Zip(loop.Skip(1)))
        {
            if (from.Imaginary * to.Imaginary < 0 && Between(from.Imaginary, to.Imaginary).Real is var real and < 0)
            {
                decibels.Add(Math.Abs(20 * Math.Log10(-real)));
            }

            if ((from.Magnitude - 1) * (to.Magnitude - 1) < 0)
            {
                degrees.Add(180 - Math.Abs(double.RadiansToDegrees(Between(from.Magnitude - 1, to.Magnitude - 1).Phase)));
            }

            Complex Between(double before, double after) => from + ((to - from) * (before / (before - after)));
        }

        return (decibels.Min(), degrees.Min());
    }
}
