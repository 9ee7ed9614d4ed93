namespace Plugbuck.Design;

/// <summary>A file or an option is malformed or unphysical. The message names the file, the line and the cause.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message)
        : base(message)
    {
    }
}
