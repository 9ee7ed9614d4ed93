namespace Plugbuck.Design;

/// <summary>No gains can serve a unit at its rate. The message says what it would need.</summary>
public sealed class DesignRefusedException : Exception
{
    internal DesignRefusedException(string message)
        : base(message)
    {
    }
}
