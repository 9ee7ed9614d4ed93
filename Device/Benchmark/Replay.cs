using System;
using Plugbuck.Controller.Configuration;
using Plugbuck.Doubles;
using Plugbuck.Firmware;
using Plugbuck.Hal.Esp32;

namespace Plugbuck.Benchmark;

/// <summary>Feeds Main the ADC codes of a run on the desktop, and prints the chip's outputs as they stand at each conversion.</summary>
internal sealed partial class Replay : IOutside
{
    private int[] _settings = new int[0];
    private ulong _startMicroseconds = ulong.MinValue;

    /// <summary>Two 12-bit codes in three bytes, because an assembly holds only 64 KB of constants.</summary>
    private byte[] _codes = new byte[0];
    private int _next;
    private string _line = "";

    private bool Ended => _next == _codes.Length / 3 * 2;

    public int Convert(int pin)
    {
        ClockRead();
        _line += FakeChip.Outputs(_settings[Setting.EnablePin], _settings[Setting.HeartbeatPin]) + " ";
        int at = _next / 2 * 3;
        int code = _next++ % 2 == 0 ? (_codes[at] << 4) | (_codes[at + 1] >> 4) : ((_codes[at + 1] & 15) << 8) | _codes[at + 2];
        if (_next % 16 == 0 || Ended)
        {
            Measurements.Print("replay", "outputs", _line);
            _line = "";
        }

        return code;
    }

    // Only an exception that keeps coming ends Main.
    public void ClockRead()
    {
        if (Ended)
        {
            throw new InvalidOperationException("The recording has ended.");
        }
    }

    internal static void Run()
    {
        Replay replay = new();
        replay.Load();
        FakeChip.PowerUp(false, replay._startMicroseconds);
        _ = new SettingsStore(new Esp32SettingsFlash()).Save(replay._settings);
        FakeChip.Outside = replay;
        try
        {
            Program.Main();
        }
        catch (InvalidOperationException)
        {
            // The desktop counts the outputs, so an early end shows.
        }
    }

    /// <summary>Desktop/Interpreter writes this afresh for each run.</summary>
    partial void Load();
}
