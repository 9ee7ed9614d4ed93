using MathNet.Numerics.LinearAlgebra;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>
/// How deep a load step pulls one sampled unit's voltage, and how far its current overshoots. A strong law meets the greatest duty
/// and the current limit on the way, so both are modelled. The search calls this thousands of times, so it works on plain spans.
/// </summary>
internal sealed class DipModel
{
    // The trough cannot hide in so short a piece of the filter's swing.
    private const double LongestPieceRadians = 0.15;
    private const int MostPieces = 50;
    private const int MostInstants = 4;

    // The dip is over once the law has had time to answer, and the voltage has turned.
    private const int LeastCycles = 6;
    private const double RecoveredShare = 0.97;

    private readonly SampledStage _stage;
    private readonly LoadStep _step;
    private readonly double? _lookAheadOhms;
    private readonly int _mostCycles;

    // States, and after them the bridge's output, are measured from the equilibrium at the heavy load with the voltage unchanged.
    private readonly double _amperesPerFlux;
    private readonly double[] _volts;
    private readonly double[] _sensedVolts;
    private readonly double[] _sensedAmperes;
    private readonly double[][] _beforeOutput;
    private readonly double[][] _beforeCurrentSample;
    private readonly double[][] _beforeVoltageSample;
    private readonly Start[] _starts;

    /// <param name="loop">The unit with its load's slope.</param>
    /// <param name="step">The step.</param>
    /// <param name="lookAheadOhms">The gain K of a current limit that acts on the law's output; null for one that does not.</param>
    internal DipModel(LoneLoop loop, LoadStep step, double? lookAheadOhms)
    {
        (SampledStage stage, LinearPlant plant) = (loop.Stage, loop.Plant);
        (_stage, _step, _lookAheadOhms, _amperesPerFlux) = (stage, step, lookAheadOhms, plant.Amperes[0, 0]);
        (_volts, _sensedVolts, _sensedAmperes) = ([.. plant.Volts.Row(0)], [.. plant.SensedVolts.Row(0)], [.. plant.SensedAmperes.Row(0)]);
        _mostCycles = LeastCycles + (int)Math.Min(5000, Math.PI / (stage.Filter.ResonanceRadiansPerSecond * stage.PeriodSeconds));
        double delaySeconds = stage.DelayPeriods * stage.PeriodSeconds;
        (_beforeOutput, _beforeCurrentSample, _beforeVoltageSample) =
            (Holds(delaySeconds - stage.SkewSeconds), Holds(stage.PeriodSeconds - delaySeconds), Holds(stage.SkewSeconds));

        // Against a slow filter, it hardly matters where in the period the step comes.
        int instants = Math.Min(MostInstants, PiecesIn(stage.PeriodSeconds));
        Vector<double> stepped = Vector<double>.Build.Dense([.. loop.StatesAt(-step.Amperes, 0), LightOutputVolts]);
        _starts = [.. Enumerable.Range(0, instants).Select(instant => StartAfter((instant + 0.5) / instants * stage.PeriodSeconds))];

        int PiecesIn(double seconds) =>
            (int)Math.Ceiling(Math.Min(seconds * stage.Filter.ResonanceRadiansPerSecond / LongestPieceRadians, MostPieces) - 1e-9);

        double[][] Holds(double seconds) => PiecesIn(seconds) is > 0 and var pieces
            ? [.. Enumerable.Repeat(plant.Hold(seconds / pieces).ToRowMajorArray(), pieces)]
            : [];

        Start StartAfter(double seconds)
        {
            double[] states = [.. stepped];
            Extremes seen = new(-Dot(_volts, states), 0);
            Advance(Holds(seconds), states, ref seen);
            return new(states, plant.SensedAmperes.Row(0) * (plant.Hold(Math.Max(0, seconds - stage.SkewSeconds)) * stepped), seen);
        }
    }

    private double LightOutputVolts => -_stage.Filter.ResistanceOhms * _step.Amperes;

    /// <summary>The mean over the instants at which the step may come.</summary>
    internal double VoltsWith(LawGains gains) => _starts.Average(start => Follow(gains, start, pastTheDip: false).DipVolts);

    /// <summary>The current's rise over the step's size, at the worst instant: 2 for a lossless filter, and 1 without overshoot.</summary>
    internal double RiseWith(LawGains gains) =>
        1 + (_starts.Max(start => Follow(gains, start, pastTheDip: true).OverAmperes) / _step.Amperes);

    private static double Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> values)
    {
        double total = 0;
        for (int index = 0; index < row.Length; index++)
        {
            total += row[index] * values[index];
        }

        return total;
    }

    private Extremes Follow(LawGains gains, Start start, bool pastTheDip)
    {
        Span<double> states = stackalloc double[start.States.Length];
        start.States.CopyTo(states);

        // The law's signals are measured from the light load, where its terms are in balance.
        double amperes = start.SampledAmperes + _step.Amperes;
        (double sum, double lastError, double output) = (0, 0, 0);
        Extremes seen = start.Seen;
        for (int cycle = 0; cycle < _mostCycles; cycle++)
        {
            if (!pastTheDip && cycle >= LeastCycles && -Dot(_volts, states) < RecoveredShare * seen.DipVolts)
            {
                break;
            }

            double volts = Dot(_sensedVolts, states);
            double error = -volts - (_stage.DroopOhms * amperes);
            double added = gains.CPerSecond * _stage.PeriodSeconds * error;
            double asked = sum + added + (gains.B * error) - (gains.AOhms * amperes) + (gains.H * lastError) - (gains.F * output);
            double limited = _lookAheadOhms is { } ohms
                ? volts + ((ohms + _stage.Filter.ResistanceOhms) * _step.SpareAmperes) - (ohms * amperes)
                : asked;
            output = Math.Min(Math.Min(asked, limited), _step.SpareVolts);
            (sum, lastError) = (output == asked ? sum + added : sum, error);

            Advance(_beforeOutput, states, ref seen);
            states[^1] = LightOutputVolts + output;
            Advance(_beforeCurrentSample, states, ref seen);
            amperes = Dot(_sensedAmperes, states) + _step.Amperes;
            Advance(_beforeVoltageSample, states, ref seen);
        }

        return seen;
    }

    private void Advance(double[][] holds, Span<double> states, ref Extremes seen)
    {
        Span<double> next = stackalloc double[states.Length - 1];
        foreach (double[] hold in holds)
        {
            for (int row = 0; row < next.Length; row++)
            {
                next[row] = Dot(hold.AsSpan(row * states.Length, states.Length), states);
            }

            next.CopyTo(states);
            seen = new(Math.Max(seen.DipVolts, -Dot(_volts, states)), Math.Max(seen.OverAmperes, _amperesPerFlux * states[0]));
        }
    }

    private readonly record struct Extremes(double DipVolts, double OverAmperes);

    /// <summary>At the first voltage sample after the step.</summary>
    private sealed record Start(double[] States, double SampledAmperes, Extremes Seen);
}
