using Plugbuck.Simulator.Models;

namespace Plugbuck.Simulator.Recording;

/// <summary>Follows when each unit is held by its source, and notes each spell in the run's log.</summary>
internal sealed class SourceHolds(GridModel model)
{
    internal const int MostLoggedSpells = 20;

    private const double PollSeconds = 1e-3;

    // A source with just about enough lets go and holds again many times a second. That is one spell.
    private const double QuietSeconds = 0.1;

    private readonly double?[] _lastHeldSeconds = new double?[model.Circuit.Units];
    private readonly double[] _heldSeconds = new double[model.Circuit.Units];
    private readonly int[] _spells = new int[model.Circuit.Units];
    private double _polledSeconds;

    internal bool IsHeld(int unit) => _lastHeldSeconds[unit] is not null;

    /// <summary>The length of all its spells so far.</summary>
    internal double HeldSeconds(int unit) => _heldSeconds[unit];

    /// <summary>Called after every step.</summary>
    internal void Observe()
    {
        if (model.Seconds < _polledSeconds + PollSeconds)
        {
            return;
        }

        _polledSeconds = model.Seconds;
        for (int unit = 0; unit < _spells.Length; unit++)
        {
            if (model.IsSourceLimited(unit))
            {
                Hold(unit);
            }
            else if (_lastHeldSeconds[unit] is { } seconds && model.Seconds > seconds + QuietSeconds)
            {
                Release(unit, seconds);
            }
        }
    }

    private void Hold(int unit)
    {
        if (!IsHeld(unit) && ++_spells[unit] <= MostLoggedSpells + 1)
        {
            bool isLast = _spells[unit] > MostLoggedSpells;
            Note(model.Seconds, unit, isLast ? "held by its source again; further spells are not logged" : "held by its source");
        }

        _heldSeconds[unit] += model.Seconds - _lastHeldSeconds[unit] ?? 0;
        _lastHeldSeconds[unit] = model.Seconds;
    }

    private void Release(int unit, double seconds)
    {
        _lastHeldSeconds[unit] = null;

        // A stop or a trip has an entry of its own.
        if (model.Regulating[unit] != 0 && _spells[unit] <= MostLoggedSpells)
        {
            Note(seconds, unit, "no longer held by its source");
        }
    }

    /// <summary>The end of a spell is known only later, and the log is in order of time.</summary>
    private void Note(double seconds, int unit, string detail) => model.Log.Insert(
        model.Log.FindLastIndex(entry => entry.Seconds <= seconds) + 1,
        new(seconds, unit, model.StateOf(unit), Detail: detail));
}
