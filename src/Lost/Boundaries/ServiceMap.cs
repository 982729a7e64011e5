using NetTopologySuite.Geometries;
using NetTopologySuite.Index.HPRtree;
using Ng911.Location;

namespace Ng911.Lost.Boundaries;

/// <summary>
/// The boundaries in force for one service, for a period in which none begins or ends. They are ranked, and where two overlap the
/// first wins: the more specific service, then the smaller area. Answers and the regions sent to clients both follow this
/// ranking, so a client's cache always agrees with the server.
/// </summary>
internal sealed class ServiceMap
{
    // Cutting a territory takes microseconds for each vertex involved; with this many, a caller would notice.
    private const int VerticesWorthCuttingAhead = 2_000;

    // Its boxes lie in flat arrays, so a search follows few pointers.
    private readonly HPRtree<Territory> _tree = new(nodeCapacity: 8);
    private readonly Lazy<Dictionary<(long, long), Territory>> _byRow;

    /// <param name="lineage">The service, and then those that stand in for it.</param>
    public ServiceMap(string[] lineage, IEnumerable<Boundary> all, DateTimeOffset now)
    {
        var boundaries = all.Where(boundary => lineage.Contains(boundary.Service)).ToList();
        var changes = boundaries.SelectMany(boundary => new[] { boundary.Period.Effective, boundary.Period.Expire }).ToHashSet();
        (Lineage, MadeAt) = (lineage, now);
        Since = changes.Where(change => change <= now).DefaultIfEmpty(DateTimeOffset.MinValue).Max();
        Until = changes.Where(change => change > now).DefaultIfEmpty(DateTimeOffset.MaxValue).Min();

        // Ties are broken by content, so that servers which list the same features in another order agree.
        Territories =
        [
            .. boundaries.Where(boundary => boundary.Period.Includes(now))
                .OrderBy(boundary => Array.IndexOf(lineage, boundary.Group))
                .ThenBy(boundary => boundary.SquareMetres)
                .ThenBy(boundary => boundary.Uri, StringComparer.Ordinal)
                .ThenBy(boundary => boundary.Id, StringComparer.Ordinal)
                .Select((boundary, rank) => new Territory(boundary, rank, RankedAbove)),
        ];
        foreach (var territory in Territories)
        {
            _tree.Insert(territory.Boundary.Extent, territory);
        }

        _tree.Build();
        _byRow = new(() => Territories.ToDictionary(territory => territory.Boundary.Row));
    }

    public string[] Lineage { get; }

    public string Service => Lineage[0];

    public DateTimeOffset MadeAt { get; }

    public DateTimeOffset Since { get; }

    public DateTimeOffset Until { get; }

    /// <summary>By rank.</summary>
    public IReadOnlyList<Territory> Territories { get; }

    /// <summary>The antimeridian has two longitudes, and a boundary may use either.</summary>
    public static Coordinate[] Spellings(Coordinate point) =>
        Math.Abs(point.X) == 180 ? [point, new Coordinate(-point.X, point.Y)] : [point];

    public Territory Stored(long version, long ordinal) => _byRow.Value[(version, ordinal)];

    public Territory? At(Coordinate point)
    {
        Territory? first = null;
        foreach (var spelling in Spellings(point))
        {
            foreach (var territory in Near(new Envelope(spelling)))
            {
                if ((first is null || territory.Rank < first.Rank) && territory.Boundary.Covers(spelling))
                {
                    first = territory;
                }
            }
        }

        return first;
    }

    public IList<Territory> Near(Envelope extent) => _tree.Query(extent);

    public List<Share> SharesOf(Geometry area) =>
    [
        .. Outline.PolygonsOf(area).SelectMany(part => Near(part.EnvelopeInternal)).Distinct()
            .Where(territory => territory.RegionsTouching(area).Any())
            .Select(territory => new Share(territory, new Lazy<double>(() => territory.Overlap(area)))),
    ];

    /// <summary>
    /// The territories that are detailed enough to cut ahead of time, so that the first call from each does not wait.
    /// </summary>
    public IEnumerable<Territory> Detailed() => Territories.Where(territory =>
        RankedAbove(territory).Append(territory.Boundary).Sum(boundary => boundary.Area.NumPoints) > VerticesWorthCuttingAhead);

    private IEnumerable<Boundary> RankedAbove(Territory territory) =>
        _tree.Query(territory.Boundary.Extent)
            .Where(other => other.Rank < territory.Rank)
            .OrderBy(other => other.Rank)
            .Select(other => other.Boundary);
}
