using System.CommandLine;
using System.Net;
using Plugbuck.Bench.Link;
using Plugbuck.Bench.Station;
using Plugbuck.Cli.Panel;
using Plugbuck.Design;

namespace Plugbuck.Cli.Commands;

internal static class PanelCommand
{
    internal static Command Create(Terminal terminal)
    {
        Option<string> port = Options.Text("--port", "PORT", "A serial device, or tcp://HOST:PORT");
        Option<string> emulate = Options.Text("--emulate", "SCENARIO", "Run this scenario or board in the emulator instead");
        Option<string> units = Options.Text("--units", "LIST", "Modbus addresses, as in 1,2,5-7 [default: search them all]");
        Option<string> http = Options.Text("--http", "PORT", "Serve the page on this port [default: a free one]");
        Option<string> listen = Options.Text("--listen", "ADDRESS", "The local address of the page [default: 127.0.0.1]");
        (Option<string> baud, Option<string> parity) = (PortOptions.Baud(), PortOptions.Parity());
        Command command = new("panel", "Watch and operate every converter on a bus from a page in the browser")
        {
            port, emulate, units, http, listen, baud, parity,
        };
        command.SetAction(parsed =>
        {
            if ((parsed.GetValue(port) is null) == (parsed.GetValue(emulate) is null))
            {
                throw new InputException("give either --port PORT or --emulate SCENARIO, as in 'plugbuck panel --emulate ordinary'");
            }

            IPEndPoint endPoint = IPAddress.TryParse(parsed.GetValue(listen) ?? "127.0.0.1", out IPAddress? address)
                ? new(address, parsed.Integer(http, 0, IPEndPoint.MaxPort) ?? 0)
                : throw new InputException("--listen must be an IP address of this computer");
            int[]? addresses = parsed.GetValue(units) is { } list ? PortOptions.AddressesOf(list) : null;
            (int speed, bool even) = (PortOptions.BaudOf(parsed, baud), parsed.GetValue(parity) == "even");
            using OwnEmulator? emulator = parsed.GetValue(emulate) is { } source ? new(Load(source), terminal) : null;
            using SharedLink link = new(() => RealTimeLink.Open(emulator?.Port ?? parsed.GetRequiredValue(port), speed, even, default));
            using BenchStation station = new(link, addresses ?? emulator?.Addresses);
            using PanelServer server = new(endPoint, new(station, emulator?.Scenario));
            Announce(terminal, server, endPoint);

            // Either task ends only by a defect, which must not pass for a quiet bus.
            Task ended = Task.WhenAny(station.Watching, emulator?.Running ?? station.Watching).Unwrap();
            _ = Task.WaitAny(ended, Task.Delay(Timeout.Infinite, terminal.Cancellation));
            return ended.Exception is { } defect ? throw defect : App.Good;
        });
        return command;

        Scenario Load(string source)
        {
            Scenario scenario = Scenario.Load(source);
            scenario.Warnings.ToList().ForEach(terminal.Warn);
            return scenario;
        }
    }

    private static void Announce(Terminal terminal, PanelServer server, IPEndPoint endPoint)
    {
        if (!IPAddress.IsLoopback(endPoint.Address))
        {
            terminal.Warn("the page is open to the network without encryption; whoever sees its address can switch the converters");
        }

        foreach (string address in server.Addresses)
        {
            terminal.Out.WriteLine($"Open {address}");
        }

        terminal.Out.WriteLine("Whoever has this address can switch the converters. Ctrl-C ends, and leaves them as they are");
    }
}
