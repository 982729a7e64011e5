using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;

namespace Ng911.Lost.Boundaries;

/// <summary>One feature of a service boundary layer: an area, and where calls from it go.</summary>
/// <param name="area">Valid polygons in longitude and latitude, cut at the antimeridian.</param>
internal sealed class Boundary(Geometry area)
{
    private readonly Lazy<IndexedPointInAreaLocator> _locator = new(() => new IndexedPointInAreaLocator(area));

    public Geometry Area => area;

    public Envelope Extent { get; } = area.EnvelopeInternal;

    public double SquareMetres { get; } = TrueArea.Of(area);

    public required string Id { get; init; }

    /// <summary>In lower case.</summary>
    public required string Service { get; init; }

    public required string Uri { get; init; }

    public string? DisplayName { get; init; }

    public string? ServiceNumber { get; init; }

    public DateTimeOffset LastUpdated { get; init; }

    public DateTimeOffset Effective { get; init; } = DateTimeOffset.MinValue;

    public DateTimeOffset Expire { get; init; } = DateTimeOffset.MaxValue;

    public bool IsInForce(DateTimeOffset time) => Effective <= time && time < Expire;

    /// <summary>A point on the border counts.</summary>
    public bool Covers(Coordinate point) => _locator.Value.Locate(point) != NetTopologySuite.Geometries.Location.Exterior;
}
