namespace Plugbuck.Design;

/// <summary>Where a unit's gains come from.</summary>
public enum GainSource
{
    /// <summary>Designed for the unit's rate.</summary>
    Auto,

    /// <summary>The paper's law, with r1 and kI from the file.</summary>
    Given,
}
