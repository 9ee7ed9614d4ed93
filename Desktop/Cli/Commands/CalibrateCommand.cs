using System.CommandLine;
using System.Text.Json.Nodes;
using Plugbuck.Bench;
using Plugbuck.Bench.Emulation;
using Plugbuck.Bench.Procedures;
using Plugbuck.Cli.Output;
using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Modbus;
using Plugbuck.Design;
using Plugbuck.Design.Files;

namespace Plugbuck.Cli.Commands;

internal static class CalibrateCommand
{
    internal static Command Create(Terminal terminal)
    {
        Option<string> meter = Options.Choice(
            "--meter",
            "Type the readings (or pipe them in, one a line), or use the emulator's meter",
            "typed",
            "emulator");
        Option<string> file = Options.Text("--readings", "FILE", "Skip the sweep, and use a CSV file with the columns board_V and meter_V");
        Command command = new("calibrate", "Sweep the output, compare it with a meter, and store the correction") { meter, file };
        PortOptions port = new(command, terminal);
        command.SetAction(parsed =>
        {
            List<MeterReading>? readings = parsed.GetValue(file) is { } path ? MeterReadings.Read(SourceFile.Read(path)) : null;
            return port.With(parsed, converter =>
            {
                int[] settings = converter.ReadSettings();
                if (converter.ReadStatus().IsActive)
                {
                    throw ConverterClient.MustBeOff();
                }

                CalibrationFit fit = readings is null
                    ? Sweep(terminal, converter, settings, parsed.GetValue(meter) == "emulator")
                    : CalibrationFit.Of(settings, readings, converter.ReadStatus().Pair(InputRegister.CurrentZeroMilliamps));
                double referenceVolts = converter.Stop().ReferenceVolts;
                converter.WriteSettings(fit.Settings);
                converter.SetReference(referenceVolts);
                port.Print(parsed, ToJson(fit), ToText(fit));
                return App.Good;
            });
        });
        return command;
    }

    private static CalibrationFit Sweep(Terminal terminal, ConverterClient converter, int[] settings, bool emulated)
    {
        double nominalVolts = settings[Setting.NominalMillivolts] / 1e3;
        terminal.Error.WriteLine(
            Text.Of(
                $"The output will step from about {0.55 * nominalVolts:0.#} to {1.1 * nominalVolts:0.#} V. It must feed only its own load, with the meter across it."
            ));
        if (terminal.IsInteractive && !emulated)
        {
            terminal.Error.Write("Press Enter to start, or Ctrl-C to leave: ");
            _ = terminal.ReadLine();
        }

        List<MeterReading> readings = CalibrationSweep.Run(
            converter,
            settings,
            emulated ? EmulatedMeter.On(converter.Link, converter.Modbus.Unit) : (channel, board) => Ask(terminal, settings, channel, board)
        );
        try
        {
            return CalibrationFit.Of(settings, readings, converter.ReadStatus().Pair(InputRegister.CurrentZeroMilliamps));
        }
        catch (InputException error)
        {
            throw new InputException(
                $"{error.Message}\nNothing was stored. Correct these readings, and pass them to --readings:\n{MeterReadings.ToCsv(readings)}"
            );
        }
    }

    private static double? Ask(Terminal terminal, int[] settings, int channel, double board)
    {
        bool optional = channel != Calibration.Voltage;
        string what = channel switch { Calibration.Voltage => "Output voltage", Calibration.Input => "Input voltage", _ => "Load current" };
        while (true)
        {
            terminal.Error.Write(Text.Of($"{what}: the board reads {board:0.000}. The meter reads{(optional ? " (Enter skips)" : "")}: "));
            string? answer = terminal.ReadLine();
            if (optional && string.IsNullOrWhiteSpace(answer))
            {
                return null;
            }

            double? value = MeterReadings.ParseNumber(
                answer ?? throw new InputException("the input ended before the last reading; nothing was stored"));
            string? problem = value is { } number
                ? CalibrationFit.WhyImplausible(new(channel, board, number, ""), settings)
                : "that is not a number";
            if (problem is null)
            {
                return value;
            }

            terminal.Error.WriteLine(
                terminal.IsInteractive ? problem : throw new InputException($"'{Text.OneLine(answer)}': {problem}; nothing was stored"));
        }
    }

    private static JsonObject ToJson(CalibrationFit fit) => new()
    {
        ["readings"] = Json.Array(fit.Readings.Zip(fit.Residuals), pair => new JsonObject
        {
            ["channel"] = CalibrationFit.ChannelNames[pair.First.Channel],
            ["board"] = Json.Number(pair.First.Board),
            ["meter"] = Json.Number(pair.First.Meter),
            ["residual"] = Json.Number(Math.Round(pair.Second, 6)),
        }),
    };

    private static string ToText(CalibrationFit fit) => TextTable.Of(
        [
            ["Sensor", "Board", "Meter", "Error before", "Left by the fit"],
            .. fit.Readings.Zip(fit.Residuals, (reading, residual) => new[]
            {
                CalibrationFit.ChannelNames[reading.Channel], Text.Of($"{reading.Board:0.000}"), Text.Of($"{reading.Meter:0.000}"),
                Text.Of($"{reading.Board - reading.Meter:+0.000;-0.000;0.000}"), Text.Of($"{-residual:+0.000;-0.000;0.000}"),
            }),
        ]) + "Stored and read back. The output is off.\n";
}
