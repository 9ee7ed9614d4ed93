using System;
using Plugbuck.Controller;
using Plugbuck.Hal.Esp32;

namespace Plugbuck.Firmware;

internal static class Program
{
    // One thread only: a second would take 20 ms at a time from the loop.
    internal static void Main()
    {
        Esp32Board board = new();
        try
        {
            Converter converter = new(board, new Esp32SerialLink(), new Esp32SettingsFlash());
            int deadlineMicroseconds = converter.Boot();
            while (true)
            {
                deadlineMicroseconds = converter.Step(Esp32Board.WaitUntil(deadlineMicroseconds));
            }
        }
        catch (Exception)
        {
            // The PWM outlives the program.
            board.EnableGate(false);
            board.CloseContactor(false);
            throw;
        }
    }
}
