using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Design.Analysis;
using Plugbuck.Design.Synthesis;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;
using Plugbuck.Simulator;

namespace Plugbuck.Bench.Procedures;

/// <summary>Designs for the timing that a chip really has, certifies, uploads and reads back.</summary>
internal sealed record Commissioning(UnitCertificate Certificate, ConverterStatus Timing, bool KeptCalibration, IReadOnlyList<string> Notes)
{
    private const double PeriodMargin = 1.2;

    // On a soft source the longest cycle, with its limiter on and its input swinging, is no rare event.
    private const double SoftSourcePeriodMargin = 1.3;
    private const int PeriodGrainMicroseconds = 50;

    internal static Commissioning Run(ConverterClient converter, Unit board, GainSource source, bool allowUncertified)
    {
        ConverterStatus before = converter.ReadStatus();
        if (before.IsActive)
        {
            throw ConverterClient.MustBeOff();
        }

        ChipEngines.RequireInImage(converter, board.Timing.Engine);
        int[]? old = converter.TryReadSettings();
        board = board with { Link = board.Link with { Address = board.Link.Address ?? converter.Modbus.Unit } };
        OlderFirmware older = new(converter, board);
        board = board with { Timing = board.Timing with { MayStartLate = older.CanStartACycleLate } };
        (UnitCertificate certificate, int[] settings) = Design(board);
        bool sameSensors = old?[Setting.SensorFingerprint] == settings[Setting.SensorFingerprint];
        bool wasCalibrated = old is not null && old[Setting.CalibratedChannels] != 0;
        List<string> notes = [];
        Note(
            wasCalibrated && !sameSensors,
            "the sensors' pins or scaling changed, so the old calibration no longer applies; calibrate again");
        Note(
            converter.IsFirstRelease,
            "the chip runs firmware 0.1: it has no ride-through or restart, and not the current limit that was tried; "
            + "flash the new firmware");
        notes.AddRange(converter.IsFirstRelease ? [] : older.Notes);
        Note(before.State == ConverterState.Fault, $"cleared the latched fault: {before.FaultText}");
        Note(converter.MayChangeBaudOrParity(old, settings), "the new baud rate and parity take effect at the next power-up");

        // The cycle can be timed only on the board's own pins, so the settings go up once before their rate is known.
        int[] trial = [.. settings];
        trial[Setting.AutoStart] = 0;
        converter.WriteSettings(trial);
        ConverterStatus timing;
        try
        {
            timing = MeasureTiming(converter, trial);
            Timing held = board.Timing.IsNative
                ? HeldNativeTiming(board, timing, ChipEngines.ConversionMicroseconds(trial, timing))
                : HeldTiming(board, timing);
            Note(
                held.RateHertz < board.Timing.RateHertz,
                Text.Of($"the chip cannot hold {board.Timing.RateHertz:0} Hz with a fifth to spare, so it runs slower"));
            (certificate, settings) =
                held == board.Timing ? (certificate, settings) : Design(SamplingPeriod.Unlocked(board with { Timing = held }));
            converter.WriteSettings(settings);
        }
        catch (Exception error) when (old is not null && error is not BenchException { Unreachable: true })
        {
            converter.WriteSettings(old);
            throw;
        }

        return new(certificate, timing, wasCalibrated && sameSensors, notes);

        void Note(bool applies, string note) => notes.AddRange(applies ? [note] : []);

        (UnitCertificate, int[]) Design(Unit unit)
        {
            UnitCertificate result = new(unit, GainDesigner.GainsFor([unit], source)[0]);
            if (converter.IsFirstRelease && (unit.HasNtc || (result.Stage.IsFast && source == GainSource.Auto)))
            {
                throw ConverterClient.NeedsNewerFirmware(unit.HasNtc ? "an NTC" : "a filter this fast");
            }

            Certification.Try([result], startsAlone: true);
            if (result.Refusal is not null || !(result.IsCertified || allowUncertified))
            {
                throw new BenchException(
                    Text.Of($"the gains are not certified at {unit.Timing.RateHertz:0} Hz, and were not uploaded:\n")
                    + string.Concat(result.Advice.Select(advice => $"  {advice}\n"))
                    + "To upload them all the same, add --allow-uncertified");
            }

            int[] block = WithCalibrationOf(old, FirmwareSettings.For(unit, result.Gains, result.IsCertified));
            older.Fit(block);
            return (result, converter.IsFirstRelease ? FirmwareSettings.AsFormat1(block) : block);
        }
    }

    private static int[] WithCalibrationOf(int[]? old, int[] settings)
    {
        if (old?[Setting.SensorFingerprint] == settings[Setting.SensorFingerprint])
        {
            settings[Setting.CalibratedChannels] = old[Setting.CalibratedChannels];
            settings[Setting.ReadingsFingerprint] = old[Setting.ReadingsFingerprint];
            old.AsSpan(Setting.Knots..Setting.Format1Count).CopyTo(settings.AsSpan(Setting.Knots));
        }

        return settings;
    }

    private static ConverterStatus MeasureTiming(ConverterClient converter, int[] settings)
    {
        // Every kind of request runs meanwhile, so that the longest slice is among those timed.
        _ = converter.Send(ConverterCommand.ClearFault);
        _ = converter.Modbus.Read(InputRegister.Scope, 120);
        _ = converter.Modbus.Write(HoldingRegister.StagedSettings, new int[16]);
        converter.SetReference(settings[Setting.ReferenceMillivolts] / 1e3);
        _ = converter.ReadWholeStatus();
        converter.Link.Wait(0.5);
        ConverterStatus status = converter.ReadStatus();
        return status.State == ConverterState.Off
            ? status
            : throw new BenchException(
                $"the cycle cannot be timed, because the converter trips at once: {status.FaultText}. Power the sensors, "
                + "and check [pins] and [sensors]");
    }

    /// <summary>The kernel's period must hold its handler, and the supervision's a step and a slice.</summary>
    private static Timing HeldNativeTiming(Unit board, ConverterStatus measured, int conversionMicroseconds)
    {
        Timing wanted = board.Timing;
        double supervision =
            PeriodMargin * (measured.Pair(InputRegister.CycleMicroseconds) + measured.Pair(InputRegister.SliceMicroseconds));
        double period = Math.Ceiling(PeriodMargin * measured.Pair(InputRegister.DelayMicroseconds)) + KernelTiming.SpareMicroseconds;
        if (supervision > SettingsRules.LongestSupervisionMicroseconds)
        {
            throw new BenchException(
                Text.Of($"the interpreter needs {supervision:0} us for a step, too long to supervise the native engine; ")
                + "flash an image without the debugger, or use --engine managed");
        }

        return wanted with
        {
            RateHertz = period > wanted.PeriodMicroseconds ? 1e6 / period : wanted.RateHertz,
            ConversionMicroseconds = conversionMicroseconds == KernelTiming.ConversionMicroseconds(board) ? null : conversionMicroseconds,
            SupervisionMicroseconds = Math.Max(
                wanted.SupervisionMicroseconds,
                PeriodGrainMicroseconds * (int)Math.Ceiling(supervision / PeriodGrainMicroseconds)),
        };
    }

    private static Timing HeldTiming(Unit board, ConverterStatus measured)
    {
        (Timing wanted, double pwmLatencyMicroseconds) = (board.Timing, 0.5e6 / board.Wiring.PwmHertz);
        double margin = FloorGains.IsSoft(board) ? SoftSourcePeriodMargin : PeriodMargin;
        double needed = margin * (measured.Pair(InputRegister.CycleMicroseconds) + measured.Pair(InputRegister.SliceMicroseconds));
        Timing timing = needed <= wanted.PeriodMicroseconds
            ? wanted
            : wanted with { RateHertz = 1e6 / (PeriodGrainMicroseconds * Math.Ceiling(needed / PeriodGrainMicroseconds)) };

        // The measured delay must lie well inside the certified range, from half the stated delay to all of it.
        double delayPeriods = (double)measured.Pair(InputRegister.DelayMicroseconds) / timing.PeriodMicroseconds;
        double effectivePeriods = delayPeriods + (pwmLatencyMicroseconds / timing.PeriodMicroseconds);
        return delayPeriods >= 0.55 * timing.DelayPeriods && effectivePeriods <= 0.9 * timing.DelayPeriods
            ? timing
            : timing with { DelayPeriods = Math.Min(1, 1.25 * effectivePeriods) };
    }
}
