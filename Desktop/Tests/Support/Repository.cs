namespace Plugbuck.Tests.Support;

internal static class Repository
{
    internal static string Root { get; } = FindRoot(new(AppContext.BaseDirectory));

    internal static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Firmware.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
