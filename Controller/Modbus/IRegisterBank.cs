namespace Plugbuck.Controller.Modbus;

/// <summary>The registers behind a Modbus server.</summary>
internal interface IRegisterBank
{
    bool Has(bool holding, int first, int count);

    /// <summary>Registers are read in rising order, so a bank can keep the two halves of a value together.</summary>
    int Read(bool holding, int address, bool continuesRequest);

    /// <summary>Writes up to <see cref="ModbusServer.WritesPerSlice"/> big-endian registers, all or none.</summary>
    ModbusError Write(int first, int count, byte[] frame, int offset);
}
