namespace Plugbuck.Hal;

/// <summary>All but Gate and Run take the arguments of the cycle's method of that name. The numbers are the kernel's.</summary>
internal enum KernelCommand
{
    SetCurrentZero = 0,
    SetInput = 1,
    SetCurrentLimits = 2,
    AllowExcursions = 3,
    Follow = 4,
    Regulate = 5,
    MoveReference = 6,
    ClearIntegral = 7,

    /// <summary>1 enables the gate, if the kernel is running; 0 opens both switches.</summary>
    Gate = 8,

    /// <summary>Sent by <see cref="IKernel.Exchange"/> alone.</summary>
    Run = 9,
    SetDutyCeiling = 10,
}
