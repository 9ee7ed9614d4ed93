using Plugbuck.Bench.Emulation;
using Plugbuck.Design;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator.Board;

namespace Plugbuck.Bench.Procedures;

/// <summary>A converter's step response beside that of the same firmware and settings on the simulated, labelled filter.</summary>
/// <param name="Measured">On the converter.</param>
/// <param name="Predicted">In the simulator.</param>
/// <param name="VoltageMismatch">The rms gap beyond noise, as a share of the predicted transient's rms.</param>
/// <param name="CurrentMismatch">Likewise; null where the filter rings too fast for the samples to show its current.</param>
internal sealed record StepTest(StepResponse Measured, StepResponse Predicted, double VoltageMismatch, double? CurrentMismatch)
{
    internal const double DefaultTolerance = 0.25;

    private const int MeasuredSteps = 12;
    private const int PredictedSteps = 48;

    internal bool IsWithin(double tolerance) => VoltageMismatch <= tolerance && !(CurrentMismatch > tolerance);

    internal static StepTest Run(ConverterClient converter, double? stepVolts)
    {
        int[] settings = converter.ReadSettings();
        ConverterStatus status = ConverterClient.RequireRunning(converter.ReadStatus());
        double steppedVolts = Identification.SteppedVolts(settings, status.ReferenceVolts, stepVolts);
        StepResponse measured = StepResponse.Measure(converter, settings, status.ReferenceVolts, steppedVolts, MeasuredSteps);

        using SimulatedBusLink link = new(Twin(settings, status, measured));
        ConverterClient twin = new(link, Setting.DefaultAddress);
        _ = twin.Start();
        link.Wait(0.5);
        StepResponse predicted = StepResponse.Measure(twin, twin.ReadSettings(), status.ReferenceVolts, steppedVolts, PredictedSteps);
        int cycles = StepResponse.TransientCycles(settings, measured.StepVolts);

        // The trigger and the sensors' own lag place the step only to within one of the interpreter's steps.
        double cyclesPerStep = Math.Min(StepResponse.PreTriggerCycles - 2, StepSecondsOf(settings) / measured.PeriodSeconds);
        return Enumerable
            .Range(-10, 21)
            .Select(tenths => cyclesPerStep * tenths / 10.0)
            .Select(lag => new StepTest(
                measured,
                predicted,
                Mismatch(measured.Volts, predicted.Volts, cycles, lag),
                Identification.RingsTooFastToSee(settings) ? null : Mismatch(measured.Amperes, predicted.Amperes, cycles, lag)))
            .MinBy(test => double.Hypot(test.VoltageMismatch, test.CurrentMismatch ?? 0))!;
    }

    private static double Mismatch(AveragedSignal measured, AveragedSignal predicted, int cycles, double lagCycles)
    {
        IEnumerable<int> window = Enumerable.Range(StepResponse.PreTriggerCycles, cycles);
        double gap = window.Average(cycle => Math.Pow(measured.Values[cycle] - predicted.At(cycle - lagCycles), 2));
        double size = window.Average(cycle => Math.Pow(predicted.Values[cycle] - predicted.Final, 2));
        return Math.Sqrt(Math.Max(0, gap - measured.NoiseVariance - predicted.NoiseVariance) / size);
    }

    private static double StepSecondsOf(int[] settings) =>
        1e-6 * settings[SettingsRules.IsNative(settings) ? Setting.SupervisionMicroseconds : Setting.PeriodMicroseconds];

    /// <summary>The reference ramps once a round, so the twin's slices must fit a period as often as the chip's do.</summary>
    private static Timing TimingOf(int[] settings, ConverterStatus status)
    {
        bool native = SettingsRules.IsNative(settings);
        double cycleSeconds = status.Pair(native ? InputRegister.CycleMicroseconds : InputRegister.DelayMicroseconds) * 1e-6;
        double periodsPerRound = Math.Max(
            1,
            Math.Round((double)(uint)status.Pair(InputRegister.Cycles) / Math.Max(1, (uint)status.Pair(InputRegister.Rounds))));
        double slicesPerPeriod = Math.Ceiling(InputRegister.SlicesPerRound / periodsPerRound);
        return new()
        {
            Engine = native ? Engine.Native : Engine.Managed,
            RateHertz = 1 / status.PeriodSeconds,
            CycleSeconds = cycleSeconds,
            SliceSeconds = (StepSecondsOf(settings) - cycleSeconds) / (slicesPerPeriod + 0.5),
            JitterPeriods = 0,
            ConversionMicroseconds = native ? ChipEngines.ConversionMicroseconds(settings, status) : null,
        };
    }

    /// <summary>The labelled filter and exact sensors, with the load, input voltage and delay that were measured.</summary>
    private static EmulatedBus Twin(int[] settings, ConverterStatus status, StepResponse measured)
    {
        double slopeSiemens = Math.Max(0, measured.Amperes.Final / measured.StepVolts);
        Unit unit = new(
            "twin",
            Milli(Setting.NominalMillivolts),
            status.InputVolts,
            Milli(Setting.CurrentLimitMilliamps),
            Identification.LabelsOf(settings));
        unit = unit with
        {
            Load = new(slopeSiemens, measured.MeanAmperes - (slopeSiemens * measured.MeanVolts), 0),
            Timing = TimingOf(settings, status),
            Safeguards = new(0, 0),
            Wiring = unit.Wiring.At(settings[Setting.PwmHertz]),
            Sensors = unit.Sensors with
            {
                LagSeconds = Identification.SensorLagSeconds(settings),
                Current = unit.Sensors.Current with { MillivoltsPerUnit = 1080 / Milli(Setting.OverCurrentMilliamps) },
                Voltage = unit.Sensors.Voltage with { MillivoltsPerUnit = 2150 / Milli(Setting.OverVoltageMillivolts) },
                Input = unit.Sensors.Input with { MillivoltsPerUnit = 2150 / Milli(Setting.InputMaxMillivolts) },
            },
        };

        unit = KernelTiming.Fitted(unit);
        LawGains gains = FirmwareSettings.GainsOf(settings);
        int[] twin = SettingsFormat.Widened(settings);
        FirmwareSettings.For(unit, gains, certified: false).AsSpan(Setting.Knots..Setting.Format1Count).CopyTo(twin.AsSpan(Setting.Knots));
        twin[Setting.TemperaturePin] = Hal.Wiring.NoPin;
        (twin[Setting.ContactorPin], twin[Setting.BusPin], twin[Setting.LinkTimeoutMilliseconds]) = (Hal.Wiring.NoPin, Hal.Wiring.NoPin, 0);
        (twin[Setting.ModbusAddress], twin[Setting.ReferenceMillivolts]) = (
            Setting.DefaultAddress,
            status.Pair(InputRegister.ReferenceMillivolts));
        twin[Setting.ShortestDelayMicroseconds] = 0;
        twin[Setting.LongestDelayMicroseconds] = ((1000 * twin[Setting.PeriodMicroseconds]) - twin[Setting.CycleStartNanoseconds]) / 1000;
        SettingsRules.Seal(twin);
        return new(new(new Scenario("twin", 1, [unit], [], []), [gains], noise: true, flashOf: _ => SimulatedFlash.Holding(twin)));

        double Milli(int position) => settings[position] / 1e3;
    }
}
