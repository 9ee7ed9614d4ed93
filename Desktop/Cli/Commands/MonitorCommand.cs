using System.CommandLine;
using Plugbuck.Bench;
using Plugbuck.Cli.Output;
using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Protocol.Modbus;
using Spectre.Console;

namespace Plugbuck.Cli.Commands;

internal static class MonitorCommand
{
    private const string Header = "time_s,state,fault,reference_V,voltage_V,current_A,input_V,duty,overruns,source_limited,tracking";

    internal static Command Create(Terminal terminal)
    {
        Option<string> csv = Options.Text("--csv", "FILE", "Log each reading to this new file");
        Option<string> interval = Options.Text("--interval", "SECONDS", "Time between readings [default: 0.2]");
        Option<string> duration = Options.Text("--duration", "SECONDS", "End after this long [default: at Ctrl-C]");
        Command command = new("monitor", "Watch a converter live") { csv, interval, duration };
        PortOptions port = new(command, terminal);
        command.SetAction(parsed => port.With(parsed, converter =>
        {
            double everySeconds = parsed.Number(interval, 0.01, 3600) ?? 0.2;
            double forSeconds = parsed.Number(duration, 0, 1e9) ?? double.PositiveInfinity;
            using StreamWriter? log = OpenLog(parsed.GetValue(csv));
            ConverterStatus? last = null;
            if (port.WantsJson(parsed))
            {
                Watch((_, status) => terminal.Out.WriteLine(StatusSummary.ToJson(status).ToJsonString()));
            }
            else if (terminal.IsInteractive)
            {
                AnsiConsole.Live(new Grid()).Start(view => Watch((_, status) => view.UpdateTarget(Panel(status))));
            }
            else
            {
                terminal.Out.WriteLine(Header);
                Watch((seconds, status) => terminal.Out.WriteLine(Row(seconds, status)));
            }

            return last?.State == ConverterState.Fault ? App.AnswerIsNo : App.Good;

            void Watch(Action<double, ConverterStatus> show)
            {
                double start = converter.Link.Seconds;
                try
                {
                    for (double due = 0; due <= forSeconds; due = Math.Max(due + everySeconds, converter.Link.Seconds - start))
                    {
                        converter.Link.Wait(start + due - converter.Link.Seconds);
                        double seconds = converter.Link.Seconds - start;
                        last = converter.ReadStatus();
                        log?.WriteLine(Row(seconds, last));
                        show(seconds, last);
                    }
                }
                catch (OperationCanceledException)
                {
                    // Ctrl-C is the ordinary way to end.
                }
            }
        }));
        return command;
    }

    private static StreamWriter? OpenLog(string? path)
    {
        if (path is null)
        {
            return null;
        }

        StreamWriter log = Path.Exists(path)
            ? throw new InputException($"{path}: already exists, and was left as it is; choose another name")
            : new(path) { AutoFlush = true, NewLine = "\n" };
        log.WriteLine(Header);
        return log;
    }

    private static string Row(double seconds, ConverterStatus status) =>
        Scenarios.Text.Of($"{seconds:0.000},{Scenarios.Text.Hyphenated(status.State)},{Scenarios.Text.Hyphenated(status.Fault)},")
            + Scenarios.Text.Of($"{status.ReferenceVolts:0.000},{status.Volts:0.000},")
            + Scenarios.Text.Of($"{status.Amperes:0.000},{status.InputVolts:0.000},{status.Duty:0.0000},")
            + Scenarios.Text.Of($"{status.Pair(InputRegister.Overruns)},{(status.IsSourceLimited ? 1 : 0)},{(status.IsTracking ? 1 : 0)}");

    private static Spectre.Console.Panel Panel(ConverterStatus status)
    {
        Grid grid = new Grid().AddColumns(2);
        foreach (string[] row in StatusSummary.Rows(status))
        {
            _ = grid.AddRow(new Spectre.Console.Text(row[0], Color.Grey), new Spectre.Console.Text(row[1]));
        }

        Color colour = status.State switch { ConverterState.Fault => Color.Red, ConverterState.Running => Color.Green, _ => Color.Yellow };
        return new Spectre.Console.Panel(grid).Header("Ctrl-C ends").BorderColor(colour);
    }
}
