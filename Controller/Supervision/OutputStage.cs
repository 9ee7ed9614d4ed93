using Plugbuck.Hal;

namespace Plugbuck.Controller.Supervision;

/// <summary>The only owner of the gate driver's enable and of the contactor.</summary>
internal sealed class OutputStage
{
    internal bool Switching;
    internal bool ContactorClosed;

    private readonly IConverterBoard _board;

    internal OutputStage(IConverterBoard board) => _board = board;

    internal void Switch(bool switching)
    {
        Switching = switching;
        _board.EnableGate(switching);
    }

    internal void CloseContactor()
    {
        ContactorClosed = true;
        _board.CloseContactor(true);
    }

    internal void ShutDown()
    {
        ContactorClosed = false;
        try
        {
            // Duty 0 would hold the low-side switch on and short the bus through the inductor.
            Switch(false);
        }
        finally
        {
            _board.CloseContactor(false);
        }
    }
}
