using Microsoft.AspNetCore.Http;
using Plugbuck.Bench;
using Plugbuck.Bench.Procedures;
using Plugbuck.Bench.Station;
using Plugbuck.Cli.Output;
using Plugbuck.Cli.Reports;
using Plugbuck.Design;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Protocol.Supervision;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Files;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Cli.Panel;

/// <summary>Checks what a POST asks for, and hands it to the station.</summary>
internal sealed class PanelActions(BenchStation station, PanelNames names, Recordings recordings, SharingOptions? sharing)
{
    private const double LeastLoadOhms = 1e-3;

    internal void Do(string action, RequestBody body)
    {
        (string[] Keys, Action Act) chosen = action switch
        {
            "stop-all" => ([], station.StopAll),
            "start" => (["unit"], () => station.Start(UnitOf(body))),
            "stop" => (["unit"], () => station.Stop(UnitOf(body))),
            "clear" => (["unit"], () => station.Clear(UnitOf(body))),
            "reference" => (["unit", "reference_V"], () => SetReference(UnitOf(body), body)),
            "limits" => (["unit", "current_limit_A", "reverse_limit_A"], () => SetLimits(UnitOf(body), body)),
            "capture" => (["unit", "trigger", "level", "pre_cycles"], () => Record(UnitOf(body), body)),
            "step-test" => (["unit", "step_V", "alone"], () => TestStep(UnitOf(body), body)),
            "cancel" => (["job"], () => Cancel(body.Integer("job", 1, int.MaxValue))),
            "sharing" => (["on"], () => station.Share(body.Flag("on") ? sharing ?? new() : null)),
            "search" => (["on"], () => station.Watch.Search(body.Flag("on"))),
            "load" => (["node", "R_ohm", "I_A", "P_W"], () => SetLoad(body)),
            "plug" => (["node", "on"], () => Plug(body)),
            "sun" => (["unit", "sun_percent"], () => SetSun(UnitOf(body), body)),
            _ => throw new RefusalException(StatusCodes.Status404NotFound, "the panel has no such action"),
        };
        body.Allow(chosen.Keys);
        chosen.Act();
    }

    private static int[] SettingsOf(WatchedUnit unit) => unit.Details switch
    {
        { IsConfigured: true } details => details.Settings,
        null => throw new BenchException("its settings have not been read yet"),
        _ => throw new BenchException("it has no settings; run 'plugbuck configure BOARD' first"),
    };

    private WatchedUnit UnitOf(RequestBody body)
    {
        int address = body.Integer("unit", 1, BusWatch.HighestAddress);
        return Array.Find(station.Watch.Units, unit => unit.Address == address)
            ?? throw new InputException(Text.Of($"no unit has been found at address {address}"));
    }

    private (int Index, string Name) NodeOf(RequestBody body)
    {
        Bench.Emulation.PlantNode[] plant = station.Watch.Plant;
        int index = plant.Length > 0 ? body.Integer("node", 0, plant.Length - 1) : throw new BenchException("this needs the emulator");
        return (index, names.OfNode(plant[index]));
    }

    private BenchSubject SubjectOf(ConverterClient converter, int[] settings) =>
        BenchSubject.Of(converter, settings, names.OfUnit(converter.Modbus.Unit), isEmulated: station.Watch.Plant.Length > 0);

    private void Cancel(int id) => station.Jobs.Cancel(job => job.Id == id);

    private void SetReference(WatchedUnit unit, RequestBody body)
    {
        int[] settings = SettingsOf(unit);
        (int lowest, int highest) = (SettingsRules.LowestReferenceMillivolts(settings), SettingsRules.HighestReferenceMillivolts(settings));
        station.SetReference(unit, body.Number("reference_V", lowest / 1e3, highest / 1e3));
    }

    private void SetLimits(WatchedUnit unit, RequestBody body)
    {
        double? forward = body.OptionalNumber("current_limit_A", 0, SettingsOf(unit)[Setting.CurrentLimitMilliamps] / 1e3);
        double? reverse = body.OptionalNumber("reverse_limit_A", 0, SettingsOf(unit)[Setting.ReverseLimitMilliamps] / 1e3);
        station.SetLimits(unit, (forward ?? reverse) is null ? throw new InputException("give a limit, or both") : forward, reverse);
    }

    private void Record(WatchedUnit unit, RequestBody body)
    {
        _ = SettingsOf(unit);
        ScopeTrigger? trigger = CaptureRequest.TriggerNamed(body.Choice("trigger", CaptureRequest.TriggerNames));
        CaptureRequest request = new(
            trigger,
            body.OptionalNumber("level", -2000, 2000, unit: trigger >= ScopeTrigger.CurrentAbove ? "A" : "V")
                ?? (trigger >= ScopeTrigger.VoltageAbove ? throw new InputException("this trigger needs a level") : 0),
            body.Integer("pre_cycles", 0, InputRegister.ScopeCycles - 1, CaptureRequest.UsualPreTriggerCycles),
            TimeoutSeconds: 0);
        station.Record(unit, request, (converter, settings, capture) =>
        {
            BenchSubject subject = SubjectOf(converter, settings);
            recordings.Add(
                $"{(trigger is null ? "Recording" : "Capture")} of {names.OfUnit(unit.Address)}",
                () => BenchReports.Of(capture, subject),
                () => CaptureCsv.Of(capture));
        });
    }

    private void TestStep(WatchedUnit unit, RequestBody body) =>
        station.TestStep(unit, body.OptionalNumber("step_V", 0, 200), body.Flag("alone", usual: false), (converter, test) =>
        {
            BenchSubject subject = SubjectOf(converter, converter.ReadMainSettings());
            recordings.Add($"Step test of {names.OfUnit(unit.Address)}", () => BenchReports.Of(test, StepTest.DefaultTolerance, subject));
        });

    private void SetLoad(RequestBody body)
    {
        (int node, string name) = NodeOf(body);
        ZipLoad load = new(
            1 / body.OptionalNumber("R_ohm", LeastLoadOhms, UnitReader.MostLoadOhms) ?? 0,
            body.OptionalNumber("I_A", -UnitReader.MostLoadAmperes, UnitReader.MostLoadAmperes) ?? 0,
            body.OptionalNumber("P_W", -UnitReader.MostLoadWatts, UnitReader.MostLoadWatts) ?? 0);
        station.ChangePlant($"Load step at {name}", plant => plant.SetLoad(node, load));
    }

    private void SetSun(WatchedUnit unit, RequestBody body)
    {
        if (!Array.Exists(station.Watch.Plant, node => node.Sun is not null && node.Number == unit.Address))
        {
            throw new BenchException("this needs an emulated unit with a source.panel");
        }

        double sun = body.Number("sun_percent", 0, 100 * SolarPanel.MostSun, unit: "%") / 100;
        station.ChangePlant($"Sun on {names.OfUnit(unit.Address)}", plant => plant.SetSun(unit.Address - 1, sun));
    }

    private void Plug(RequestBody body)
    {
        ((int node, string name), bool on) = (NodeOf(body), body.Flag("on"));
        station.ChangePlant($"{(on ? "Plug in" : "Unplug")} {name}", plant => plant.Plug(node, on));
    }
}
