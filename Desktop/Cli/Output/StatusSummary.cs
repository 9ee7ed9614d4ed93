using System.Text.Json.Nodes;
using Plugbuck.Bench;
using Plugbuck.Bench.Procedures;
using Plugbuck.Controller;
using Plugbuck.Design;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios;

namespace Plugbuck.Cli.Output;

/// <summary>A converter's status as rows and as JSON.</summary>
internal static class StatusSummary
{
    internal static IEnumerable<string[]> Rows(ConverterStatus status)
    {
        yield return ["State", Text.Hyphenated(status.State)];
        if (status.State == ConverterState.Unconfigured)
        {
            if (status.Single(InputRegister.Refusal) != SettingsRefusal.Accepted)
            {
                yield return ["Settings refused", ConverterClient.WhyRefused(status)];
            }

            yield return ["Next", "plugbuck configure BOARD"];
            yield break;
        }

        yield return ["Fault", status.Fault == FaultCause.None ? "none" : status.FaultText];
        foreach (string[] row in TripRows(status))
        {
            yield return row;
        }

        yield return ["Reference", Text.Of($"{status.ReferenceVolts:0.000} V")];
        yield return ["Output", Text.Of($"{status.Volts:0.000} V, {status.Amperes:0.000} A")];
        yield return ["Input", Text.Of($"{status.InputVolts:0.00} V")];
        if (SourceText(status) is { } source)
        {
            yield return ["Source", source];
        }

        if (status.IsWhole)
        {
            (double forward, double reverse) = (
                status.Milli(InputRegister.ForwardLimitMilliamps),
                status.Milli(InputRegister.ReverseLimitMilliamps));
            string acting = status.Pair(InputRegister.Limiting) == 0 || status.IsSourceLimited ? "" : "; at a limit now";
            yield return ["Limits", Text.Of($"{forward:0.###} A forward, {reverse:0.###} A reverse{acting}")];
            yield return ["Ride-throughs", Text.Of($"{status.Pair(InputRegister.RideThroughs)}")];
        }

        if (status.Celsius is { } celsius)
        {
            yield return ["Temperature", Text.Of($"{celsius:0.0} C")];
        }

        if (status.CalibratedChannels is { } channels)
        {
            yield return ["Calibrated", channels != 0 ? string.Join(", ", CalibratedSensors(status)) : "no; run 'plugbuck calibrate'"];
        }

        yield return ["Bridge", status.Has(InputRegister.SwitchingFlag) ? Text.Of($"duty {status.Duty:0.000}") : "both switches open"];
        yield return
        [
            "Gains",
            Text.Of($"{(status.Has(InputRegister.CertifiedFlag) ? "certified" : "NOT certified")}, {1 / status.PeriodSeconds:0.#} Hz"),
        ];
        yield return
        [
            "Worst times",
            Text.Of($"cycle {status.Pair(InputRegister.CycleMicroseconds)} us, slice {status.Pair(InputRegister.SliceMicroseconds)} us, ")
                + Text.Of(
                    $"delay {status.Pair(InputRegister.DelayMicroseconds)} us, jitter {status.Pair(InputRegister.JitterMicroseconds)} us"),
        ];
        yield return ["Overruns", Text.Of($"{status.Pair(InputRegister.Overruns)}")];
        if (ChipEngines.Of(status).Length > 1)
        {
            yield return ["Engines", "managed and native in this image"];
        }
    }

    internal static JsonObject ToJson(ConverterStatus status) => new()
    {
        ["state"] = Text.Hyphenated(status.State),
        ["fault"] = Text.Hyphenated(status.Fault),
        ["switching"] = status.Has(InputRegister.SwitchingFlag),
        ["contactor_closed"] = status.Has(InputRegister.ContactorFlag),
        ["certified"] = status.Has(InputRegister.CertifiedFlag),
        ["engines"] = status.IsWhole ? Json.Array(ChipEngines.Of(status), engine => Text.Hyphenated(engine)) : null,
        ["reference_V"] = status.ReferenceVolts,
        ["voltage_V"] = status.Volts,
        ["current_A"] = status.Amperes,
        ["input_V"] = status.InputVolts,
        ["duty"] = Json.Number(status.Duty),
        ["at_fault"] = status.Fault == FaultCause.None ? null : new JsonObject
        {
            ["voltage_V"] = status.Milli(InputRegister.FaultMillivolts),
            ["current_A"] = status.Milli(InputRegister.FaultMilliamps),
            ["input_V"] = status.Milli(InputRegister.FaultInputMillivolts),
        },
        ["timing"] = TimingToJson(status),
        ["calibrated"] = CalibratedSensors(status).Length > 0,
        ["calibrated_sensors"] = Json.Array(CalibratedSensors(status), name => name),
        ["explanation"] = status.Fault == FaultCause.None ? null : TripExplanation.Of(status.Fault).ToString(),
        ["ride_throughs"] = status.Newer(InputRegister.RideThroughs),
        ["restarts"] = status.Newer(InputRegister.Restarts),
        ["restart_in_s"] = status.RestartInSeconds,
        ["first_fault"] = NameOf(status.Newer(InputRegister.FirstFault)),
        ["last_fault"] = NameOf(status.Newer(InputRegister.LastFault)),
        ["current_limit_A"] = status.Newer(InputRegister.ForwardLimitMilliamps) / 1e3,
        ["reverse_current_limit_A"] = status.Newer(InputRegister.ReverseLimitMilliamps) / 1e3,
        ["temperature_C"] = status.Celsius,
        ["source_limited"] = status.IsSourceLimited,
        ["tracking"] = status.IsTracking,
    };

    /// <summary>What the source does to the unit; null while it has enough.</summary>
    internal static string? SourceText(ConverterStatus status) =>
        !status.IsSourceLimited ? null
        : !status.Has(InputRegister.SwitchingFlag) ? "limits the unit, which has paused until there is power again"
        : status.IsTracking ? "limits the unit, which is tracking its greatest power"
        : "limits the unit, which draws less to keep its input at the floor";

    internal static JsonObject TimingToJson(ConverterStatus status) => new()
    {
        ["period_us"] = status.Pair(InputRegister.PeriodMicroseconds),
        ["cycle_us"] = status.Pair(InputRegister.CycleMicroseconds),
        ["slice_us"] = status.Pair(InputRegister.SliceMicroseconds),
        ["delay_us"] = status.Pair(InputRegister.DelayMicroseconds),
        ["jitter_us"] = status.Pair(InputRegister.JitterMicroseconds),
        ["overruns"] = status.Pair(InputRegister.Overruns),
    };

    private static string? NameOf(int? cause) => cause is null ? null : Text.Hyphenated((FaultCause)cause);

    internal static string[] CalibratedSensors(ConverterStatus status) =>
        [.. ((string[])["current", "voltage", "input", "bus"]).Where((_, channel) => ((status.CalibratedChannels >> channel) & 1) == 1)];

    private static IEnumerable<string[]> TripRows(ConverterStatus status)
    {
        FaultCause first = (FaultCause?)status.Newer(InputRegister.FirstFault) ?? status.Fault;
        FaultCause last = (FaultCause?)status.Newer(InputRegister.LastFault) ?? status.Fault;
        if (status.Fault == FaultCause.None)
        {
            return first == FaultCause.None
                ? []
                :
                [
                    ["Earlier trip", $"{Text.Hyphenated(first)}, {status.FaultReadings}; it restarted by itself"],
                ];
        }

        int retries = status.Newer(InputRegister.Restarts) ?? 0;
        TripExplanation why = TripExplanation.Of(last);
        string next = status.RestartInSeconds switch
        {
            null => "none will come; it stays off until 'plugbuck start --clear-fault'",
            0 => "THE OUTPUT COMES BACK BY ITSELF once the input and the temperature allow; 'plugbuck stop' cancels that",
            { } seconds => Text.Of($"THE OUTPUT COMES BACK BY ITSELF in {seconds:0.0} s; 'plugbuck stop' cancels that"),
        };
        return
        [
            .. retries > 0 ? [["Last retry", Text.Of($"number {retries}, ended by {Text.Hyphenated(last)}")]] : Array.Empty<string[]>(),
            .. retries == 0 && last != first ? [["Then", $"{Text.Hyphenated(last)}, which cancelled the retry"]] : Array.Empty<string[]>(),
            ["Seen", why.Seen],
            ["Likely", why.Likely],
            ["Check", why.Check],
            ["Retry", next],
        ];
    }
}
