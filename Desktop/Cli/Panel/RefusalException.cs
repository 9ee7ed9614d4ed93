namespace Plugbuck.Cli.Panel;

/// <summary>A request that the panel will not serve, with its HTTP status.</summary>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    internal int Status => status;
}
