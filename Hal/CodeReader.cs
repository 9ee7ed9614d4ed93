namespace Plugbuck.Hal;

/// <summary>Converts one ADC channel, and returns its 12-bit code.</summary>
public delegate int CodeReader();
