using System.Collections.Concurrent;
using Plugbuck.Bench.Emulation;
using Plugbuck.Bench.Link;
using Plugbuck.Design;

namespace Plugbuck.Tests.Support;

/// <summary>An emulated bus whose requests a test can see, hold up and drop. Its converters' time passes only with requests.</summary>
internal sealed class TappedBus(Scenario scenario) : RealTimeLink("tapped bus", CancellationToken.None)
{
    private readonly SimulatedBusLink _link = new(Emulator.Build(scenario, file: null, blank: false));

    internal ConcurrentQueue<(int Unit, byte[] Request)> Requests { get; } = [];

    /// <summary>Runs while a request has the bus. False drops the request.</summary>
    internal Func<int, bool> Passes { get; set; } = _ => true;

    public override byte[]? Exchange(int unit, byte[] request)
    {
        Requests.Enqueue((unit, request));
        return Passes(unit) ? _link.Exchange(unit, request) : null;
    }

    public override void Dispose() => _link.Dispose();
}
