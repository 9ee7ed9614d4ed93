namespace Plugbuck.Design;

/// <summary>What a check concludes.</summary>
public enum Verdict
{
    /// <summary>Every unit is certified for any grid of certified units.</summary>
    Certified,

    /// <summary>Some unit is not certified, but the eigenvalues of this grid are stable.</summary>
    StableInThisGridOnly,

    /// <summary>An eigenvalue of this grid is unstable.</summary>
    Unstable,

    /// <summary>Some unit is not certified, and the grid's eigenvalues were skipped.</summary>
    NotCertified,
}
