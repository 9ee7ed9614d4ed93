namespace Plugbuck.Controller.Tests.Support;

/// <summary>The Park-Miller generator, so that the chip and the desktop draw the same numbers.</summary>
internal sealed class SeededNumbers
{
    private long _state;

    internal SeededNumbers(int seed) => _state = seed;

    internal int Between(int least, int greatest)
    {
        _state = _state * 48_271 % int.MaxValue;
        return (int)(least + (_state % ((long)greatest - least + 1)));
    }
}
