namespace Plugbuck.Tests.Safety.Rules;

/// <summary>The rules of docs/safety.md.</summary>
internal enum SafetyRule
{
    SoundReadings,
    StaysOff,
    SensorFaultIsHarmless,
    OffMeansOpen,
    GoneSourceTrips,
    GoneSourceIsNotPumped,
}
