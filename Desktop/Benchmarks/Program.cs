using System.Globalization;
using Plugbuck.Benchmarks;
using Plugbuck.Tests.Safety.Rules;
using Plugbuck.Tests.Support;

switch (args)
{
    case ["spice", string tool]:
        SpiceBenchmark.Run(Path.GetFullPath(tool));
        return 0;
    case ["scale", string tool]:
        ScaleBenchmark.Run(Path.GetFullPath(tool));
        return 0;
    case ["panel", string tool, string chromium, string minutes]:
        await PanelBenchmark.RunAsync(Path.GetFullPath(tool), chromium, int.Parse(minutes, CultureInfo.InvariantCulture));
        return 0;
    case ["design"]:
        DesignBenchmark.Run();
        return 0;
    case ["dips"]:
        DipBenchmark.Run();
        return 0;
    case ["dips", string stages]:
        return DipBenchmark.RunRandom(int.Parse(stages, CultureInfo.InvariantCulture));
    case ["certificate", string grids]:
        return CertificateCampaign.Run(int.Parse(grids, CultureInfo.InvariantCulture)) ? 0 : 1;
    case ["stages", string stages, "1000" or "20000"]:
        return StageCampaign.Run(
            int.Parse(stages, CultureInfo.InvariantCulture),
            args[2] == "1000" ? StageTrial.At1Kilohertz : StageTrial.At20KilohertzUnfiltered);
    case ["stages", string stages, "native", "balanced" or "stiff"]:
        return StageCampaign.Run(int.Parse(stages, CultureInfo.InvariantCulture), StageTrial.Native with { Tuning = args[3] });
    case ["sources", string stages]:
        return SourceCampaign.Run(int.Parse(stages, CultureInfo.InvariantCulture));
    case ["source", string seed]:
        Console.Write(new SourcedStage(int.Parse(seed, CultureInfo.InvariantCulture)).Toml);
        return 0;
    case ["upsets", string sequences]:
        return UpsetCampaign.Run(int.Parse(sequences, CultureInfo.InvariantCulture));
    case ["rules", string sequences]:
        return SafetyCampaign.Run(int.Parse(sequences, CultureInfo.InvariantCulture));
    case ["rule", string seed]:
        Console.WriteLine(new RandomAbuse(int.Parse(seed, CultureInfo.InvariantCulture)).Story);
        return 0;
    case ["upset", string seed]:
        Console.Write(new UpsetGrid(int.Parse(seed, CultureInfo.InvariantCulture)).Toml);
        return 0;
    case ["grid", string units]:
        Console.Write(RandomGrids.PaperLike(seed: 1, int.Parse(units, CultureInfo.InvariantCulture), seconds: 4));
        return 0;
    default:
        Console.Error.WriteLine(
            "Usage: spice PATH_TO_PLUGBUCK | scale PATH_TO_PLUGBUCK | design | dips [STAGES]\n"
            + "       grid UNITS | upset SEED | rule SEED | source SEED\n"
            + "       certificate GRIDS | stages COUNT 1000|20000 | stages COUNT native balanced|stiff\n"
            + "       sources COUNT | upsets COUNT | rules COUNT\n"
            + "       panel PATH_TO_PLUGBUCK PATH_TO_CHROMIUM MINUTES");
        return 2;
}
