using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

// Joins a plant that is already at its equilibrium. Only a simulation can know that it is, so Firmware/Sources.props keeps this
// file, and its way round the gate's guard, off the chip.
internal sealed partial class Sequencer
{
    internal void AssumeRunning(int outputMillivolts, int milliamps)
    {
        _converter.Ramp.StartAt(_setpoint.Millivolts, outputMillivolts, milliamps);
        _converter.Plausibility.AssumeLoss(outputMillivolts, milliamps);
        _output.AssumeSwitching();
        _restart.Withdraw();
        State = ConverterState.Running;
        Advance(0);
        UpdateLimits(0);
    }
}

internal sealed partial class OutputStage
{
    internal void AssumeSwitching()
    {
        _isPermitted = Switching = true;
        _board.EnableGate(true);
        CloseContactor();
    }
}

internal sealed partial class Plausibility
{
    internal void AssumeLoss(int outputMillivolts, int milliamps) => LossMillivoltsQ5 =
        (outputMillivolts - _readings.Millivolts - (int)(((long)_settings[Setting.ResistanceQ20] * milliamps) >> 20))
        << LossBits;
}

internal sealed partial class InputFloor
{
    internal StarvationState Starvation => _starvation.State;
}
