using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.Statistics;
using Plugbuck.Design.Analysis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Bench.Procedures;

/// <summary>
/// Drives a model of the filter with the recorded duty, and adjusts it until its current and voltage match the recorded
/// ones. The duty is known exactly and the noise is on the samples alone, so the closed loop does not bias the fit.
/// </summary>
internal sealed class PlantFit
{
    // The parameters, each scaled to be about 1.
    private const int Resistance = 0;
    private const int LogInductance = 1;
    private const int LogCapacitance = 2;
    private const int Conductance = 3;
    private const int DriveGain = 4;
    private const int Delay = 5;
    private const int CurrentOffset = 6;
    private const int VoltageOffset = 7;
    private const int Parameters = 8;

    /// <summary>The unknown state at the start dies away meanwhile. A native capture is too short for that, and starts at rest.</summary>
    internal const int SkippedCycles = 64;

    private readonly Capture _capture;
    private readonly Filter _labels;
    private readonly double[] _driveVolts;
    private readonly int _cycles;
    private readonly double _sensorLagSeconds;
    private readonly double _skewPeriods;
    private readonly int _longestDelayPeriods;
    private readonly Range _rest;
    private double _noiseVolts;
    private double _noiseAmperes;

    internal PlantFit(Capture capture, Filter labels, int[] settings)
    {
        bool native = SettingsRules.IsNative(settings);
        _sensorLagSeconds = Identification.SensorLagSeconds(settings);
        _skewPeriods = native ? 1e-6 * ChipEngines.ConversionMicroseconds(settings, capture.Status) / capture.PeriodSeconds : 0;
        (_longestDelayPeriods, _rest) = native ? (8, ..SkippedCycles) : (2, ..);
        (_capture, _labels, _cycles) = (capture, labels, capture.Volts.Length - SkippedCycles);
        double meanDuty = capture.Duty[_rest].Average();
        _driveVolts = [.. capture.Duty.Select(duty => (duty - meanDuty) * capture.Status.InputVolts)];
        (_noiseVolts, _noiseAmperes) = (Roughness(capture.Volts), Roughness(capture.Amperes));
    }

    internal Identification Run()
    {
        double[] factors = [-0.7, -0.35, 0, 0.35, 0.7];
        Vector<double> start = factors.SelectMany(_ => factors, Guess).MinBy(guess => (Predict(guess) - Observed()).L2Norm())!;
        NonlinearMinimizationResult fit = Fit(start);

        // The first residuals give better weights. White noise is as rough as it is large; a wrong model leaves smooth errors.
        double[] residuals = [.. Predict(fit.MinimizingPoint) - Observed()];
        (double[] volts, double[] amperes) = (residuals[.._cycles], residuals[_cycles..]);
        double misfit = Math.Max(volts.RootMeanSquare() / Roughness(volts), amperes.RootMeanSquare() / Roughness(amperes));
        (_noiseVolts, _noiseAmperes) = (_noiseVolts * volts.RootMeanSquare(), _noiseAmperes * amperes.RootMeanSquare());
        fit = Fit(fit.MinimizingPoint);

        Filter filter = FilterOf(fit.MinimizingPoint);
        double ohms = _labels.ImpedanceOhms;
        return new(
            new(filter.ResistanceOhms, ErrorOf(Resistance) * ohms),
            new(filter.InductanceHenries, ErrorOf(LogInductance) * filter.InductanceHenries),
            new(filter.CapacitanceFarads, ErrorOf(LogCapacitance) * filter.CapacitanceFarads),
            new(fit.MinimizingPoint[Conductance] / ohms, ErrorOf(Conductance) / ohms),
            _capture.Volts.Average(),
            _capture.Amperes.Average(),
            misfit);

        double ErrorOf(int parameter) => fit.StandardErrors?[parameter] ?? double.PositiveInfinity;
    }

    /// <summary>The rms of white noise that would give these second differences.</summary>
    private static double Roughness(double[] values) =>
        Math.Max(
            1e-9,
            Enumerable
                .Range(2, values.Length - 2)
                .Select(index => values[index] - (2 * values[index - 1]) + values[index - 2])
                .RootMeanSquare() / Math.Sqrt(6));

    private Vector<double> Guess(double logInductance, double logCapacitance)
    {
        Vector<double> guess = Vector<double>.Build.Dense(Parameters);
        guess[Resistance] = _labels.ResistanceOhms / _labels.ImpedanceOhms;
        (guess[LogInductance], guess[LogCapacitance]) = (logInductance, logCapacitance);
        guess[Conductance] = Math.Max(0, _capture.Amperes.Average() / _capture.Volts.Average()) * _labels.ImpedanceOhms;

        // Well under their corner, the sensors' filters are one more delay.
        guess[Delay] = ((_capture.Status.Pair(InputRegister.DelayMicroseconds) * 1e-6) + _sensorLagSeconds) / _capture.PeriodSeconds;
        return guess;
    }

    private NonlinearMinimizationResult Fit(Vector<double> start)
    {
        Vector<double> observed = Observed();
        IObjectiveModel model = ObjectiveFunction.NonlinearModel(
            (point, _) => Predict(point),
            (point, _) => Jacobian(point),
            observed,
            observed);
        return new LevenbergMarquardtMinimizer(stepTolerance: 1e-7, functionTolerance: 1e-9, maximumIterations: 60).FindMinimum(
            model,
            start);
    }

    /// <summary>With a fixed step, since several parameters start at zero.</summary>
    private Matrix<double> Jacobian(Vector<double> point)
    {
        Vector<double> centre = Predict(point);
        return Matrix<double>.Build.DenseOfColumnVectors(
            Enumerable
                .Range(0, Parameters)
                .Select(parameter =>
                    (Predict(point + Vector<double>.Build.Dense(Parameters, index => index == parameter ? 1e-6 : 0)) - centre) / 1e-6));
    }

    private Vector<double> Observed() => Weighted(_capture.Volts, _capture.Amperes);

    private Vector<double> Weighted(double[] volts, double[] amperes) =>
        Vector<double>.Build.Dense(2 * _cycles, index =>
            index < _cycles ? volts[SkippedCycles + index] / _noiseVolts : amperes[SkippedCycles + index - _cycles] / _noiseAmperes);

    private Filter FilterOf(Vector<double> point) =>
        _labels.Scaled(Math.Exp(Math.Clamp(point[LogInductance], -5, 5)), Math.Exp(Math.Clamp(point[LogCapacitance], -5, 5)))
        with
        { ResistanceOhms = Math.Abs(point[Resistance]) * _labels.ImpedanceOhms };

    private Vector<double> Predict(Vector<double> point)
    {
        LinearPlant plant = new([FilterOf(point)], [Math.Max(point[Conductance], -0.5) / _labels.ImpedanceOhms], [], [0]);
        double delay = Math.Clamp(point[Delay], 0, _longestDelayPeriods - 0.01);
        int whole = (int)delay;
        double[,] period = plant.Hold(_capture.PeriodSeconds).ToArray();
        double[,] afterDelay = plant.Hold(_capture.PeriodSeconds * (1 + whole - delay)).ToArray();
        (double[] toVolts, double toAmperes) = ([.. plant.Volts.Row(0)], plant.Amperes[0, 0]);
        (double restVolts, double restAmperes) = (
            _capture.Volts[_rest].Average() + point[VoltageOffset],
            _capture.Amperes[_rest].Average() + point[CurrentOffset]);
        (double[] volts, double[] amperes) = (new double[_driveVolts.Length], new double[_driveVolts.Length]);
        (double flux, double charge) = (0, 0);
        for (int cycle = _longestDelayPeriods; cycle < volts.Length; cycle++)
        {
            volts[cycle] = restVolts + (toVolts[0] * flux) + (toVolts[1] * charge);
            amperes[cycle] = restAmperes + (toAmperes * flux);
            double newer = (1 + point[DriveGain]) * _driveVolts[cycle - whole];
            double older = (1 + point[DriveGain]) * _driveVolts[cycle - whole - 1];
            (flux, charge) = (Next(0), Next(1));
            volts[cycle] = double.Lerp(volts[cycle], restVolts + (toVolts[0] * flux) + (toVolts[1] * charge), _skewPeriods);

            double Next(int row) =>
                (period[row, 0] * flux) + (period[row, 1] * charge) + (period[row, 2] * older) + (afterDelay[row, 2] * (newer - older));
        }

        return Weighted(volts, amperes);
    }
}
