using System.Globalization;
using Plugbuck.Benchmarks;

switch (args)
{
    case ["spice", string tool]:
        SpiceBenchmark.Run(Path.GetFullPath(tool));
        return 0;
    case ["scale", string tool]:
        ScaleBenchmark.Run(Path.GetFullPath(tool));
        return 0;
    case ["design"]:
        DesignBenchmark.Run();
        return 0;
    case ["certificate", string grids]:
        return CertificateCampaign.Run(int.Parse(grids, CultureInfo.InvariantCulture)) ? 0 : 1;
    case ["grid", string units]:
        Console.Write(Plugbuck.Tests.Support.RandomGrids.PaperLike(seed: 1, int.Parse(units, CultureInfo.InvariantCulture), seconds: 4));
        return 0;
    default:
        Console.Error.WriteLine("Usage: spice PATH_TO_PLUGBUCK | scale PATH_TO_PLUGBUCK | design | certificate GRIDS | grid UNITS");
        return 2;
}
