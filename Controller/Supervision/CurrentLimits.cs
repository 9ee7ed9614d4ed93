using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>The current limits that were asked for, those in force, and what the cycle is told to aim at.</summary>
internal sealed class CurrentLimits
{
    /// <summary>As last set over the link; never above the stored ones.</summary>
    internal int ForwardMilliamps;
    internal int ReverseMilliamps;

    /// <summary>What the input floor allows.</summary>
    internal int SourceMilliamps = int.MaxValue;

    private const int NearPartsOfLimit = 16;
    private const int AimUnderParts = 64;
    private const int RisingReversePartsOfLimit = 20;

    private readonly EngineInUse _engine;
    private readonly Readings _readings;
    private readonly Plausibility _plausibility;
    private readonly Thermometer _thermometer;
    private readonly ReferenceRamp _ramp;
    private int[] _settings;

    internal CurrentLimits(EngineInUse engine, Readings readings, Plausibility plausibility, Thermometer thermometer, ReferenceRamp ramp)
    {
        _engine = engine;
        _readings = readings;
        _plausibility = plausibility;
        _thermometer = thermometer;
        _ramp = ramp;
    }

    /// <summary>No more than the temperature allows.</summary>
    internal int ForwardInForceMilliamps => ForwardMilliamps < _thermometer.MostMilliamps ? ForwardMilliamps : _thermometer.MostMilliamps;

    internal int ReverseInForceMilliamps => ReverseMilliamps < _thermometer.MostMilliamps ? ReverseMilliamps : _thermometer.MostMilliamps;

    internal void Configure(int[] settings)
    {
        _settings = settings;
        ForwardMilliamps = settings[Setting.CurrentLimitMilliamps];
        ReverseMilliamps = settings[Setting.ReverseLimitMilliamps];
    }

    /// <summary>True if the greatest duty cannot reach the bus, so that nothing limits what is boosted back into the source.</summary>
    internal bool HasLostTheReverseLimit() =>
        _readings.DutySteps >= _settings[Setting.MaxDutySteps]
        && _readings.Milliamps < -ReverseMilliamps - (_settings[Setting.CurrentLimitMilliamps] / NearPartsOfLimit);

    internal void Apply(bool starting)
    {
        // While V* is on its way up, a live bus may stand above it, and must not be pulled down.
        int forward = ForwardInForceMilliamps;
        int reverse = ReverseInForceMilliamps;
        if ((starting || _ramp.Recovering) && reverse > forward / RisingReversePartsOfLimit)
        {
            reverse = forward / RisingReversePartsOfLimit;
        }

        // Once the mean current is near a limit, noise is no excuse. Aiming a little under the limit keeps the noise under it too.
        int scaledMean = NearPartsOfLimit * (_readings.SmoothMilliampsQ4 >> Readings.SmoothingBits);
        bool near = scaledMean > (NearPartsOfLimit - 1) * forward
            || scaledMean < (reverse == 0 ? -forward * NearPartsOfLimit / AimUnderParts : (1 - NearPartsOfLimit) * reverse);
        int reverseMargin = (forward + reverse) / (2 * AimUnderParts);
        forward -= forward / AimUnderParts;
        if (SourceMilliamps < forward)
        {
            forward = SourceMilliamps;
            near = true;
        }

        _engine.Cycle.SetCurrentLimits(
            forward,
            reverse > reverseMargin ? reverse - reverseMargin : 0,
            _plausibility.LossMillivoltsQ5 >> Plausibility.LossBits,
            near ? 0 : _settings[Setting.LimiterNoiseMilliamps]);
    }

    /// <summary>Holds the current under the given magnitude, in a stop.</summary>
    internal void Narrow(int milliamps) => _engine.Cycle.SetCurrentLimits(
        milliamps,
        milliamps < ReverseInForceMilliamps ? milliamps : ReverseInForceMilliamps,
        _plausibility.LossMillivoltsQ5 >> Plausibility.LossBits,
        0);
}
