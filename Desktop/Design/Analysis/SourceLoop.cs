using MathNet.Numerics.LinearAlgebra;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>Where a unit works on its source. The resistance is the source's slope there; infinite for a current source.</summary>
internal sealed record SourcePoint(double InputVolts, double OutputVolts, double Amperes, double SourceOhms)
{
    /// <summary>True at the input floor, where neither the law nor the input's mean moves the duty quickly.</summary>
    internal bool IsHeld { get; init; }
}

/// <summary>What the output sees: a resistor or a battery, behind a line.</summary>
internal sealed record BusBranch(double Ohms, double Henries);

/// <summary>
/// One unit with its source, linearised and sampled exactly. The bridge couples the two filters:
/// <code>
///     drive = D v + V_in d        drawn = D i + I d        V_in d = u - D (mean + share (v - mean))
/// </code>
/// </summary>
internal sealed class SourceLoop
{
    private const int Amperes = 0;
    private const int CapacitorVolts = 1;
    private const int RailVolts = 2;
    private const int LeadAmperes = 3;
    private const int BusAmperes = 4;
    private const int SensedAmperes = 5;
    private const int SensedVolts = 6;
    private const int SensedRailVolts = 7;
    private const int PlantStates = 8;

    // V_in d, and then the firmware's memory.
    private const int Drive = PlantStates;
    private const int LastOutput = 9;
    private const int Sum = 10;
    private const int LastError = 11;
    private const int MeanRailVolts = 12;
    private const int LastRailVolts = 13;
    private const int States = 14;

    // A part that is absent gets a time constant this far under the period, which keeps the states the same.
    private const double AbsentPeriods = 1e-4;
    private const double OpenOhms = 1e6;

    private readonly SampledStage _stage;
    private readonly SourcePoint _point;
    private readonly double _duty;
    private readonly Vector<double> _sampledVolts;
    private readonly Matrix<double> _beforeDrive;
    private readonly Matrix<double> _afterDrive;

    internal SourceLoop(SampledStage stage, InputSource source, SourcePoint point, BusBranch? bus)
    {
        (_stage, _point) = (stage, point);
        _duty = (point.OutputVolts + (stage.Filter.ResistanceOhms * point.Amperes)) / point.InputVolts;
        Matrix<double> rates = Rates(source, bus ?? new(OpenOhms, 0));
        _sampledVolts = LinearPlant.Exponential(rates * stage.SkewSeconds).Row(SensedVolts)
            * Matrix<double>.Build.DenseIdentity(PlantStates + 1, States);
        _beforeDrive = LinearPlant.Exponential(rates * (stage.DelayPeriods * stage.PeriodSeconds));
        _afterDrive = LinearPlant.Exponential(rates * ((1 - stage.DelayPeriods) * stage.PeriodSeconds));
    }

    /// <summary>The time constant of the input's mean.</summary>
    internal double MeanSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>True if the cycle divides by the sample of the cycle before, as the native one does.</summary>
    internal bool InputIsACycleOld { get; init; }

    /// <param name="gains">The law.</param>
    /// <param name="share">Of a swing of the input, that the cycle corrects.</param>
    internal Poles PolesWith(LawGains gains, double share)
    {
        Vector<double> error = -_sampledVolts - (_stage.DroopOhms * Of(SensedAmperes));
        bool integrates = !_point.IsHeld && gains.CPerSecond != 0;
        Vector<double> sum = integrates ? Of(Sum) + (gains.CPerSecond * _stage.PeriodSeconds * error) : 0 * error;
        Vector<double> output = _point.IsHeld
            ? 0 * error
            : sum + (gains.B * error) - (gains.AOhms * Of(SensedAmperes)) + (gains.H * Of(LastError)) - (gains.F * Of(LastOutput));
        Vector<double> swing = Of(InputIsACycleOld ? LastRailVolts : SensedRailVolts) - Of(MeanRailVolts);
        bool hasMean = !_point.IsHeld && double.IsFinite(MeanSeconds);

        Matrix<double> plant = _beforeDrive * Matrix<double>.Build.DenseIdentity(PlantStates + 1, States);
        plant.SetRow(Drive, output - (_duty * (Of(MeanRailVolts) + (share * swing))));
        Matrix<double> next = Matrix<double>.Build.Dense(States, States);
        next.SetSubMatrix(0, 0, _afterDrive * plant);
        next.SetRow(LastOutput, output);
        next.SetRow(Sum, sum);
        next.SetRow(LastError, error);
        next.SetRow(MeanRailVolts, hasMean ? Of(MeanRailVolts) + (_stage.PeriodSeconds / MeanSeconds * swing) : 0 * swing);
        next.SetRow(LastRailVolts, Of(SensedRailVolts));

        // A rail that merely slides away is the floor's to catch; only what swings counts there.
        return new(
            [.. next.Evd(Symmetricity.Asymmetric).EigenValues.Where(pole => !_point.IsHeld || pole is not { Imaginary: 0, Real: > 0 })],
            _stage.PeriodSeconds);

        static Vector<double> Of(int state) => Vector<double>.Build.Dense(States, index => index == state ? 1 : 0);
    }

    private Matrix<double> Rates(InputSource source, BusBranch bus)
    {
        Filter filter = _stage.Filter;
        double absentSeconds = AbsentPeriods * _stage.PeriodSeconds;
        Matrix<double> rates = Matrix<double>.Build.Dense(PlantStates + 1, PlantStates + 1);
        Vector<double> volts = Of(CapacitorVolts) + (filter.EsrOhms * (Of(Amperes) - Of(BusAmperes)));
        rates.SetRow(
            Amperes,
            (Of(Drive) + (_duty * Of(RailVolts)) - (filter.ResistanceOhms * Of(Amperes)) - volts) / filter.InductanceHenries);
        rates.SetRow(CapacitorVolts, (Of(Amperes) - Of(BusAmperes)) / filter.CapacitanceFarads);
        rates.SetRow(
            RailVolts,
            (Of(LeadAmperes) - (_duty * Of(Amperes)) - (_point.Amperes / _point.InputVolts * Of(Drive))) / source.CapacitanceFarads);
        double leastOhms = source.InductanceHenries > 0 ? 0 : absentSeconds / source.CapacitanceFarads;
        double sourceOhms = Math.Clamp(_point.SourceOhms, leastOhms, OpenOhms);
        rates.SetRow(
            LeadAmperes,
            (-Of(RailVolts) - (sourceOhms * Of(LeadAmperes))) / Math.Max(source.InductanceHenries, sourceOhms * absentSeconds));
        rates.SetRow(BusAmperes, (volts - (bus.Ohms * Of(BusAmperes))) / Math.Max(bus.Henries, bus.Ohms * absentSeconds));
        double lagSeconds = Math.Max(_stage.LagSeconds, absentSeconds);
        rates.SetRow(SensedAmperes, (Of(Amperes) - Of(SensedAmperes)) / lagSeconds);
        rates.SetRow(SensedVolts, (volts - Of(SensedVolts)) / lagSeconds);
        rates.SetRow(SensedRailVolts, (Of(RailVolts) - Of(SensedRailVolts)) / lagSeconds);
        return rates;

        static Vector<double> Of(int state) => Vector<double>.Build.Dense(PlantStates + 1, index => index == state ? 1 : 0);
    }
}
