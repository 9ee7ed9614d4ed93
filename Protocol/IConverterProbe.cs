using Plugbuck.Protocol.Modbus;

namespace Plugbuck.Protocol;

/// <summary>All that a simulation may do to a converter beyond its public members. The chip's build leaves it out.</summary>
internal interface IConverterProbe
{
    /// <summary>True when all that has been read from the link has been dealt with.</summary>
    bool IsLinkIdle { get; }

    /// <summary>True while a running converter keeps its switches open, because it may not sink what the bus pushes back.</summary>
    bool IsResting { get; }

    /// <summary>True while a converter whose source gives next to nothing keeps its switches open, to see if the input rises.</summary>
    bool IsPaused { get; }

    /// <summary>True after such a pause, while it draws a small current whatever its floor says.</summary>
    bool IsTrickling { get; }

    /// <summary>The flags register's bit: the source, not the reference or a limit, decides what the unit gives.</summary>
    bool IsSourceLimited { get; }

    /// <summary>The integrator's share of the output in mV times 2^20, without V* and the feedforward.</summary>
    long IntegralQ20 { get; }

    /// <summary>Boots with an address for a blank chip, so that several can share a bus. Returns the first deadline.</summary>
    int Boot(int unconfiguredAddress);

    /// <summary>A value of the status, from <see cref="InputRegister.FirstPair"/> on, as Modbus would give it.</summary>
    int ReadStatus(int inputRegister);

    /// <summary>Writes holding registers at once, with the checks of a Modbus write.</summary>
    ModbusError Write(int firstHoldingRegister, params int[] values);

    /// <summary>A control cycle of its own, for a simulated kernel to run.</summary>
    ILawProbe NewLaw();

    /// <summary>Lets the smoothed readings reach what the sensors show now.</summary>
    void SettleReadings();

    /// <summary>Joins a plant that is already at its equilibrium.</summary>
    void AssumeRunning(int outputMillivolts, int milliamps);
}
