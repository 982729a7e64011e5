namespace Ng911.Location;

/// <summary>How the chance of finding the caller is spread over a shape (RFC 7459 §4.1).</summary>
public enum Distribution
{
    Unknown,
    Normal,
    Rectangular,
}

/// <summary>The chance that the caller is inside the shape (RFC 7459). A null percentage is one stated to be unknown.</summary>
public sealed record Confidence(double? Percent, Distribution Distribution = Distribution.Unknown);
