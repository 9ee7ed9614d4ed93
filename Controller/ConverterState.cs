namespace Plugbuck.Controller;

/// <summary>What the converter is doing. The numbers are those of the state register.</summary>
public enum ConverterState
{
    /// <summary>There are no valid settings. Only Modbus runs.</summary>
    Unconfigured = 0,

    /// <summary>Both switches are open. Sensors and timing are watched.</summary>
    Off = 1,

    /// <summary>The current sensor's zero and the cycle time are being measured, with both switches open.</summary>
    SelfTest = 2,

    /// <summary>The voltage ramps from where it was found to the reference.</summary>
    SoftStart = 3,

    /// <summary>The voltage is regulated, or the current if it is at its limit.</summary>
    Running = 4,

    /// <summary>The current ramps to zero.</summary>
    Stopping = 5,

    /// <summary>A trip has opened both switches. The cause stays until it is cleared.</summary>
    Fault = 6,
}
