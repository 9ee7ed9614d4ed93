using System;
using Plugbuck.Controller.Configuration;
using Plugbuck.Hal;

namespace Plugbuck.Benchmark;

/// <summary>The yardstick: the cycle's work as one would first write it, with an object for each concept.</summary>
internal sealed class ObjectCycle
{
    private readonly IConverterBoard _board;
    private readonly CodeReader _readCurrent;
    private readonly CodeReader _readVoltage;
    private readonly Pacer _pacer;
    private readonly Sensor _current;
    private readonly Sensor _voltage;
    private readonly Law _law;
    private readonly Limiter _limiter;
    private readonly Modulator _modulator;
    private readonly Recorder _recorder = new();

    internal ObjectCycle(IConverterBoard board, int[] settings)
    {
        _board = board;
        _readCurrent = board.CurrentReader;
        _readVoltage = board.VoltageReader;
        _pacer = new Pacer(settings[Setting.PeriodMicroseconds]);
        _current = new Sensor(settings, Calibration.Current, settings[Setting.OverCurrentMilliamps]);
        _voltage = new Sensor(settings, Calibration.Voltage, settings[Setting.OverVoltageMillivolts]);
        _law = new Law(settings);
        _limiter = new Limiter(settings);
        _modulator = new Modulator(settings);
    }

    internal int DeadlineMicroseconds => _pacer.DeadlineMicroseconds;

    internal void Run(int nowMicroseconds)
    {
        _pacer.Begin(nowMicroseconds);
        int currentCode = _readCurrent();
        int voltageCode = _readVoltage();
        int milliamps = _current.Read(currentCode);
        int millivolts = _voltage.Read(voltageCode);
        long outputQ20 = _modulator.Clamp(_limiter.Clamp(_law.Propose(millivolts, milliamps), millivolts, milliamps));
        int dutySteps = _modulator.ToSteps(outputQ20);
        _pacer.DelayMicroseconds = _board.Drive(dutySteps) - nowMicroseconds;
        _law.Accept(outputQ20);
        _recorder.Add((voltageCode << 12) | currentCode, dutySteps);
    }

    private static long Between(long value, long least, long greatest) => value > greatest ? greatest : value < least ? least : value;

    private sealed class Pacer
    {
        private readonly int _periodMicroseconds;
        private int _jitterMicroseconds;

        internal Pacer(int periodMicroseconds) => _periodMicroseconds = periodMicroseconds;

        internal int DeadlineMicroseconds { get; private set; }

        internal int DelayMicroseconds { get; set; }

        internal void Begin(int nowMicroseconds)
        {
            int late = nowMicroseconds - DeadlineMicroseconds;
            DeadlineMicroseconds += _periodMicroseconds;
            _jitterMicroseconds = late > _jitterMicroseconds ? late : _jitterMicroseconds;
            if (late > _periodMicroseconds)
            {
                throw new InvalidOperationException("Stalled.");
            }
        }
    }

    private sealed class Sensor
    {
        private readonly int[] _settings;
        private readonly int _channel;
        private readonly int _trip;

        internal Sensor(int[] settings, int channel, int trip)
        {
            _settings = settings;
            _channel = channel;
            _trip = trip;
        }

        internal int Read(int code)
        {
            int value = Calibration.Convert(_settings, _channel, code);
            bool trips = code <= Calibration.LowRailCode || code >= Calibration.HighRailCode || value > _trip || value < -_trip;
            return trips ? throw new InvalidOperationException("Out of range.") : value;
        }
    }

    private sealed class Law
    {
        private readonly int[] _settings;
        private long _errorMillivolts;
        private long _feedbackQ20;
        private long _pastQ20;
        private long _sumQ20 = 50_000L << 20;

        internal Law(int[] settings) => _settings = settings;

        internal long Propose(long millivolts, long milliamps)
        {
            _errorMillivolts = _settings[Setting.ReferenceMillivolts] - ((_settings[Setting.DroopQ20] * milliamps) >> 20) - millivolts;
            _feedbackQ20 = _pastQ20 + (_settings[Setting.ErrorGainQ20] * _errorMillivolts)
                - (_settings[Setting.CurrentGainQ20] * milliamps);
            return _feedbackQ20 + _sumQ20 + (_settings[Setting.IntegralGainQ20] * _errorMillivolts);
        }

        internal void Accept(long outputQ20)
        {
            _sumQ20 = outputQ20 - _feedbackQ20;
            _pastQ20 = (_settings[Setting.PastErrorGainQ20] * _errorMillivolts)
                - (_settings[Setting.PastOutputGainQ20] * (outputQ20 >> 20));
        }
    }

    private sealed class Limiter
    {
        private readonly long _gainQ20;
        private readonly long _roomQ20;

        internal Limiter(int[] settings)
        {
            _gainQ20 = settings[Setting.LimiterGainQ20];
            _roomQ20 = (_gainQ20 + settings[Setting.ResistanceQ20]) * settings[Setting.CurrentLimitMilliamps];
        }

        internal long Clamp(long outputQ20, long millivolts, long milliamps)
        {
            long restQ20 = (millivolts << 20) - (_gainQ20 * milliamps);
            return Between(outputQ20, restQ20 - _roomQ20, restQ20 + _roomQ20);
        }
    }

    private sealed class Modulator
    {
        private readonly int[] _settings;
        private readonly long _stepQ20 = (100_000L << 20) / 2048;
        private long _carryQ20;

        internal Modulator(int[] settings) => _settings = settings;

        internal long Clamp(long outputQ20) =>
            Between(outputQ20, _stepQ20 * _settings[Setting.MinDutySteps], _stepQ20 * _settings[Setting.MaxDutySteps]);

        internal int ToSteps(long outputQ20)
        {
            long wantedQ20 = outputQ20 + _carryQ20;
            _carryQ20 = wantedQ20 % _stepQ20;
            return (int)(wantedQ20 / _stepQ20);
        }
    }

    private sealed class Recorder
    {
        private readonly long[] _ring = new long[1024];
        private int _newest;

        internal void Add(long codes, int dutySteps) => _ring[_newest = (_newest + 1) % _ring.Length] = (codes << 16) + dutySteps;
    }
}
