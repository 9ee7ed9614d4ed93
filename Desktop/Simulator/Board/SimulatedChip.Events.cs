using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Simulator.Board;

// What a scenario's commands and faults do to a chip.
internal sealed partial class SimulatedChip
{
    private const double RebootSeconds = 0.5;

    internal void Apply(GridEvent change, bool ends)
    {
        if (change.Fault is { } fault)
        {
            Inject(fault, !ends);
        }

        if (!ends && change.InputVolts is { } inputVolts)
        {
            Stage.SetSourceVolts(inputVolts);
        }

        if (!ends && change.Sun is { } sun)
        {
            Stage.Rail.SetSun(sun, _model.Seconds, change.RampSeconds);
        }

        if (!ends && change.AmbientCelsius is { } celsius)
        {
            Board.HeatSink?.AmbientCelsius = celsius;
        }

        if (!ends && !_hung && !_bootPending)
        {
            Command(change);
        }
    }

    private void Command(GridEvent change)
    {
        // Each part is tried even if another is refused.
        bool accepted = WritePair(HoldingRegister.ReferenceMillivolts, change.ReferenceVolts);
        accepted &= WritePair(HoldingRegister.ForwardLimitMilliamps, change.LimitAmperes);
        accepted &= WritePair(HoldingRegister.ReverseLimitMilliamps, change.ReverseLimitAmperes);
        accepted &= change.Command switch
        {
            UnitCommand.Start => Send(ConverterCommand.Start),
            UnitCommand.Stop => Send(ConverterCommand.Stop),
            UnitCommand.Clear => Send(ConverterCommand.ClearFault),
            _ => true,
        };
        if (!accepted || Firmware.State != _loggedState)
        {
            NoteState(_model.Seconds, accepted ? "" : "the firmware refused the command");
        }
    }

    private bool Send(ConverterCommand command) => Probe.Write(HoldingRegister.Command, (int)command) == ModbusError.None;

    /// <summary>Writes the value, if there is one, in thousandths. False if the firmware refuses it.</summary>
    private bool WritePair(int holdingRegister, double? value)
    {
        if (value is null)
        {
            return true;
        }

        int thousandths = FirmwareSettings.Milli(value.Value);
        return Probe.Write(holdingRegister, thousandths >>> 16, thousandths & 0xFFFF) == ModbusError.None;
    }

    private void Inject(InjectedFault fault, bool present)
    {
        switch (fault)
        {
            case InjectedFault.InputLoss:
                Stage.SetSourceLost(present);
                break;
            case >= InjectedFault.CurrentStuck and <= InjectedFault.InputRailed:
                (int channel, int kind) = Math.DivRem(fault - InjectedFault.CurrentStuck, 3);
                Board.Channels[Calibration.Current + channel].Fault = present ? SensorFault.Stuck + kind : SensorFault.None;
                break;
            case InjectedFault.Stall or InjectedFault.Hang:
                _hung = present;
                _nextCycleMicroseconds = Math.Max(_nextCycleMicroseconds, Board.MicrosecondsAt(_model.Seconds));
                break;
            case InjectedFault.Exception:
                Board.Throws = present;
                break;
            case InjectedFault.External:
                Board.ExternalFault = present;
                Board.SawFaultPulse |= present;
                break;
            case InjectedFault.Restart when present:
                // As in a redeployment: the pins and the PWM keep their levels until the new program runs.
                (_hung, _bootPending, _nextCycleMicroseconds) = (false, true, Board.MicrosecondsAt(_model.Seconds + RebootSeconds));
                break;
        }
    }
}
