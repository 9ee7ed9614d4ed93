using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Scenarios.Model;

/// <summary>When the native engine samples and drives. The times are estimates; the chip's self-test checks its own.</summary>
internal static class KernelTiming
{
    /// <summary>The law's part of the handler.</summary>
    internal const int LawMicroseconds = 6;

    /// <summary>The duty is to be ready this long before it is loaded.</summary>
    internal const int SpareMicroseconds = SettingsRules.NativeSpareMicroseconds;

    // In a shorter pulse the current is too steep, and the edges too near, for a sample.
    private const double ShortestSampledDuty = 0.25;
    private const double ShortestSampledPulseSeconds = 5e-6;

    /// <summary>One conversion, which is also the time from the current's sample to the voltage's.</summary>
    internal static int ConversionMicroseconds(Unit unit) =>
        unit.Timing.ConversionMicroseconds ?? ChipModel.Of(unit.Wiring.Chip).ConversionMicroseconds;

    /// <summary>The conversion that explains a chip's measured time from the cycle's start to the duty.</summary>
    internal static int ConversionMicroseconds(int readyMicroseconds, double sampleSeconds) =>
        Math.Max(1, (int)Math.Round((readyMicroseconds - (1e6 * sampleSeconds) - LawMicroseconds) / 2));

    /// <summary>From the cycle's start to where the filtered ripple crosses its mean.</summary>
    internal static double SampleSeconds(Unit unit)
    {
        double radiansPerSecond = 2 * Math.PI * unit.Wiring.PwmHertz;
        return Math.Min(Math.Atan(radiansPerSecond * unit.Sensors.LagSeconds) / radiansPerSecond, unit.Timing.PeriodSeconds / 4);
    }

    /// <summary>From the cycle's start until the duty is written.</summary>
    internal static double ReadySeconds(Unit unit) => SampleSeconds(unit) + (1e-6 * ((2 * ConversionMicroseconds(unit)) + LawMicroseconds));

    /// <summary>
    /// The duty is loaded as the period ends, so the cycle starts as late as leaves it ready by then. The current is at its mean
    /// in the middle of the low side's time and in that of the pulse.
    /// </summary>
    internal static double StartSeconds(Unit unit)
    {
        double pwmSeconds = (double)unit.Wiring.PwmSteps / Wiring.NativeClockHertz;
        double duty = unit.NominalVolts / unit.Source.Volts;
        bool samplesInThePulse = duty >= ShortestSampledDuty && duty * pwmSeconds >= ShortestSampledPulseSeconds;
        double grainSeconds = samplesInThePulse ? pwmSeconds / 2 : pwmSeconds;
        double idleSeconds = unit.Timing.PeriodSeconds - ReadySeconds(unit) - (1e-6 * SpareMicroseconds);
        return unit.Timing.MayStartLate && idleSeconds > 0 ? grainSeconds * Math.Floor((idleSeconds / grainSeconds) + 1e-9) : 0;
    }

    /// <summary>From the current's sample to the new duty.</summary>
    internal static double DelaySeconds(Unit unit) => unit.Timing.PeriodSeconds - StartSeconds(unit) - SampleSeconds(unit);

    /// <summary>The unit with its engine's PWM. The kernel's period is a whole number of PWM periods, and no stated delay counts.</summary>
    internal static Unit Fitted(Unit unit)
    {
        Timing timing = unit.Timing;
        if (unit.Wiring.IsNative != timing.IsNative)
        {
            unit = unit with { Wiring = unit.Wiring.At(unit.Wiring.PwmHertz) };
            unit.Wiring.IsNative = timing.IsNative;
        }

        if (!timing.IsNative)
        {
            return unit;
        }

        double pwmMicroseconds = 1e6 * unit.Wiring.PwmSteps / Wiring.NativeClockHertz;
        double microseconds = Math.Round(pwmMicroseconds * Math.Ceiling(((timing.PeriodMicroseconds - 0.5) / pwmMicroseconds) - 1e-9));
        return unit with { Timing = timing with { RateHertz = 1e6 / microseconds, DelayPeriods = 1 } };
    }
}
