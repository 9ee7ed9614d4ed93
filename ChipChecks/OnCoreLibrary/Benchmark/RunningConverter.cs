using System;
using System.Device.Gpio;
using System.IO.Ports;
using Plugbuck.Controller;
using Plugbuck.Controller.Tests.Support;
using Plugbuck.Doubles;
using Plugbuck.Hal.Esp32;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Benchmark;

/// <summary>The firmware on Hal/Esp32, started on a bus at 50 V.</summary>
internal sealed class RunningConverter
{
    /// <summary>Long enough for the longest request and its reply.</summary>
    internal const int PeriodsPerRequest = 64;

    internal readonly int[] Settings;

    /// <summary>The status, the settings, the scope, every control register, a block of settings, and another unit's.</summary>
    internal readonly byte[][] Requests =
    {
        Frames.Request(1, 4, 0, 68),
        Frames.Request(1, 4, 256, 124),
        Frames.Request(1, 4, 4096, 123),
        Frames.WriteMany(0, 5, 5000, 0, 50_000, 0, 3, 100, 4000, 0, 45_000, 0, 45_000, 0),
        Frames.WriteMany(256, new int[123]),
        Frames.Request(2, 4, 0, 46),
    };

    internal readonly Esp32Board Board;
    internal readonly Converter Converter;

    private int _deadlineMicroseconds;

    internal RunningConverter(int[] settings)
    {
        Settings = settings;
        FakeChip.PowerUp(false, 0);
        GpioController.PutOnPin(Settings[Setting.FaultPin], true);
        ShowInput(100_000);
        Show(50_000, 0);
        _ = new SettingsStore(new Esp32SettingsFlash()).Save(Settings);
        Board = new Esp32Board();
        Converter = new Converter(Board, new Esp32SerialLink(), new Esp32SettingsFlash());
        _deadlineMicroseconds = Converter.Boot();
        _ = Converter.Sequencer.Start();
        Run(200);
        RequireRunning();
    }

    /// <summary>Settings with droop and feedforward in use.</summary>
    internal static int[] SampleWithDroop() => SampleSettings.With(
        Setting.DroopQ20, SampleSettings.One / 10, Setting.LoadMicrosiemens, 300_000, Setting.LoadMilliwatts, 100_000);

    internal void ShowInput(int millivolts) => FakeChip.Codes[Settings[Setting.InputPin]] = FakeBoard.ZeroVoltageCode + (millivolts / 40);

    internal void Show(int millivolts, int milliamps)
    {
        FakeChip.Codes[Settings[Setting.VoltagePin]] = FakeBoard.ZeroVoltageCode + (millivolts / 20);
        FakeChip.Codes[Settings[Setting.CurrentPin]] = FakeBoard.ZeroCurrentCode + (milliamps / 40);
    }

    internal void Send(int request)
    {
        SerialPort.Com2.SentCount = 0;
        SerialPort.Com2.Receive(Requests[request]);
    }

    /// <summary>Moves the clock to the next deadline, and returns it.</summary>
    internal int SkipToDeadline()
    {
        FakeChip.Microseconds += (ulong)(long)(_deadlineMicroseconds - (int)FakeChip.Microseconds);
        return _deadlineMicroseconds;
    }

    internal void Step(int nowMicroseconds) => _deadlineMicroseconds = Converter.Step(nowMicroseconds);

    internal void Run(int periods)
    {
        for (int period = 0; period < periods; period++)
        {
            Step(Esp32Board.WaitUntil(SkipToDeadline()));
        }
    }

    /// <summary>A tripped converter does less, and would flatter every figure.</summary>
    internal void RequireRunning()
    {
        if (Converter.State != ConverterState.Running)
        {
            throw new InvalidOperationException("Not running; fault " + (int)Converter.Fault);
        }
    }
}
