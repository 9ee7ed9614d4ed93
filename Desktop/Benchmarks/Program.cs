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
    default:
        Console.Error.WriteLine("Usage: spice PATH_TO_PLUGBUCK | scale PATH_TO_PLUGBUCK | design | certificate GRIDS");
        return 2;
}
