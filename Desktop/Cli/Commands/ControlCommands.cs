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
    // The status readings are smoothed, and need this long to catch up with a change.
    private const double ReadingsLagSeconds = 0.5;

    internal static Command Status(Terminal terminal) =>
        Finish(new("status", "Print a converter's state, readings and timing; exit 1 if it has tripped"), terminal, (_, converter) =>
            converter.ReadStatus());

    internal static Command Start(Terminal terminal)
    {
        Option<bool> clear = new("--clear-fault") { Description = "Clear a latched fault first; this discards its recording" };
        return Finish(new("start", "Self-test, soft-start, and wait until it runs") { clear }, terminal, (parsed, converter) =>
        {
            if (parsed.GetValue(clear))
            {
                _ = converter.Send(ConverterCommand.ClearFault);
                Bench.Procedures.Capture.WatchForFault(converter, converter.ReadSettings());
            }

            _ = converter.Start();
            return Settled(converter);
        });
    }

    internal static Command Stop(Terminal terminal) =>
        Finish(new("stop", "Ramp the current to zero and open both switches"), terminal, (_, converter) => converter.Stop());

    internal static Command Set(Terminal terminal)
    {
        Argument<string?> volts = new("volts") { Description = "The reference V*", Arity = ArgumentArity.ZeroOrOne };
        Option<string> timeout = Options.Text("--link-timeout", "SECONDS", "Trip if no request comes for this long; 0 for never");
        return Finish(
            new("set", "Change the reference or the link timeout, until the next power-up") { volts, timeout },
            terminal,
            (parsed, converter) =>
            {
                double? seconds = parsed.Number(timeout, 0, 65);
                if (parsed.GetValue(volts) is { } text)
                {
                    converter.SetReference(Options.Number("the reference", text, double.MinValue, double.MaxValue));
                }
                else if (seconds is null)
                {
                    throw new InputException("give a reference in volts, or --link-timeout");
                }

                if (seconds is not null)
                {
                    _ = converter.Modbus.Write(HoldingRegister.LinkTimeoutMilliseconds, (int)Math.Ceiling(seconds.Value * 1e3));
                }

                return Settled(converter);
            });
    }

    /// <summary>Keeps asking meanwhile, so that a link timeout does not end.</summary>
    private static ConverterStatus Settled(ConverterClient converter)
    {
        ConverterStatus status = converter.ReadStatus();
        for (double end = converter.Link.Seconds + ReadingsLagSeconds; converter.Link.Seconds < end; status = converter.ReadStatus())
        {
            converter.Link.Wait(0.01);
        }

        return status;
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
