namespace Plugbuck.Bench.Link;

internal sealed class SerialLink(string path, int baud, bool evenParity, CancellationToken cancellation) : RealTimeLink(path, cancellation)
{
    private readonly SerialDevice _device = new(path, baud, evenParity);

    public override bool IsSerial => true;

    public override byte[]? Exchange(int unit, byte[] request)
    {
        try
        {
            // The gap that ends the last frame, with room for a unit that looks only once a period.
            Thread.Sleep(3 + (40_000 / baud));
            _device.Port.DiscardInBuffer();
            byte[] frame = Framing.Rtu(unit, request);
            _device.Port.Write(frame, 0, frame.Length);

            _device.Port.ReadTimeout = (int)(1e3 * Math.Min(PatienceSeconds, ReplyTime.For(request).TotalSeconds));
            byte[] head = Read(Framing.RtuHeadBytes);
            if (head[0] == 0)
            {
                // A transceiver that turns round on a bus without bias gives a stray zero.
                head = [.. head[1..], .. Read(1)];
            }

            // USB adapters blur the gaps, so the reply's end is found from its length.
            return Framing.FromRtu(unit, [.. head, .. Read(Framing.RtuReplyLength(head) - head.Length)]);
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

    public override void Dispose() => _device.Dispose();

    private byte[] Read(int count)
    {
        byte[] bytes = new byte[count];
        for (int read = 0; read < count;)
        {
            read += _device.Port.Read(bytes, read, count - read);
        }

        return bytes;
    }
}
