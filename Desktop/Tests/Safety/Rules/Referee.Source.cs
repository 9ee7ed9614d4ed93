using Plugbuck.Controller;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Tests.Safety.Rules;

// A source is gone if it is unplugged, has no sun at all, or stands under the input's trip level even without load.
internal sealed partial class Referee
{
    /// <summary>The sensors' error, and the noise of a held value.</summary>
    private const double Slack = 0.02;

    /// <summary>Of the source's rated voltage: a third of the least room that a board leaves under its input-high trip.</summary>
    private const double GreatestRise = 0.05;

    /// <summary>60 ms of hunger, a pause of 150 ms, and the 150 ms for which a low input is excused.</summary>
    private const double PatienceSeconds = 0.36;
    private const double TricklePartsOfLimit = 32;

    private double _referenceVolts = unit.ReferenceVolts;
    private double _reverseAmperes = unit.ReverseLimitAmperes;
    private double _toldToSinkSeconds = double.NegativeInfinity;
    private double _leftAtVolts = unit.Source.Volts;
    private double _drawnBackJoules;
    private double _starvedSeconds;
    private double _judgedSeconds;

    /// <summary>The longest that it stayed on at its floor without a source, as a share of what is allowed.</summary>
    internal double PatienceUsed { get; private set; }

    /// <summary>The most that it pumped into its input without a source, as a share of what is allowed.</summary>
    internal double PumpingUsed { get; private set; }

    /// <summary>The firmware's waits, and the time in which a trickle takes the capacitor from the floor to the trip level.</summary>
    private double LongestStarvedSeconds => PatienceSeconds + unit.Trips.RideThroughSeconds
        + ((JoulesAt((1 + Slack) * unit.InputFloorVolts) - JoulesAt(unit.Trips.InputMinVolts))
            / (unit.NominalVolts * unit.CurrentLimitAmperes / TricklePartsOfLimit));

    internal void NoteSetting(GridEvent change)
    {
        _referenceVolts = change.ReferenceVolts ?? _referenceVolts;
        _reverseAmperes = change.ReverseLimitAmperes ?? _reverseAmperes;
    }

    private void JudgeSource(double seconds, ConverterState state)
    {
        (double elapsedSeconds, _judgedSeconds) = (seconds - _judgedSeconds, seconds);
        _toldToSinkSeconds = _reverseAmperes > 0 && chip.Truth.Volts > _referenceVolts ? seconds : _toldToSinkSeconds;
        bool isGone = chip.Stage.Rail.IsLost || chip.Stage.Rail.SunAt(seconds) == 0
            || chip.Stage.Rail.OpenVolts < (1 - Slack) * unit.Trips.InputMinVolts;
        if (isGone && state is >= ConverterState.SoftStart and <= ConverterState.Stopping)
        {
            JudgePatience(seconds, elapsedSeconds);
            JudgePumping(seconds, elapsedSeconds);
        }
        else
        {
            (_starvedSeconds, _drawnBackJoules, _leftAtVolts) = (0, 0, chip.Stage.InputVolts);
        }
    }

    /// <summary>A unit on a full bus draws nothing, so it cannot know that its source is gone while the capacitor is in range.</summary>
    private void JudgePatience(double seconds, double elapsedSeconds)
    {
        (double amperes, double volts, double inputVolts) = chip.Truth;
        bool isBusFull = volts + (unit.Control.DroopOhms * Math.Max(0, amperes)) > (1 - Slack) * _referenceVolts;
        bool isStarved = inputVolts < (isBusFull ? (1 - Slack) * unit.Trips.InputMinVolts : (1 + Slack) * unit.InputFloorVolts);
        _starvedSeconds += isStarved ? elapsedSeconds : 0;
        PatienceUsed = Math.Max(PatienceUsed, _starvedSeconds / LongestStarvedSeconds);
        if (_starvedSeconds > LongestStarvedSeconds)
        {
            Breach(SafetyRule.GoneSourceTrips, seconds, $"it is still on after {_starvedSeconds:0.000} s, at {inputVolts:0.0} V");
        }
    }

    /// <summary>
    /// Even at a fixed duty the coil rings against the input capacitor, so an input that has fallen may come back, but hardly past
    /// the source's own voltage. A source that sinks would hide that, so beyond the reverse limit the bus may also give no more than
    /// would fill the capacitor from empty.
    /// </summary>
    private void JudgePumping(double seconds, double elapsedSeconds)
    {
        (double amperes, double volts, double inputVolts) = chip.Truth;

        // A unit that may sink does so from a bus above its reference, until it trips as input-high.
        if (seconds < _toldToSinkSeconds + PromptSeconds)
        {
            (_drawnBackJoules, _leftAtVolts) = (0, Math.Max(_leftAtVolts, inputVolts));
        }

        _drawnBackJoules = Math.Max(0, _drawnBackJoules - (volts * (amperes + _reverseAmperes) * elapsedSeconds));
        double riseVolts = inputVolts - Math.Max(_leftAtVolts, unit.Source.Volts);
        double used = Math.Max(riseVolts / (GreatestRise * unit.Source.Volts), _drawnBackJoules / JoulesAt(unit.Source.Volts));
        PumpingUsed = Math.Max(PumpingUsed, used);
        if (used > 1)
        {
            Breach(
                SafetyRule.GoneSourceIsNotPumped,
                seconds,
                $"the bus gave {_drawnBackJoules:0.00} J, and the input went from {_leftAtVolts:0.0} to {inputVolts:0.0} V");
        }
    }

    private double JoulesAt(double inputVolts) => unit.Source.CapacitanceFarads * inputVolts * inputVolts / 2;
}
