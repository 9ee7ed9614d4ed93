using System.Text.Json.Nodes;
using Plugbuck.Bench.Emulation;
using Plugbuck.Bench.Station;
using Plugbuck.Cli.Output;
using Plugbuck.Scenarios;

namespace Plugbuck.Cli.Panel;

/// <summary>All that the page shows, as the PanelState of Browser/panel.d.ts.</summary>
internal sealed class PanelState(BenchStation station, PanelNames names, Recordings recordings)
{
    internal JsonObject ToJson(long samplesSeen)
    {
        (List<Sample> samples, long count) = station.Watch.History.After(samplesSeen);
        double now = station.Link.Seconds;
        _ = samples.RemoveAll(sample => sample.Seconds < now - History.KeptSeconds);
        return new()
        {
            ["title"] = names.Title,
            ["port"] = station.Link.Name,
            ["link_problem"] = station.Link.Problem,
            ["time_s"] = Math.Round(now, 3),
            ["searched_address"] = station.Watch.SearchedAddress,
            ["sharing"] = station.IsSharing,
            ["units"] = Json.Array(
                station.Watch.Units.Index(),
                entry => UnitState.ToJson(entry.Item, entry.Index, names.OfUnit(entry.Item.Address), station)),
            ["plant"] = Json.Array(station.Watch.Plant, ToJson),
            ["jobs"] = Json.Array(station.Jobs.All, ToJson),
            ["recordings"] = Json.Array(recordings.All, ToJson),
            ["samples"] = Json.Array(samples, ToJson),
            ["sample_count"] = count,
        };
    }

    private static JsonNode ToJson(Sample sample) => new JsonArray(
        Math.Round(sample.Seconds, 3),
        sample.Address,
        Json.Number(sample.Volts),
        Json.Number(sample.Amperes),
        Json.Number(sample.InputVolts));

    private static JsonNode ToJson(Recording recording) =>
        new JsonObject { ["id"] = recording.Id, ["title"] = recording.Title, ["has_csv"] = recording.Csv is not null };

    private static JsonNode ToJson(Job job) => new JsonObject
    {
        ["id"] = job.Id,
        ["kind"] = Text.Hyphenated(job.Kind),
        ["unit"] = job.Address,
        ["title"] = job.Title,
        ["state"] = Text.Hyphenated(job.State),
        ["message"] = job.Message,
    };

    private JsonNode ToJson(PlantNode node) => new JsonObject
    {
        ["name"] = names.OfNode(node),
        ["unit"] = node.IsBus ? null : node.Number,
        ["connected"] = node.Connected,
        ["R_ohm"] = Json.Number(1 / node.Load.Siemens),
        ["I_A"] = node.Load.Amperes,
        ["P_W"] = node.Load.Watts,
        ["sun_percent"] = Json.Number(100 * node.Sun),
    };
}
