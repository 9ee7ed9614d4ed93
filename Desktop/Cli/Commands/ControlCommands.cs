using System.CommandLine;
using Plugbuck.Bench;
using Plugbuck.Cli.Output;
using Plugbuck.Controller;
using Plugbuck.Controller.Modbus;
using Plugbuck.Design;

namespace Plugbuck.Cli.Commands;

/// <summary>The commands that do one thing to a converter and then print its status.</summary>
internal static class ControlCommands
{
    internal static Command Status(Terminal terminal) =>
        Finish(new("status", "Print a converter's state, readings and timing; exit 1 if it has tripped"), terminal, (_, converter) => converter.ReadStatus());

    internal static Command Start(Terminal terminal)
    {
        Option<bool> clear = new("--clear-fault") { Description = "Clear a latched fault first" };
        return Finish(new("start", "Self-test, soft-start, and wait until it runs") { clear }, terminal, (parsed, converter) =>
        {
            if (parsed.GetValue(clear))
            {
                _ = converter.Send(ConverterCommand.ClearFault);
                Bench.Procedures.Capture.WatchForFault(converter, converter.ReadSettings());
            }

            return converter.Start();
        });
    }

    internal static Command Stop(Terminal terminal) =>
        Finish(new("stop", "Ramp the current to zero and open both switches"), terminal, (_, converter) => converter.Stop());

    internal static Command Set(Terminal terminal)
    {
        Argument<string?> volts = new("volts") { Description = "The reference V*", Arity = ArgumentArity.ZeroOrOne };
        Option<string> timeout = Options.Text("--link-timeout", "SECONDS", "Trip if no request comes for this long; 0 for never");
        return Finish(new("set", "Change the reference or the link timeout, until the next power-up") { volts, timeout }, terminal, (parsed, converter) =>
        {
            double? seconds = parsed.Number(timeout, 0, 65);
            if (parsed.GetValue(volts) is { } text)
            {
                converter.SetReference(Options.Number("the reference", text, 0, 2000));
            }
            else if (seconds is null)
            {
                throw new InputException("give a reference in volts, or --link-timeout");
            }

            if (seconds is not null)
            {
                _ = converter.Modbus.Write(HoldingRegister.LinkTimeoutMilliseconds, (int)Math.Ceiling(seconds.Value * 1e3));
            }

            // Long enough for an ordinary step to show in the readings, and too short for the timeout to end.
            converter.Link.Wait(seconds is null ? 0.1 : 0);
            return converter.ReadStatus();
        });
    }

    private static Command Finish(Command command, Terminal terminal, Func<ParseResult, ConverterClient, ConverterStatus> act)
    {
        PortOptions port = new(command, terminal);
        command.SetAction(parsed => port.With(parsed, converter =>
        {
            ConverterStatus status = act(parsed, converter);
            port.Print(parsed, StatusSummary.ToJson(status), TextTable.Of(StatusSummary.Rows(status)));
            return status.State == ConverterState.Fault ? App.AnswerIsNo : App.Good;
        }));
        return command;
    }
}
