namespace Plugbuck.Hal;

/// <summary>
/// The power stage, its sensors and the clock. Calls are dear on the interpreter, so the control cycle is handed the
/// ADC driver's own methods, and its one other call does three jobs.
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

    /// <summary>Reads the filter current's sensor. Valid until the next <see cref="Configure"/>.</summary>
    CodeReader CurrentReader { get; }

    /// <summary>Reads the output voltage's sensor, straight after the current's.</summary>
    CodeReader VoltageReader { get; }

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
