using System.Numerics;
using Plugbuck.Scenarios;
using Plugbuck.Simulator.Models;

namespace Plugbuck.Simulator.Recording;

/// <summary>Tells an oscillation that lasts from one that dies away, and from what noise, ripple, profiles and tracking force.</summary>
internal sealed class SwingWatch(GridModel model, Func<int, double> noiseSwingVolts)
{
    private const double SwingShare = 0.01;
    private const int LastingReversals = 4;

    // A row of a profile makes the grid ring for a few cycles.
    private const int ReversalsPerProfileRow = 12;

    // A tracker moves its input five times a second, and each move sends some of the input capacitor's energy into the grid.
    private const double ReversalsPerTrackedSecond = 10;

    // Each move rings the filter and jolts the neighbours, so all nodes get the room of a unit at its limit.
    private const double TrackedSwingShare = 0.06;

    private readonly double _nominalVolts = model.Scenario.NominalVolts;
    private readonly double[] _rippleHertz =
        [.. model.Scenario.AllLoads.Where(entry => entry.Load.RippleAmperes > 0).Select(entry => entry.Load.RippleHertz).Distinct()];

    private readonly double[] _profileSeconds =
        [.. model.Scenario.Events.Where(change => change.IsProfileRow).Select(change => change.AtSeconds)];

    private readonly int[] _trackers =
        [.. Enumerable.Range(0, model.Circuit.Units).Where(unit => model.Scenario.Units[unit].Control.TracksPower)];

    private Swing[] _swings = [];
    private Complex[] _phaseSeconds = [];
    private double _fromSeconds;
    private double _toSeconds;
    private double _lastQuarterSeconds;
    private double _trackedSeconds;

    internal void Begin(double fromSeconds, double toSeconds) =>
        (_swings, _phaseSeconds, _fromSeconds, _toSeconds, _lastQuarterSeconds, _trackedSeconds) = ([], [], fromSeconds, toSeconds, 0, 0);

    /// <param name="deviationVolts">Each unit's.</param>
    /// <param name="largestVolts">The largest of them.</param>
    /// <param name="progress">The share of the interval that has passed.</param>
    /// <param name="stepSeconds">The time since the last call.</param>
    internal void Observe(double[] deviationVolts, double largestVolts, double progress, double stepSeconds)
    {
        bool hasOnlyUnits = model.Circuit.Nodes == model.Circuit.Units;
        bool quiet = largestVolts <= SwingShare * _nominalVolts / 8 && hasOnlyUnits && _rippleHertz.Length == 0;
        if (progress <= 0.5 || quiet)
        {
            return;
        }

        if (_swings.Length == 0)
        {
            _swings = [.. model.Scenario.Nodes.Select(_ => new Swing(_rippleHertz.Length))];
            _phaseSeconds = new Complex[_rippleHertz.Length];
        }

        bool last = progress > 0.75;
        double reversalVolts = (_trackedSeconds > 0 ? TrackedSwingShare : SwingShare) * _nominalVolts;
        for (int node = 0; node < _swings.Length; node++)
        {
            _swings[node].Follow(VoltsOf(node), last, reversalVolts, stepSeconds);
        }

        _lastQuarterSeconds += last ? stepSeconds : 0;
        foreach (int unit in _trackers)
        {
            _trackedSeconds += last && model.IsSourceLimited(unit) ? stepSeconds : 0;
        }

        for (int tone = 0; tone < _rippleHertz.Length && last; tone++)
        {
            Complex phase = Complex.FromPolarCoordinates(stepSeconds, 2 * Math.PI * _rippleHertz[tone] * model.Seconds);
            _phaseSeconds[tone] += phase;
            for (int node = 0; node < _swings.Length; node++)
            {
                _swings[node].Tones[tone] += phase * VoltsOf(node);
            }
        }

        double VoltsOf(int node) => node < model.Circuit.Units ? deviationVolts[node] : model.Circuit.Volts[node] - _nominalVolts;
    }

    /// <summary>A sentence about the largest oscillation that did not die away, or null.</summary>
    internal string? Verdict()
    {
        double halfway = (_fromSeconds + _toSeconds) / 2;
        int forcedReversals = ReversalsPerProfileRow * _profileSeconds.Count(seconds => seconds >= halfway && seconds < _toSeconds)
            + (int)Math.Ceiling(ReversalsPerTrackedSecond * _trackedSeconds);
        (double worstVolts, string? verdict) = (_trackedSeconds > 0 ? TrackedSwingShare * _nominalVolts : 0, null);
        foreach ((int node, Swing swing) in _swings.Index())
        {
            bool isBus = node >= model.Circuit.Units;
            if ((isBus || model.Regulating[node] != 0)
                && swing.Reversals >= LastingReversals + forcedReversals
                && swing.LastVolts > Math.Max(worstVolts, 0.8 * swing.EarlierVolts)
                && swing.LastVolts > noiseSwingVolts(isBus ? 0 : node) + ForcedVolts(swing))
            {
                worstVolts = swing.LastVolts;
                verdict = Text.Of($"unstable: {model.Scenario.Nodes[node].Label} oscillates by {worstVolts:0.0#} V peak to peak ")
                    + Text.Of($"after {_fromSeconds:0.####} s, without dying away");
            }
        }

        return verdict;
    }

    /// <summary>Twice the swing at the loads' ripple frequencies, for their harmonics, and the swing that counts without them.</summary>
    private double ForcedVolts(Swing swing)
    {
        double meanVolts = swing.VoltSeconds / _lastQuarterSeconds;
        double amplitudes = swing.Tones.Zip(_phaseSeconds, (tone, phase) => 2 * (tone - (meanVolts * phase)).Magnitude).Sum();
        return _rippleHertz.Length == 0 ? 0 : (4 * amplitudes / _lastQuarterSeconds) + (SwingShare * _nominalVolts);
    }

    /// <summary>One node's swing in the third and in the last quarter of the interval, and its reversals in the last.</summary>
    private sealed class Swing(int tones)
    {
        private (double Least, double Greatest) _earlier = (double.PositiveInfinity, double.NegativeInfinity);
        private (double Least, double Greatest) _last = (double.PositiveInfinity, double.NegativeInfinity);
        private double _turningVolts = double.NegativeInfinity;

        internal Complex[] Tones { get; } = new Complex[tones];

        internal double VoltSeconds { get; private set; }

        internal int Reversals { get; private set; }

        internal double EarlierVolts => _earlier.Greatest - _earlier.Least;

        internal double LastVolts => _last.Greatest - _last.Least;

        /// <summary>A reversal is a retreat from the last turning point by more than noise could make.</summary>
        internal void Follow(double volts, bool last, double reversalVolts, double stepSeconds)
        {
            if (!last)
            {
                _earlier = (Math.Min(_earlier.Least, volts), Math.Max(_earlier.Greatest, volts));
                return;
            }

            _last = (Math.Min(_last.Least, volts), Math.Max(_last.Greatest, volts));
            VoltSeconds += volts * stepSeconds;
            double retreat = Reversals % 2 == 0 ? _turningVolts - volts : volts - _turningVolts;
            if (retreat < 0 || retreat > reversalVolts)
            {
                _turningVolts = volts;
                Reversals += retreat < 0 ? 0 : 1;
            }
        }
    }
}
