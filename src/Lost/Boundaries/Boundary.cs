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

    /// <summary>Stored with the boundary, so that PostGIS and every instance rank by the same figure.</summary>
    public long SquareMetres { get; init; } = (long)Math.Round(TrueArea.Of(area));

    public required string Id { get; init; }

    /// <summary>In lower case.</summary>
    public required string Service { get; init; }

    /// <summary>The service, with one name for all those of the PSAP layer.</summary>
    public string Group => ServiceTree.GroupOf(Service);

    public required string Uri { get; init; }

    public string? DisplayName { get; init; }

    public string? ServiceNumber { get; init; }

    public DateTimeOffset LastUpdated { get; init; }

    public Period Period { get; init; } = Period.Always;

    /// <summary>Where it is in the store, if it was read from there.</summary>
    public (long Version, long Ordinal) Row { get; init; }

    /// <summary>What to call it in a report.</summary>
    public string Name { get => field ?? DisplayName ?? Id; init; }

    /// <summary>Equal for boundaries that are parts of one area.</summary>
    public (string Service, string Uri) Destination => (Group, Uri);

    /// <summary>The LoST server that answers for this area; null if we do.</summary>
    public string? Delegate => Uri.StartsWith("lost:", StringComparison.OrdinalIgnoreCase) ? Uri[5..] : null;

    /// <summary>The same boundary, with the same rank, over a smaller area or for a shorter time.</summary>
    public Boundary Within(Geometry part, Period period) => new(part)
    {
        SquareMetres = SquareMetres,
        Id = Id,
        Service = Service,
        Uri = Uri,
        DisplayName = DisplayName,
        ServiceNumber = ServiceNumber,
        LastUpdated = LastUpdated,
        Period = period,
    };

    /// <summary>A point on the border counts.</summary>
    public bool Covers(Coordinate point) => _locator.Value.Locate(point) != NetTopologySuite.Geometries.Location.Exterior;
}
