using System.Diagnostics;

namespace Plugbuck.Bench.Link;

/// <summary>A link to real or emulated hardware. Only waits can be cancelled, so clean-up can still talk to the converter.</summary>
internal abstract class RealTimeLink(string name, CancellationToken cancellation) : IModbusLink
{
    /// <summary>For an address that may be empty. An emulated chip at 200 Hz answers in 0.42 s.</summary>
    internal const double ProbePatienceSeconds = 0.6;

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public string Name => name;

    public double Seconds => _clock.Elapsed.TotalSeconds;

    public virtual bool IsSerial => false;

    /// <summary>Shortens the wait for a reply on a serial line, where silence is the only sign of an empty address.</summary>
    internal double PatienceSeconds { get; set; } = double.PositiveInfinity;

    /// <summary>Opens a serial device, or tcp://HOST:PORT.</summary>
    internal static RealTimeLink Open(string port, int baud, bool evenParity, CancellationToken cancellation) =>
        port.StartsWith("tcp:", StringComparison.OrdinalIgnoreCase)
            ? new TcpLink(port, cancellation)
            : new SerialLink(port, baud, evenParity, cancellation);

    public abstract byte[]? Exchange(int unit, byte[] request);

    public abstract void Dispose();

    public void Wait(double seconds)
    {
        _ = cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Max(0, seconds)));
        cancellation.ThrowIfCancellationRequested();
    }
}
