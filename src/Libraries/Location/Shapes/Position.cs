namespace Ng911.Location;

/// <summary>A WGS 84 position: degrees north, degrees east, and metres above the ellipsoid (not above the sea).</summary>
public readonly record struct Position(double Latitude, double Longitude, double? Altitude = null)
{
    public bool IsValid => Math.Abs(Latitude) <= 90 && Math.Abs(Longitude) <= 180 && double.IsFinite(Altitude ?? 0);

    /// <summary>The distance along the ellipsoid; altitude plays no part.</summary>
    public double MetresTo(Position other) => Wgs84.Distance(this, other);

    public override string ToString() => FormattableString.Invariant($"{Latitude:0.00000}, {Longitude:0.00000}");

    internal Position Flat => this with { Altitude = null };
}
