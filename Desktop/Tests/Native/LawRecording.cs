using System.Runtime.InteropServices;
using Plugbuck.Controller;
using Plugbuck.Hal;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Tests.Native;

/// <summary>Drives the C# cycle with seeded samples and commands, and writes both with its answers for Native/Tests/replay.c.</summary>
internal sealed class LawRecording(Stream stream, int seed)
{
    private const int Configure = -1;
    private const int Step = -2;
    private const int Watch = -3;
    private const int End = -4;
    private const int OneQ20 = 1 << 20;
    private const int Largest = Calibration.LargestValue;

    private readonly Random _random = new(seed);
    private readonly LawProbe _law = new();
    private int[] _settings = [];
    private int _dutySteps;

    /// <summary>How many cycles ended in each way, so that a test can tell that none is missing.</summary>
    internal Dictionary<string, int> Counts { get; } = [];

    /// <summary>Valid settings with up to a dozen values moved to, or between, the ends of their ranges.</summary>
    internal int[] Extreme(int[] board)
    {
        int[] settings = board;
        for (int change = 0; change < 12; change++)
        {
            int[] changed = [.. settings];
            int index = change == 0 ? Setting.PulseLimitMilliamps
                : change == 1 ? Setting.InputJumpCodes
                : Pick(_random.Next(Setting.CurrentGainQ20, Setting.PlausibilityMillivolts), _random.Next(196, 204));
            int size = Pick(0, 1, OneQ20 - 1, OneQ20, 16 * OneQ20, 1 << 30, int.MaxValue, _random.Next() >> _random.Next(31));
            changed[index] = index == Setting.InputJumpCodes ? Pick(size, Calibration.Codes) : Pick(size, size, -size);
            if (_random.Next(12) == 0)
            {
                Stretch(changed, _random.Next(Calibration.Bus));
            }

            SettingsRules.Seal(changed);
            settings = SettingsRules.FindOffender(changed) == SettingsRules.Valid ? changed : settings;
        }

        return settings;
    }

    internal void Run(int[] settings, int cycles)
    {
        (_settings, _dutySteps) = (settings, 0);
        _law.Configure(settings);
        Write(Configure, SettingsRules.WiringOf(settings).PwmSteps);
        stream.Write(MemoryMarshal.AsBytes(settings.AsSpan()));
        int[] usual =
        [
            CodeOf(Calibration.Current, settings[Setting.CurrentLimitMilliamps] / 2),
            CodeOf(Calibration.Voltage, settings[Setting.ReferenceMillivolts]),
            CodeOf(Calibration.Input, (settings[Setting.InputMinMillivolts] + settings[Setting.InputMaxMillivolts]) / 2),
        ];
        int[] codes = [.. usual];
        SetInput(usual[Calibration.Input]);
        Apply(KernelCommand.SetCurrentLimits, settings[Setting.CurrentLimitMilliamps], settings[Setting.ReverseLimitMilliamps]);
        Apply(KernelCommand.Regulate, settings[Setting.ReferenceMillivolts], settings[Setting.ReferenceMillivolts]);
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            // Each sensor jumps now and then, anywhere or to a rail, and drifts back.
            for (int channel = 0; channel < codes.Length; channel++)
            {
                int drifted = codes[channel] + ((usual[channel] - codes[channel]) / 12) + _random.Next(-4, 5);
                int code = _random.Next(150) != 0 ? drifted : Pick(_random.Next(4096), _random.Next(4096), _random.Next(-20, 20) & 4095);
                codes[channel] = Math.Clamp(code, 0, Calibration.Codes - 1);
            }

            RunCycle(codes);
            if (_random.Next(20) == 0)
            {
                Command(codes[Calibration.Input]);
            }
        }
    }

    internal void Finish() => Write(End);

    /// <summary>Spreads a sensor over the whole range that the firmware accepts.</summary>
    private static void Stretch(int[] settings, int channel)
    {
        for (int knot = 0; knot < Calibration.KnotsPerChannel; knot++)
        {
            settings[Calibration.FirstKnot(channel) + knot] = (knot - 16) * (Largest / 16);
        }
    }

    private int Pick(params ReadOnlySpan<int> values) => values[_random.Next(values.Length)];

    private int CodeOf(int channel, int value) =>
        Enumerable.Range(0, Calibration.Codes).FirstOrDefault(code => Calibration.Convert(_settings, channel, code) >= value);

    private void RunCycle(int[] codes)
    {
        int excursionMicroseconds = _law.ExcursionMicroseconds;
        _dutySteps = _law.Step(codes[0], codes[1], codes[2]);
        Write(Step, codes[0], codes[1], codes[2]);
        string ending = _dutySteps < 0 ? "trip"
            : _law.ExcursionMicroseconds != excursionMicroseconds ? "ride-through"
            : _law.Limiting != 0 ? _law.Limiting > 0 ? "forward limit" : "reverse limit"
            : _dutySteps == _settings[Setting.MaxDutySteps] ? "greatest duty"
            : _dutySteps == _settings[Setting.MinDutySteps] ? "least duty"
            : "regulating";
        CollectionsMarshal.GetValueRefOrAddDefault(Counts, ending, out _)++;
        _dutySteps = Math.Max(0, _dutySteps);
    }

    private void Command(int inputCode)
    {
        int limit = _settings[Setting.CurrentLimitMilliamps];
        int reference = _settings[Setting.ReferenceMillivolts];
        int millivolts = Pick(reference, reference, reference + _random.Next(-50, 50), _random.Next(reference), _random.Next(Largest));
        switch (_random.Next(40))
        {
            case 0:
                Apply(KernelCommand.Follow);
                break;
            case 1:
                Apply(KernelCommand.ClearIntegral);
                break;
            case 2 when _random.Next(10) == 0:
                Apply(KernelCommand.SetCurrentZero, _random.Next(-limit, limit) / Pick(1, 20));
                break;
            case 3:
                _law.Watch();
                _dutySteps = 0;
                Write(Watch);
                break;
            case 4:
                int greatest = _settings[Setting.MaxDutySteps];
                Apply(KernelCommand.SetDutyCeiling, Pick(greatest, _random.Next(_settings[Setting.MinDutySteps], greatest)));
                break;
            case < 12:
                Apply(KernelCommand.Regulate, millivolts, Pick(millivolts, reference), _random.Next(-limit, limit));
                break;
            case < 18:
                Apply(KernelCommand.MoveReference, millivolts);
                break;
            case < 26:
                (int forward, int reverse) = (Pick(limit, limit, _random.Next(limit)), Pick(limit, 0, _random.Next(limit)));
                Apply(KernelCommand.SetCurrentLimits, forward, reverse, _random.Next(-500, 500), Pick(0, _random.Next(limit)));
                break;
            case < 32:
                Apply(KernelCommand.AllowExcursions, _law.ExcursionMicroseconds + Pick(0, 2000, 100_000, 2_000_000));
                break;
            default:
                SetInput(inputCode);
                break;
        }
    }

    private void SetInput(int code) => Apply(
        KernelCommand.SetInput,
        Math.Max(_settings[Setting.InputMinMillivolts], Calibration.Convert(_settings, Calibration.Input, code)),
        code,
        _settings[Setting.ReferenceMillivolts]);

    private void Apply(KernelCommand command, int first = 0, int second = 0, int third = 0, int fourth = 0)
    {
        _law.Apply(command, first, second, third, fourth);
        Write((int)command, first, second, third, fourth);
    }

    private void Write(int kind, int first = 0, int second = 0, int third = 0, int fourth = 0)
    {
        (int low, int high) = ((int)_law.IntegralQ20, (int)(_law.IntegralQ20 >> 32));
        ReadOnlySpan<int> record = [kind, first, second, third, fourth, _dutySteps, _law.Limiting, _law.ExcursionMicroseconds, low, high];
        stream.Write(MemoryMarshal.AsBytes(record));
    }
}
