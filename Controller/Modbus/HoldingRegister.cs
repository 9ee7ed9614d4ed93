namespace Plugbuck.Controller.Modbus;

/// <summary>The holding registers (functions 3, 6 and 16). docs/registers.md is generated from this file.</summary>
internal static class HoldingRegister
{
    /// <summary>See the table of commands. Reads as 0.</summary>
    internal const int Command = 0;
    /// <summary>The reference in one register, in steps of 10 mV.</summary>
    internal const int ReferenceCentivolts = 1;
    /// <summary>The same reference as a pair; write both halves at once. It wins if a write covers both forms.</summary>
    internal const int ReferenceMillivolts = 2;
    /// <summary>Trips a started converter if no request comes for this long; 0 for never.</summary>
    internal const int LinkTimeoutMilliseconds = 4;
    /// <summary>0 command only, 1 reference step, 2 fault, 3 voltage above the level, 4 voltage below, 5 current above, 6 current below.</summary>
    internal const int ScopeTrigger = 5;
    /// <summary>Cycles to keep from before the trigger, 0 to 1,023.</summary>
    internal const int ScopePreTriggerCycles = 6;
    /// <summary>The level, as an ADC code.</summary>
    internal const int ScopeLevelCode = 7;
    /// <summary>Settings being prepared, one pair each. They have no effect until the apply command.</summary>
    internal const int StagedSettings = 256;

    internal const int ControlCount = 8;
}
