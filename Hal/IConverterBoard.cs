namespace Plugbuck.Hal;

/// <summary>
/// The power stage, its sensors and the clock. On the interpreter a call through an interface costs as much as four field
/// reads, so each of the two calls in the control cycle does two jobs.
/// Clock values wrap: compare them only by subtraction.
/// </summary>
public interface IConverterBoard
{
    /// <summary>
    /// Claims the pins with the gate driver disabled. Until this succeeds, only the clock, <see cref="EnableGate"/> and
    /// <see cref="CloseContactor"/> are used.
    /// </summary>
    /// <returns>False if this chip cannot provide the wiring.</returns>
    bool Configure(Wiring wiring);

    /// <summary>Reads both fast sensors: the voltage's 12-bit code times 4096, plus the current's 12-bit code.</summary>
    int Sample();

    /// <summary>Sets the duty, in steps of <see cref="Wiring.PwmSteps"/>, and toggles the heartbeat.</summary>
    /// <returns>The clock just after the write.</returns>
    int Drive(int dutySteps);

    /// <summary>Reads the free-running clock.</summary>
    int ReadClockMicroseconds();

    /// <summary>Reads the input voltage's 12-bit code.</summary>
    int SampleInput();

    /// <summary>Reads the 12-bit code of the voltage beyond the contactor. Called only if there is a contactor.</summary>
    int SampleBus();

    /// <summary>True while the external fault input is active; false if there is none.</summary>
    bool ReadFaultInput();

    /// <summary>Enables the gate driver, or opens both switches.</summary>
    void EnableGate(bool enabled);

    /// <summary>Closes or opens the output contactor, if there is one.</summary>
    void CloseContactor(bool closed);
}
