using System.Text.Json.Nodes;
using Plugbuck.Bench;
using Plugbuck.Controller;
using Plugbuck.Controller.Modbus;
using Plugbuck.Design;

namespace Plugbuck.Cli.Output;

/// <summary>A converter's status as rows and as JSON.</summary>
internal static class StatusSummary
{
    internal static IEnumerable<string[]> Rows(ConverterStatus status)
    {
        yield return ["State", Text.Hyphenated(status.State)];
        if (status.State == ConverterState.Unconfigured)
        {
            yield return ["Next", "plugbuck configure BOARD"];
            yield break;
        }

        yield return ["Fault", status.Fault == FaultCause.None ? "none" : status.FaultText];
        yield return ["Reference", Text.Of($"{status.ReferenceVolts:0.000} V")];
        yield return ["Output", Text.Of($"{status.Volts:0.000} V, {status.Amperes:0.000} A")];
        yield return ["Input", Text.Of($"{status.InputVolts:0.00} V")];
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
    }

    internal static JsonObject ToJson(ConverterStatus status) => new()
    {
        ["state"] = Text.Hyphenated(status.State),
        ["fault"] = Text.Hyphenated(status.Fault),
        ["switching"] = status.Has(InputRegister.SwitchingFlag),
        ["contactor_closed"] = status.Has(InputRegister.ContactorFlag),
        ["certified"] = status.Has(InputRegister.CertifiedFlag),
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
    };

    internal static JsonObject TimingToJson(ConverterStatus status) => new()
    {
        ["period_us"] = status.Pair(InputRegister.PeriodMicroseconds),
        ["cycle_us"] = status.Pair(InputRegister.CycleMicroseconds),
        ["slice_us"] = status.Pair(InputRegister.SliceMicroseconds),
        ["delay_us"] = status.Pair(InputRegister.DelayMicroseconds),
        ["jitter_us"] = status.Pair(InputRegister.JitterMicroseconds),
        ["overruns"] = status.Pair(InputRegister.Overruns),
    };
}
