using System;
using Plugbuck.Doubles;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Benchmark;

/// <summary>A unit between a panel and a battery. It tracks under a cloud, starves and pauses in the dark, and is then released.</summary>
internal sealed class CloudyDay
{
    internal const int Periods = 1400;

    internal readonly RunningConverter Unit = new(SampleOfSoftSource());

    private const int CloudPeriod = 20;
    private const int DarkPeriod = 800;
    private const int SunPeriod = 1100;
    private const int OpenMillivolts = 100_000;
    private const int BatteryMillivolts = 48_000;
    private const int InputLagPeriods = 4;

    private int _inputMillivolts = OpenMillivolts;
    private bool _hasTracked;
    private bool _hasPaused;

    /// <summary>Sets the sensors for a period of the day.</summary>
    internal void Show(int period)
    {
        bool isSunny = period is < CloudPeriod or >= SunPeriod;
        bool isSwitching = Unit.Converter.Output.Switching;
        _hasTracked |= Unit.Converter.Floor.IsTracking;
        _hasPaused |= !isSwitching;

        // Through the stage, the battery pins the input of a panel that is too weak.
        int goalMillivolts = isSunny || !isSwitching ? OpenMillivolts : BatteryMillivolts * FakeChip.PwmSteps / FakeChip.DutySteps;
        _inputMillivolts += (goalMillivolts - _inputMillivolts) / InputLagPeriods;
        Unit.ShowInput(_inputMillivolts);
        Unit.Show(isSunny ? 50_000 : BatteryMillivolts, isSunny || period >= DarkPeriod ? 0 : 10_000);
    }

    internal void Run()
    {
        for (int period = 0; period < Periods; period++)
        {
            Show(period);
            Unit.Run(1);
        }

        End();
    }

    /// <summary>A day that missed a part would flatter every figure.</summary>
    internal void End()
    {
        Unit.RequireRunning();
        if (!_hasTracked || !_hasPaused || Unit.Converter.Floor.IsHolding)
        {
            throw new InvalidOperationException("The floor did not track, pause and let go.");
        }

        _hasTracked = _hasPaused = false;
    }

    private static int[] SampleOfSoftSource()
    {
        int[] settings = RunningConverter.SampleWithDroop();
        settings[Setting.InputFloorMillivolts] = 80_000;
        settings[Setting.FloorPerSecond] = 200;
        settings[Setting.FloorMilliohms] = 500;
        settings[Setting.PeakMillivolts] = 90_000;
        settings[Setting.InputMicrofarads] = 1000;
        SettingsRules.Seal(settings);
        return settings;
    }
}
