using NetTopologySuite.Geometries;
using Ng911.Location;

namespace Ng911.Lost.Boundaries;

/// <summary>The area for which a boundary is the answer: its own, minus that of the boundaries ranked above it.</summary>
internal sealed class Territory
{
    private readonly Lazy<Geometry> _ground;
    private readonly Lazy<Region[]> _regions;

    public Territory(Boundary boundary, int rank, Func<Territory, IEnumerable<Boundary>> rankedAbove)
    {
        (Boundary, Rank) = (boundary, rank);
        _ground = new(() => rankedAbove(this).Select(other => other.Area).Aggregate(boundary.Area, Outline.Without));
        _regions = new(() => [.. Region.Divide(Ground)]);
    }

    public Boundary Boundary { get; }

    public int Rank { get; }

    public Geometry Ground => _ground.Value;

    /// <summary>The territory in pieces that can be handed to clients; cut when first needed.</summary>
    public IReadOnlyList<Region> Regions => _regions.Value;

    public IEnumerable<Region> RegionsTouching(Geometry footprint) => Regions.Where(region => region.Touches(footprint));

    /// <summary>In square metres.</summary>
    public double Overlap(Geometry footprint) => RegionsTouching(footprint).Sum(region => region.Overlap(footprint));

    /// <summary>The region that holds a location in this territory, or most of it.</summary>
    public Region? RegionFor(Geometry footprint) => (Regions.Count == 1 ? Regions : [.. RegionsTouching(footprint)]) switch
    {
        [var only] => only,
        var several => several.MaxBy(region => region.Overlap(footprint)),
    };
}
