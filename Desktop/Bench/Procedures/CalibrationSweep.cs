using Plugbuck.Controller.Configuration;
using Plugbuck.Controller.Modbus;
using Plugbuck.Design;

namespace Plugbuck.Bench.Procedures;

/// <summary>Asks for the meter's reading of a channel, given the board's. Null skips it.</summary>
internal delegate double? Meter(int channel, double boardValue);

/// <summary>Steps the output through its working range, and pairs the board's averaged readings with a meter's.</summary>
internal static class CalibrationSweep
{
    private const int Steps = 7;
    private const double SettleSeconds = 0.15;
    private const double AverageSeconds = 0.5;

    /// <summary>Starts the converter, and leaves it off with its reference as it was.</summary>
    internal static List<MeterReading> Run(ConverterClient converter, int[] settings, Meter meter)
    {
        double nominalVolts = settings[Setting.NominalMillivolts] / 1e3;
        double lowest = Math.Max(SettingsRules.LowestReferenceMillivolts(settings) / 1e3, 0.55 * nominalVolts);

        // With room for a step's overshoot under the trip.
        double highest = Math.Max(lowest, (settings[Setting.OverVoltageMillivolts] / 1e3) - (0.05 * nominalVolts));
        return converter.KeepingReference(converter.ReadStatus().ReferenceVolts, () =>
        {
            List<MeterReading> readings = [];
            try
            {
                converter.SetReference(lowest);
                _ = converter.Start();
                for (int step = 0; step < Steps; step++)
                {
                    // Upwards, and by the error seen so far, so that a board that reads low never overshoots the range.
                    double boardPerTrue = readings.Count > 0 ? readings[^1].Board / readings[^1].Meter : 1;
                    double trueVolts = double.Lerp(lowest, Math.Min(1.1 * nominalVolts, highest), step / (Steps - 1.0));
                    converter.SetReference(Math.Clamp(trueVolts * boardPerTrue, lowest, highest));
                    List<ConverterStatus> samples = Average(converter);
                    Take(Calibration.Voltage, samples.Average(status => status.Volts), step);
                    if (step == Steps - 1)
                    {
                        Take(Calibration.Input, samples.Average(status => status.InputVolts), step);
                        Take(Calibration.Current, samples.Average(status => status.Amperes), step);
                    }
                }

                return readings;
            }
            finally
            {
                _ = converter.Send(ConverterCommand.Stop);
            }

            void Take(int channel, double board, int step)
            {
                // A small current would set the gain from noise.
                if (
                    (channel != Calibration.Current || board * 1e3 > 0.15 * settings[Setting.OverCurrentMilliamps])
                    && meter(channel, board) is { } value)
                {
                    MeterReading reading = new(channel, board, value, Text.Of($"step {step + 1}"));
                    _ = ConverterClient.RequireRunning(converter.ReadStatus());
                    readings.Add(
                        CalibrationFit.WhyImplausible(reading, settings) is { } why
                            ? throw new InputException($"{reading.Origin}: {why}")
                            : reading);
                }
            }
        });
    }

    private static List<ConverterStatus> Average(ConverterClient converter)
    {
        ConverterStatus status;
        double deadline = converter.Link.Seconds + 60;
        do
        {
            converter.Link.Wait(SettleSeconds);
            status = ConverterClient.RequireRunning(converter.ReadStatus());
            if (converter.Link.Seconds > deadline)
            {
                throw new BenchException(Text.Of($"the output does not reach {status.ReferenceVolts} V; lighten the load"));
            }
        }
        while (status.Pair(InputRegister.RampMillivolts) != status.Pair(InputRegister.ReferenceMillivolts));

        converter.Link.Wait(SettleSeconds);
        List<ConverterStatus> samples = [];
        for (double end = converter.Link.Seconds + AverageSeconds; converter.Link.Seconds < end || samples.Count < 10;)
        {
            samples.Add(ConverterClient.RequireRunning(converter.ReadStatus()));
            converter.Link.Wait(0.005);
        }

        return samples;
    }
}
