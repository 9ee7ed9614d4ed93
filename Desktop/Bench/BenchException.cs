namespace Plugbuck.Bench;

/// <summary>A bench command cannot go on. The message says what to do.</summary>
/// <param name="message">For the user.</param>
/// <param name="unreachable">True if no converter of ours was reached; false if one was, and the answer is no.</param>
internal sealed class BenchException(string message, bool unreachable = false) : Exception(message)
{
    internal bool Unreachable => unreachable;
}
