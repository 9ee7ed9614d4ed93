namespace Plugbuck.Bench.Link;

/// <summary>A way to reach Modbus units. It also keeps the time, so that a procedure can run on a simulation's clock.</summary>
internal interface IModbusLink : IDisposable
{
    string Name { get; }

    double Seconds { get; }

    bool IsSerial => false;

    /// <summary>Sends a request without address or checksum, and returns the reply likewise; null if none came.</summary>
    byte[]? Exchange(int unit, byte[] request);

    /// <exception cref="OperationCanceledException">The user pressed Ctrl-C.</exception>
    void Wait(double seconds);
}
