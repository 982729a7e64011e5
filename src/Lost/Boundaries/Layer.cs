using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using Ng911.Location;

namespace Ng911.Lost.Boundaries;

/// <summary>
/// The boundaries that answer for one service while none of them begins or ends. They are ranked, and where two overlap the
/// ground belongs to the first: the more specific service, then the smaller area. Answers and the regions handed to clients both
/// follow from that one ranking, which is why a client's cache cannot disagree with the server.
/// </summary>
internal sealed class Layer
{
    // Cutting a territory takes microseconds for each vertex involved; with this many, a caller would notice.
    private const int VerticesWorthCuttingAhead = 2_000;

    private readonly STRtree<Territory> _tree = new();

    public Layer(string service, IReadOnlyList<Boundary> boundaries, DateTimeOffset now)
    {
        var changes = boundaries.SelectMany(boundary => new[] { boundary.Effective, boundary.Expire }).ToHashSet();
        Service = service;
        Since = changes.Where(change => change <= now).DefaultIfEmpty(DateTimeOffset.MinValue).Max();
        Until = changes.Where(change => change > now).DefaultIfEmpty(DateTimeOffset.MaxValue).Min();

        // Ties are broken by content, so that servers which list the same features in another order agree.
        Territories =
        [
            .. boundaries.Where(boundary => boundary.IsInForce(now))
                .OrderByDescending(boundary => boundary.Service.Length)
                .ThenBy(boundary => Math.Round(boundary.SquareMetres))
                .ThenBy(boundary => boundary.Uri, StringComparer.Ordinal)
                .ThenBy(boundary => boundary.Id, StringComparer.Ordinal)
                .Select((boundary, rank) => new Territory(boundary, rank, RankedAbove)),
        ];
        foreach (var territory in Territories)
        {
            _tree.Insert(territory.Boundary.Extent, territory);
        }

        _tree.Build();
    }

    public string Service { get; }

    public DateTimeOffset Since { get; }

    public DateTimeOffset Until { get; }

    /// <summary>By rank.</summary>
    public IReadOnlyList<Territory> Territories { get; }

    /// <summary>The territory that a location's footprint belongs to, or null if it touches none.</summary>
    public Territory? Find(Geometry footprint) => footprint is Point point ? At(point.Coordinate) : MostOf(footprint);

    /// <summary>Cuts the detailed territories now, rather than while the first call from each waits.</summary>
    public void CutAhead()
    {
        foreach (var territory in Territories)
        {
            var vertices = RankedAbove(territory).Append(territory.Boundary).Sum(boundary => boundary.Area.NumPoints);
            _ = vertices > VerticesWorthCuttingAhead ? territory.Regions : null;
        }
    }

    private Territory? At(Coordinate point)
    {
        // The antimeridian has two longitudes, and a boundary may use either.
        Coordinate[] spellings = Math.Abs(point.X) == 180 ? [point, new Coordinate(-point.X, point.Y)] : [point];
        return spellings
            .SelectMany(spelling => _tree.Query(new Envelope(spelling)).Where(territory => territory.Boundary.Covers(spelling)))
            .MinBy(territory => territory.Rank);
    }

    // RFC 5222 §12.2 leaves the choice open. The greatest overlap is the likeliest to hold the caller, wherever the centre is.
    private Territory? MostOf(Geometry footprint)
    {
        List<Territory> touched =
        [
            .. Outline.PolygonsOf(footprint).SelectMany(part => _tree.Query(part.EnvelopeInternal)).Distinct()
                .Where(territory => territory.RegionsTouching(footprint).Any())
                .OrderBy(territory => territory.Rank),
        ];
        if (touched.Count <= 1)
        {
            return touched.FirstOrDefault();
        }

        // A PSAP whose area is drawn as several features gets their sum.
        return touched
            .Select(territory => (Territory: territory, Overlap: territory.Overlap(footprint)))
            .GroupBy(share => (share.Territory.Boundary.Service, share.Territory.Boundary.Uri))
            .MaxBy(destination => destination.Sum(share => share.Overlap))!
            .MaxBy(share => share.Overlap)
            .Territory;
    }

    private IEnumerable<Boundary> RankedAbove(Territory territory) =>
        _tree.Query(territory.Boundary.Extent)
            .Where(other => other.Rank < territory.Rank)
            .OrderBy(other => other.Rank)
            .Select(other => other.Boundary);
}
