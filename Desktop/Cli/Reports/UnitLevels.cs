using Plugbuck.Bench;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Cli.Reports;

/// <summary>The levels at which a unit trips or limits, as lines for its plots.</summary>
internal sealed record UnitLevels(double OverVolts, double UnderVolts, double OverAmperes, double ForwardAmperes, double ReverseAmperes)
{
    internal static UnitLevels Of(Unit unit) => new(
        unit.Trips.OverVoltageVolts,
        unit.Trips.UnderVoltageVolts,
        unit.Trips.OverCurrentAmperes,
        unit.CurrentLimitAmperes,
        unit.ReverseLimitAmperes);

    /// <summary>With the limits in force, where the firmware tells them.</summary>
    internal static UnitLevels Of(int[] settings, ConverterStatus status) => new(
        settings[Setting.OverVoltageMillivolts] / 1e3,
        settings[Setting.UnderVoltageMillivolts] / 1e3,
        settings[Setting.OverCurrentMilliamps] / 1e3,
        (status.Newer(InputRegister.ForwardLimitMilliamps) ?? settings[Setting.CurrentLimitMilliamps]) / 1e3,
        (status.Newer(InputRegister.ReverseLimitMilliamps) ?? settings[Setting.ReverseLimitMilliamps]) / 1e3);

    internal static Level[] OfInput(Unit unit, int key) =>
    [
        new(unit.Trips.InputMaxVolts, "input-high trip", IsTrip: true, key),
        .. unit.InputFloorVolts > 0 ? [new(unit.InputFloorVolts, "input floor", IsTrip: false, key)] : Array.Empty<Level>(),
        new(unit.Trips.InputMinVolts, "input-low trip", IsTrip: true, key),
    ];

    internal Level[] OfVoltage(int? key = null) =>
        [new(OverVolts, "over-voltage trip", IsTrip: true, key), new(UnderVolts, "under-voltage trip", IsTrip: true, key)];

    internal Level[] OfCurrent(int? key = null) =>
    [
        new(OverAmperes, "over-current trip", IsTrip: true, key),
        new(ForwardAmperes, "current limit", IsTrip: false, key),
        new(-ReverseAmperes, "reverse limit", IsTrip: false, key),
        new(-OverAmperes, "reverse trip", IsTrip: true, key),
    ];
}
