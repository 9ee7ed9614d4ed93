using System.Text.Json.Nodes;
using Plugbuck.Bench;
using Plugbuck.Bench.Station;
using Plugbuck.Cli.Output;
using Plugbuck.Cli.Reports;
using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;

namespace Plugbuck.Cli.Panel;

/// <summary>One unit, as the UnitState of Browser/panel.d.ts.</summary>
internal static class UnitState
{
    private const double NearLimitShare = 0.05;

    internal static JsonObject ToJson(WatchedUnit unit, int key, string name, BenchStation station)
    {
        (UnitReading? reading, UnitDetails? details) = (unit.Reading, unit.Details);
        return new()
        {
            ["address"] = unit.Address,
            ["name"] = name,
            ["colour"] = Palette.Of(key),
            ["problem"] = unit.Problem,
            ["stop_owed"] = station.Stopper.Owes(unit),
            ["live_until_s"] = Json.Number(station.Link.Seconds + unit.SecondsLeftLive),
            ["near_limit"] = reading is not null && details is not null && IsNearLimit(reading.Status, details),
            ["reading"] = reading is null ? null : ToJson(reading),
            ["details"] = details is { IsConfigured: true } ? ToJson(details, key) : null,
            ["trip"] = reading is null ? null : TripOf(reading.Status, details?.Explain(reading.Status) == true ? details.Status : null),
        };
    }

    /// <summary>Judged by the current, since the chip's own word on it lies outside the poll.</summary>
    private static bool IsNearLimit(ConverterStatus polled, UnitDetails details)
    {
        UnitLevels levels = UnitLevels.Of(details.Settings, details.Status);
        double nearAmperes = NearLimitShare * details.Settings[Setting.CurrentLimitMilliamps] / 1e3;
        return polled.State == ConverterState.Running
            && !polled.IsSourceLimited
            && (polled.Amperes > levels.ForwardAmperes - nearAmperes
                || (levels.ReverseAmperes > nearAmperes && polled.Amperes < nearAmperes - levels.ReverseAmperes));
    }

    private static JsonObject ToJson(UnitReading reading) => new()
    {
        ["time_s"] = Math.Round(reading.Seconds, 3),
        ["state"] = Text.Hyphenated(reading.Status.State),
        ["certified"] = reading.Status.Has(InputRegister.CertifiedFlag),
        ["voltage_V"] = reading.Status.Volts,
        ["current_A"] = reading.Status.Amperes,
        ["input_V"] = reading.Status.InputVolts,
        ["source"] = StatusSummary.SourceText(reading.Status),
        ["tracking"] = reading.Status.IsTracking,
    };

    private static JsonObject ToJson(UnitDetails details, int key)
    {
        (ConverterStatus status, int[] settings, _) = details;
        UnitLevels levels = UnitLevels.Of(settings, status);
        return new()
        {
            ["engine"] = SettingsRules.IsNative(settings) ? "native" : "managed",
            ["rate_Hz"] = Json.Number(1 / status.PeriodSeconds),
            ["calibrated"] = Json.Array(StatusSummary.CalibratedSensors(status), sensor => sensor),
            ["temperature_C"] = status.Celsius,
            ["nominal_V"] = settings[Setting.NominalMillivolts] / 1e3,
            ["reference_V"] = status.ReferenceVolts,
            ["current_limit_A"] = levels.ForwardAmperes,
            ["reverse_limit_A"] = levels.ReverseAmperes,
            ["stored_limit_A"] = settings[Setting.CurrentLimitMilliamps] / 1e3,
            ["voltage_levels"] = Json.Array(levels.OfVoltage(key), ChartJson.ToJson),
            ["current_levels"] = Json.Array(levels.OfCurrent(key), ChartJson.ToJson),
        };
    }

    /// <summary>Lines of text. The cause comes with the poll, and the rest once the whole status has been read.</summary>
    private static JsonArray? TripOf(ConverterStatus polled, ConverterStatus? whole)
    {
        if (polled.Fault == FaultCause.None)
        {
            return (FaultCause?)whole?.Newer(InputRegister.FirstFault) is { } earlier and not FaultCause.None
                ? new($"Earlier trip: {Text.Hyphenated(earlier)}", whole!.FaultReadings, "It restarted by itself.")
                : null;
        }

        FaultCause last = (FaultCause?)whole?.Newer(InputRegister.LastFault) ?? polled.Fault;
        string?[] lines =
        [
            $"Tripped: {Text.Hyphenated(polled.Fault)}",
            whole?.FaultReadings,
            whole?.RestartInSeconds is null ? null : "THE OUTPUT COMES BACK BY ITSELF; Stop cancels that.",
            last == polled.Fault || last == FaultCause.None ? null : $"The last retry ended by {Text.Hyphenated(last)}.",
            TripExplanation.Of(last == FaultCause.None ? polled.Fault : last).ToString(),
        ];
        return Json.Array(lines.OfType<string>(), line => line);
    }
}
