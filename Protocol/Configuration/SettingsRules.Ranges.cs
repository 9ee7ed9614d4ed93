// Written by Protocol/Configuration/generate.py from settings.toml. Edit that, not this.
namespace Plugbuck.Protocol.Configuration;

// A value is checked before those that it bounds, so that they are not blamed for it.
internal sealed partial class SettingsRules
{
    private void CheckRanges()
    {
        Within(Setting.Format, SettingValue.LeastFormat, SettingValue.GreatestFormat);
        Within(Setting.Chip, SettingValue.LeastChip, SettingValue.GreatestChip);
        Within(Setting.PwmHertz, SettingValue.LeastPwmHertz, SettingValue.GreatestPwmHertz);
        Within(Setting.PeriodMicroseconds, SettingValue.LeastPeriodMicroseconds, SettingValue.GreatestPeriodMicroseconds);
        Within(Setting.CurrentGainQ20, SettingValue.LeastCurrentGainQ20, SettingValue.GreatestCurrentGainQ20);
        Within(Setting.ErrorGainQ20, SettingValue.LeastErrorGainQ20, SettingValue.GreatestErrorGainQ20);
        Within(Setting.IntegralGainQ20, SettingValue.LeastIntegralGainQ20, SettingValue.GreatestIntegralGainQ20);
        Within(Setting.PastOutputGainQ20, SettingValue.LeastPastOutputGainQ20, SettingValue.GreatestPastOutputGainQ20);
        Within(Setting.PastErrorGainQ20, SettingValue.LeastPastErrorGainQ20, SettingValue.GreatestPastErrorGainQ20);
        Within(Setting.DroopQ20, SettingValue.LeastDroopQ20, SettingValue.GreatestDroopQ20);
        Within(Setting.LimiterGainQ20, SettingValue.LeastLimiterGainQ20, SettingValue.GreatestLimiterGainQ20);
        Within(Setting.ResistanceQ20, SettingValue.LeastResistanceQ20, SettingValue.GreatestResistanceQ20);
        Within(Setting.InductanceNanohenries, SettingValue.LeastInductanceNanohenries, int.MaxValue);
        Within(Setting.NominalMillivolts, SettingValue.LeastNominalMillivolts, SettingValue.GreatestNominalMillivolts);
        Within(Setting.SlewMillivoltsPerSecond, SettingValue.LeastSlewMillivoltsPerSecond, int.MaxValue);
        Within(Setting.SoftStartMillivoltsPerSecond, SettingValue.LeastSoftStartMillivoltsPerSecond, int.MaxValue);
        Within(Setting.LoadMicrosiemens, SettingValue.LeastLoadMicrosiemens, int.MaxValue);
        Within(Setting.LoadMilliamps, SettingValue.LeastLoadMilliamps, SettingValue.GreatestLoadMilliamps);
        Within(Setting.LoadMilliwatts, SettingValue.LeastLoadMilliwatts, int.MaxValue);
        Within(Setting.CurrentLimitMilliamps, SettingValue.LeastCurrentLimitMilliamps, SettingValue.GreatestCurrentLimitMilliamps);
        Within(Setting.MaxDutySteps, SettingValue.LeastMaxDutySteps, int.MaxValue);
        Within(Setting.OverVoltageMillivolts, SettingValue.LeastOverVoltageMillivolts, int.MaxValue);
        Within(Setting.UnderVoltageMillivolts, SettingValue.LeastUnderVoltageMillivolts, SettingValue.GreatestUnderVoltageMillivolts);
        Within(Setting.UnderVoltageMilliseconds, SettingValue.LeastUnderVoltageMilliseconds, SettingValue.GreatestUnderVoltageMilliseconds);
        Within(Setting.InputMaxMillivolts, SettingValue.LeastInputMaxMillivolts, int.MaxValue);
        Within(Setting.FrozenReadings, SettingValue.LeastFrozenReadings, SettingValue.GreatestFrozenReadings);
        Within(Setting.AutoStart, SettingValue.LeastAutoStart, SettingValue.GreatestAutoStart);
        Within(Setting.ModbusAddress, SettingValue.LeastModbusAddress, SettingValue.GreatestModbusAddress);
        Within(Setting.Baud, SettingValue.LeastBaud, SettingValue.GreatestBaud);
        Within(Setting.EvenParity, SettingValue.LeastEvenParity, SettingValue.GreatestEvenParity);
        Within(Setting.LinkTimeoutMilliseconds, SettingValue.LeastLinkTimeoutMilliseconds, SettingValue.GreatestLinkTimeoutMilliseconds);
        Within(Setting.LimiterLooksAhead, SettingValue.LeastLimiterLooksAhead, SettingValue.GreatestLimiterLooksAhead);
        Within(Setting.LimiterFollowQ20, SettingValue.LeastLimiterFollowQ20, SettingValue.GreatestLimiterFollowQ20);
        Within(Setting.LimiterSmoothingQ20, SettingValue.LeastLimiterSmoothingQ20, SettingValue.GreatestLimiterSmoothingQ20);
        Within(Setting.InputGainQ20, SettingValue.LeastInputGainQ20, SettingValue.GreatestInputGainQ20);
        Within(Setting.InputNoiseCodes, SettingValue.LeastInputNoiseCodes, SettingValue.GreatestInputNoiseCodes);
        Within(Setting.ReferenceLagMicroseconds, SettingValue.LeastReferenceLagMicroseconds, SettingValue.GreatestReferenceLagMicroseconds);
        Within(Setting.RideThroughMilliseconds, SettingValue.LeastRideThroughMilliseconds, SettingValue.GreatestRideThroughMilliseconds);
        Within(Setting.ImplausibleMicroseconds, SettingValue.LeastImplausibleMicroseconds, SettingValue.GreatestImplausibleMicroseconds);
        Within(Setting.StartHoldMilliseconds, SettingValue.LeastStartHoldMilliseconds, SettingValue.GreatestStartHoldMilliseconds);
        Within(Setting.RestartAttempts, SettingValue.LeastRestartAttempts, SettingValue.GreatestRestartAttempts);
        Within(Setting.RestartDelayMilliseconds, SettingValue.LeastRestartDelayMilliseconds, SettingValue.GreatestRestartDelayMilliseconds);
        Within(Setting.RestartBackoff, SettingValue.LeastRestartBackoff, SettingValue.GreatestRestartBackoff);
        Within(Setting.Engine, SettingValue.LeastEngine, SettingValue.GreatestEngine);
        Within(Setting.PulseLimitMilliamps, SettingValue.LeastPulseLimitMilliamps, SettingValue.GreatestPulseLimitMilliamps);
        Within(Setting.FloorMillisiemens, SettingValue.LeastFloorMillisiemens, SettingValue.GreatestFloorMillisiemens);
        Within(Setting.FloorPerSecond, SettingValue.LeastFloorPerSecond, SettingValue.GreatestFloorPerSecond);
        Within(Setting.FloorMilliohms, SettingValue.LeastFloorMilliohms, SettingValue.GreatestFloorMilliohms);
        Within(Setting.InputJumpCodes, SettingValue.LeastInputJumpCodes, SettingValue.GreatestInputJumpCodes);
        Within(Setting.InputMicrofarads, SettingValue.LeastInputMicrofarads, SettingValue.GreatestInputMicrofarads);
        Within(Setting.LongestDelayMicroseconds, SettingValue.LeastLongestDelayMicroseconds, _settings[Setting.PeriodMicroseconds]);
        Within(Setting.ReverseLimitMilliamps, SettingValue.LeastReverseLimitMilliamps, _settings[Setting.CurrentLimitMilliamps]);
        Within(Setting.MinDutySteps, SettingValue.LeastMinDutySteps, _settings[Setting.MaxDutySteps] - 1);
        Within(Setting.OverCurrentMilliamps, _settings[Setting.CurrentLimitMilliamps] + 1, int.MaxValue);
        Within(Setting.InputMinMillivolts, SettingValue.LeastInputMinMillivolts, _settings[Setting.InputMaxMillivolts] - 1);
        Within(Setting.PlausibilityMillivolts, SettingValue.LeastPlausibilityMillivolts, _settings[Setting.NominalMillivolts]);
        Within(Setting.CurrentZeroMilliamps, SettingValue.LeastCurrentZeroMilliamps, _settings[Setting.CurrentLimitMilliamps]);
        Within(Setting.LimiterIntegralQ20, 1 - _settings[Setting.LimiterLooksAhead], SettingValue.GreatestLimiterIntegralQ20);
        Within(Setting.LimiterNoiseMilliamps, SettingValue.LeastLimiterNoiseMilliamps, _settings[Setting.CurrentLimitMilliamps]);
        Within(Setting.DeadBandMillivolts, SettingValue.LeastDeadBandMillivolts, _settings[Setting.NominalMillivolts] / 10);
        Within(Setting.InputFloorMillivolts, SettingValue.LeastInputFloorMillivolts, _settings[Setting.InputMaxMillivolts]);
        Within(Setting.PeakMillivolts, SettingValue.LeastPeakMillivolts, _settings[Setting.InputMaxMillivolts]);
        Within(Setting.ShortestDelayMicroseconds, SettingValue.LeastShortestDelayMicroseconds, _settings[Setting.LongestDelayMicroseconds]);
    }

    private void CheckNtcRanges()
    {
        Within(Setting.TripCelsius, SettingValue.LeastTripCelsius, SettingValue.GreatestTripCelsius);
        Within(Setting.DerateCelsius, SettingValue.LeastDerateCelsius, _settings[Setting.TripCelsius] - 1);
    }

    private void CheckNativeRanges()
    {
        Within(Setting.SupervisionMicroseconds, SettingValue.LeastSupervisionMicroseconds, SettingValue.GreatestSupervisionMicroseconds);
        Within(Setting.SampleNanoseconds, SettingValue.LeastSampleNanoseconds, _settings[Setting.PeriodMicroseconds] * 250);
        Within(Setting.CycleStartNanoseconds, SettingValue.LeastCycleStartNanoseconds, _settings[Setting.PeriodMicroseconds] * 1000);
    }
}
