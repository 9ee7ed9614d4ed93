using System.CommandLine;
using System.Text.Json.Nodes;
using Plugbuck.Bench.Link;
using Plugbuck.Bench.Sharing;
using Plugbuck.Cli.Output;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Cli.Commands;

internal static class ShareCommand
{
    private const double PrintSeconds = 1;

    internal static Command Create(Terminal terminal)
    {
        Option<string> port = Options.Text("--port", "PORT", "A serial device, or tcp://HOST:PORT");
        Option<string> units = Options.Text("--units", "LIST", "Modbus addresses, as in 1,2,5-7 [default: from 1 up, while they answer]");
        Option<string> weights = Options.Text("--weights", "LIST", "Each unit's share, as in 2,1,1 [default: its current limit]");
        Option<string> period = Options.Text("--period", "SECONDS", "Time between trims [default: 0.2]");
        Option<string> volts = Options.Text("--voltage", "VOLTS", "The mean voltage to hold [default: the nominal one]");
        Option<string> duration = Options.Text("--duration", "SECONDS", "End after this long [default: at Ctrl-C]");
        (Option<string> baud, Option<string> parity, Option<bool> json) = (PortOptions.Baud(), PortOptions.Parity(), Options.Json());
        port.Required = true;
        Command command = new("share", "Trim the references of drooping converters, so that they share the load at the nominal voltage")
        {
            port, units, weights, period, volts, duration, baud, parity, json,
        };
        command.SetAction(parsed =>
        {
            SharingOptions options = new(
                parsed.Number(period, SharingOptions.ShortestPeriodSeconds, SharingOptions.LongestPeriodSeconds)
                    ?? SharingOptions.UsualPeriodSeconds)
            {
                Volts = parsed.Number(volts, 0.1, 2000),
                Weights = parsed.GetValue(weights)?.Split(',')
                    .Select(text => Options.Number(weights.Name, text, SharingOptions.LeastWeight, SharingOptions.GreatestWeight))
                    .ToArray(),
            };
            int[]? addresses = parsed.GetValue(units) is { } list ? PortOptions.AddressesOf(list) : null;
            double forSeconds = parsed.Number(duration, 0, 1e9) ?? double.PositiveInfinity;
            using IModbusLink link = RealTimeLink.Open(
                parsed.GetRequiredValue(port),
                PortOptions.BaudOf(parsed, baud),
                parsed.GetValue(parity) == "even",
                terminal.Cancellation);
            Run(terminal, new(link, addresses, options, terminal.Warn), forSeconds, parsed.GetValue(json));
            return App.Good;
        });
        return command;
    }

    private static void Run(Terminal terminal, SharingSession session, double forSeconds, bool json)
    {
        double dueSeconds = 0;
        try
        {
            session.Run(forSeconds, seconds =>
            {
                if (json || seconds >= dueSeconds)
                {
                    dueSeconds = Math.Floor(seconds) + PrintSeconds;
                    terminal.Out.WriteLine(json ? ToJson(seconds, session.Members).ToJsonString() : ToText(seconds, session.Members));
                }
            });
        }
        catch (OperationCanceledException)
        {
            // Ctrl-C is the ordinary way to end. The trims fade by themselves, more gently than a last write would clear them.
        }
    }

    private static double? MeanVolts(IReadOnlyList<SharingMember> members) => members.Average(member => member.Unit?.Reading?.Volts);

    private static string ToText(double seconds, IReadOnlyList<SharingMember> members) =>
        Text.Of($"{seconds,6:0.0} s  {(MeanVolts(members) is { } volts ? Text.Of($"{volts:0.00} V") : "no unit runs")}")
        + string.Concat(members.Select(member => member.Unit is { Reading: { } reading } unit
            ? Text.Of($" | {member.Address}: {reading.Amperes:0.00} A, trim {unit.TrimVolts:+0.000;-0.000;0.000} V")
                + (unit.IsTrimAtBound ? " (at its bound)" : "")
                + (reading.IsSourceLimited ? " (held by its source)" : "")
            : Text.Of($" | {member.Address}: {member.State}")));

    private static JsonObject ToJson(double seconds, IReadOnlyList<SharingMember> members) => new()
    {
        ["time_s"] = Json.Number(seconds),
        ["mean_voltage_V"] = Json.Number(MeanVolts(members)),
        ["units"] = Json.Array(members, member => new JsonObject
        {
            ["address"] = member.Address,
            ["state"] = member.State,
            ["voltage_V"] = Json.Number(member.Unit?.Reading?.Volts),
            ["current_A"] = Json.Number(member.Unit?.Reading?.Amperes),
            ["trim_V"] = Json.Number(member.Unit?.TrimVolts),
            ["source_limited"] = member.Unit?.Reading?.IsSourceLimited,
        }),
    };
}
