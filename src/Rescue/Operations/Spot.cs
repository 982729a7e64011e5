using Ng911.Location;

namespace Ng911.Rescue.Operations;

/// <summary>A place on the ground, in WGS 84 degrees.</summary>
internal sealed record Spot(double Latitude, double Longitude)
{
    public static Spot? Of(Position? position) => position is { } known ? new(known.Latitude, known.Longitude) : null;

    public Position ToPosition() => new(Latitude, Longitude);

    /// <summary>A receiver with no fix says 0, 0.</summary>
    public bool IsFix() => ToPosition().IsValid && this is not (0, 0);

    public double MetresTo(Spot other) => ToPosition().MetresTo(other.ToPosition());

    public override string ToString() => ToPosition().ToString();
}
