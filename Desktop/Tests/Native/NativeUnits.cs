using Plugbuck.Scenarios.Model;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Native;

internal static class NativeUnits
{
    internal static IEnumerable<string> ShippedBoards =>
        Directory.GetFiles(Repository.PathOf("boards"), "*.toml").Select(path => Path.GetFileNameWithoutExtension(path)).Order();

    internal static Unit Board(string name, Engine engine = Engine.Native) => Grids.Board(name).On(engine);
}
