using Plugbuck.Protocol.Configuration;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Bench.Procedures;

/// <summary>
/// What a chip's firmware lacks of the settings that were added after release 0.2. What a board gets by default is left out,
/// so that it can still be configured; what its file asks for by name is refused.
/// </summary>
internal sealed class OlderFirmware
{
    private readonly int _knownCount;
    private readonly Unit _board;

    internal OlderFirmware(ConverterClient converter, Unit board)
    {
        _board = board;
        _knownCount = Setting.Count;
        while (_knownCount > Setting.Format2Count && !converter.HasSetting(_knownCount - 1))
        {
            _knownCount--;
        }

        if (LacksTheFloor && (board.Control.TracksPower || board.Control.InputFloorVolts > 0))
        {
            throw new BenchException(
                $"this converter's firmware is too old for control.{(board.Control.TracksPower ? "track_power" : "input_floor_V")}, "
                + "so it kept its old settings; flash the firmware that came with this plugbuck");
        }
    }

    internal IEnumerable<string> Notes
    {
        get
        {
            if (_knownCount <= Setting.PulseLimitMilliamps && _board.Safeguards.WorkingPulseLimit is not null)
            {
                yield return "the chip's firmware does not know the pulse limit, and may trip while that cuts pulses; "
                    + "flash the new firmware";
            }

            if (LacksTheFloor && !_board.Source.IsStiff)
            {
                yield return "the chip's firmware assumes a stiff source, and may swing or trip on this one; flash the new firmware";
            }
        }
    }

    internal bool CanStartACycleLate => _knownCount > Setting.CycleStartNanoseconds;

    private bool LacksTheFloor => _knownCount <= Setting.InputFloorMillivolts;

    /// <summary>Gives each setting that the chip lacks its default, which takes it off the end of the block.</summary>
    internal void Fit(int[] block)
    {
        SettingValue.Defaults().AsSpan(_knownCount).CopyTo(block.AsSpan(_knownCount));
        SettingsRules.Seal(block);
    }
}
