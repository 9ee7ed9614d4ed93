using Plugbuck.Hal;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Tests.Support;

/// <summary>The same stage with another engine or tuning. The benchmarks share this file.</summary>
internal static class UnitChoices
{
    internal static Unit On(this Unit unit, Engine engine)
    {
        Wiring wiring = unit.Wiring.At(unit.Wiring.PwmHertz);
        wiring.LowSidePin = engine == Engine.Native ? wiring.LowSidePin : Wiring.NoPin;
        return SamplingPeriod.Unlocked(unit with { Timing = unit.Timing.On(engine), Wiring = wiring });
    }

    internal static Unit Tuned(this Unit unit, Tuning tuning) =>
        unit with { Control = unit.Control with { Tuning = tuning, RippleVolts = null } };
}
