using NetTopologySuite.Geometries;
using Ng911.Location;

namespace Ng911.Lost.Civic;

/// <summary>
/// Every place where an address could be, by one kind of record. It maps only if all of them map to the same URI.
/// </summary>
internal sealed record CivicMatch(LocationValidation Validation)
{
    public IReadOnlyList<Position> Points { get; init; } = [];

    public IReadOnlyList<Geometry> Areas { get; init; } = [];

    /// <summary>The one house that the address names, if it does.</summary>
    public Place? House { get; init; }
}
