using static System.FormattableString;

namespace Ng911.Location;

/// <summary>Degrees clockwise from north and, where known, degrees above the horizon (RFC 5962 §3.1).</summary>
public readonly record struct Direction(double Bearing, double? Elevation = null)
{
    public override string ToString() => Invariant($"{((Math.Round(Bearing) % 360) + 360) % 360:0}°");
}

/// <summary>RFC 5962: speed in metres a second, the direction of travel, and the direction faced.</summary>
public sealed record Motion(double? Speed = null, Direction? Heading = null, Direction? Orientation = null)
{
    public override string ToString() => OneLine.Join(
        ", ",
        Speed is { } speed ? Invariant($"moving at {speed:0.#} m/s") : null,
        Heading is { } heading ? $"heading {heading}" : null,
        Orientation is { } orientation ? $"facing {orientation}" : null) ?? "";
}
