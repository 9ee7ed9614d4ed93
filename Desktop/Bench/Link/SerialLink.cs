using System.IO.Ports;
using Plugbuck.Controller.Modbus;

namespace Plugbuck.Bench.Link;

internal sealed class SerialLink(string path, int baud, bool evenParity, CancellationToken cancellation) : RealTimeLink(path, cancellation)
{
    private readonly SerialPort _port = OpenPort(path, baud, evenParity);

    internal static SerialPort OpenPort(string path, int baud, bool evenParity)
    {
        if (!OperatingSystem.IsWindows() && !File.Exists(path))
        {
            throw NoSuchPort(path, "there is no such device");
        }

        // A pseudo-terminal has no parity, and the system may refuse to set any.
        bool pseudo =
            OperatingSystem.IsLinux()
            && (File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? path).StartsWith(
                "/dev/pts/",
                StringComparison.Ordinal);
        bool even = evenParity && !pseudo;
        SerialPort? port = null;
        try
        {
            port = new(path, baud, even ? Parity.Even : Parity.None, 8, even ? StopBits.One : StopBits.Two)
            {
                ReadTimeout = TimeoutMilliseconds,
                WriteTimeout = TimeoutMilliseconds,
            };
            port.Open();
            return port;
        }
        catch (Exception error) when (error is UnauthorizedAccessException or IOException or ArgumentException)
        {
            port?.Dispose();
            throw Explain(path, error);
        }
    }

    internal static BenchException Explain(string path, Exception error) =>
        error is UnauthorizedAccessException && error.InnerException?.Message.Contains("ioctl", StringComparison.Ordinal) != true
            ? new(
                $"no permission to open {path}, or another program has it open. Close that program; "
                + "on Linux join the port's group (sudo usermod -aG dialout $USER) and log in again",
                unreachable: true)
            : NoSuchPort(path, "it is not a serial port");

    public override byte[]? Exchange(int unit, byte[] request)
    {
        try
        {
            // The gap that ends the last frame, with room for a unit that looks only once a period.
            Thread.Sleep(3 + (40_000 / baud));
            _port.DiscardInBuffer();
            byte[] frame = Framing.Rtu(unit, request);
            _port.Write(frame, 0, frame.Length);

            // USB adapters blur the gaps, so the reply's end is found from its length.
            byte[] head = Read(3);
            int rest = head[1] >= 0x80 ? 2 : head[1] is ModbusServer.ReadHolding or ModbusServer.ReadInput ? head[2] + 2 : 5;
            return Framing.FromRtu(unit, [.. head, .. Read(rest)]);
        }
        catch (TimeoutException)
        {
            return null;
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or UnauthorizedAccessException)
        {
            throw new BenchException($"lost {Name}: {error.Message} Check the adapter's cable", unreachable: true);
        }
    }

    public override void Dispose() => _port.Dispose();

    private static BenchException NoSuchPort(string path, string why)
    {
        string[] ports = SerialPort.GetPortNames();
        return new(
            $"cannot open {path}: {why}. {(ports.Length > 0 ? "Serial ports here: " + string.Join(", ", ports) : "No serial port is present; plug in the adapter")}. "
                + $"For the emulator or a gateway, write tcp://{(path.Contains(':', StringComparison.Ordinal) ? path : "HOST:PORT")}",
            unreachable: true);
    }

    private byte[] Read(int count)
    {
        byte[] bytes = new byte[count];
        for (int read = 0; read < count;)
        {
            read += _port.Read(bytes, read, count - read);
        }

        return bytes;
    }
}
