using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Plugbuck.Bench.Link;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Modbus;

namespace Plugbuck.Bench.Emulation;

/// <summary>A Modbus TCP gateway: requests from any number of clients take turns on the serial bus.</summary>
internal sealed class TcpEmulatorPort : IEmulatorPort
{
    private const double ReplySeconds = 0.6;
    private const double BroadcastSeconds = 0.05;

    // What a Modbus TCP client sends when it means "the device itself".
    private const int DirectUnit = 255;

    private readonly TcpListener _listener;
    private readonly CancellationTokenSource _closing = new();
    private readonly ConcurrentQueue<Request> _waiting = new();
    private Request? _onBus;
    private double _deadlineSeconds;

    internal TcpEmulatorPort(IPAddress address, int port)
    {
        _listener = new(address, port);
        try
        {
            _listener.Start();
        }
        catch (SocketException error)
        {
            throw new BenchException(
                $"cannot listen on {new IPEndPoint(address, port)} ({error.SocketErrorCode}); choose another port with --tcp",
                unreachable: true);
        }

        _ = AcceptAsync(_closing.Token);
    }

    public string Address => $"tcp://{_listener.LocalEndpoint}";

    public void Pump(EmulatedBus bus, byte[]? reply)
    {
        if (
            _onBus is { } request
            && (reply is null ? null : Framing.FromRtu(request.Unit, reply)) is var message
            && (message is not null || bus.Seconds > _deadlineSeconds))
        {
            request.Reply.SetResult(message ?? [(byte)(request.Message[0] | 0x80), (byte)ModbusError.NoAnswerBehindGateway]);
            _onBus = null;
        }

        if (_onBus is null && _waiting.TryDequeue(out _onBus))
        {
            bus.Send(Framing.Rtu(_onBus.Unit, _onBus.Message));
            _deadlineSeconds = bus.Seconds + (_onBus.Unit == RtuReceiver.Broadcast ? BroadcastSeconds : ReplySeconds);
        }
    }

    public void Dispose()
    {
        _closing.Cancel();
        _closing.Dispose();
        _listener.Dispose();
    }

    private static bool IsHangUp(Exception error) =>
        error is IOException or SocketException or OperationCanceledException or ObjectDisposedException;

    private async Task AcceptAsync(CancellationToken closing)
    {
        while (!closing.IsCancellationRequested)
        {
            try
            {
                _ = ServeAsync(await _listener.AcceptTcpClientAsync(closing), closing);
            }
            catch (Exception error) when (IsHangUp(error))
            {
                // A client gave up while connecting, or the emulator is closing.
            }
        }
    }

    private async Task ServeAsync(TcpClient accepted, CancellationToken closing)
    {
        using TcpClient client = accepted;
        try
        {
            client.NoDelay = true;
            NetworkStream stream = client.GetStream();
            byte[] header = new byte[Framing.TcpHeaderBytes];
            await stream.ReadExactlyAsync(header, closing);
            while (Framing.TcpMessageLength(header) is { } length)
            {
                int unit = header[^1];
                Request request = new(
                    unit == DirectUnit ? Setting.DefaultAddress : unit,
                    new byte[length],
                    new(TaskCreationOptions.RunContinuationsAsynchronously));
                await stream.ReadExactlyAsync(request.Message, closing);
                _waiting.Enqueue(request);
                byte[] reply = await request.Reply.Task.WaitAsync(closing);
                if (unit != RtuReceiver.Broadcast)
                {
                    await stream.WriteAsync(Framing.Tcp(Framing.WordAt(header, 0), unit, reply), closing);
                }

                await stream.ReadExactlyAsync(header, closing);
            }
        }
        catch (Exception error) when (IsHangUp(error))
        {
            // The client has gone; the others carry on.
        }
    }

    private sealed record Request(int Unit, byte[] Message, TaskCompletionSource<byte[]> Reply);
}
