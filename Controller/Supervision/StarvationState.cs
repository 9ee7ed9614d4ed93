namespace Plugbuck.Controller.Supervision;

internal enum StarvationState
{
    Fed,

    /// <summary>Both switches are open, so that even a feeble source can lift the input.</summary>
    Paused,

    /// <summary>The floor has given way to a small current, which empties the input if the source is gone.</summary>
    Trickling,
}
