using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;
using Ng911.Location;

namespace Ng911.Lost.Boundaries;

/// <summary>
/// A piece of a territory, as sent in a <c>serviceBoundary</c>: one polygon with no holes. The GeoShape schema has none,
/// and a client that skipped one would cache the county's PSAP for the campus inside it.
/// </summary>
internal sealed class Region(Polygon polygon)
{
    // Keeps a response under about 100 KB, however detailed the layer.
    private const int MaxVertices = 2_500;

    // A client takes each edge the short way round the globe.
    private const double WidestDegrees = 179;

    // The recursion ends long before this depth, unless a hole is too thin to cut. That tiny piece is then left out.
    private const int DeepestCut = 64;

    private readonly IPreparedGeometry _prepared = PreparedGeometryFactory.Prepare(polygon);
    private readonly Lazy<string> _digest = new(() => Digest.Of(polygon));
    private volatile Region? _simplified;
    private int _isQueued;

    /// <summary>Changes whenever the outline does (RFC 5222 §5.6).</summary>
    public string Fingerprint => _digest.Value;

    /// <summary>Anticlockwise, as RFC 5491 §5 asks.</summary>
    public PolygonShape ToShape()
    {
        var ring = polygon.Shell.Coordinates.Select(point => new Position(point.Y, point.X));
        return new PolygonShape(polygon.Shell.IsCCW ? ring : ring.Reverse());
    }

    /// <summary>The region with fewer vertices, worked out once.</summary>
    public Region Simplified(Func<Polygon, Polygon> simplify) =>
        _simplified ??= simplify(polygon) is var inner && !ReferenceEquals(inner, polygon) ? new Region(inner) : this;

    /// <summary>The region itself, until the scheduler has simplified it.</summary>
    public Region SimplifiedIfReady(Func<Polygon, Polygon> simplify, TaskScheduler scheduler)
    {
        if (_simplified is null && Interlocked.Exchange(ref _isQueued, 1) == 0)
        {
            _ = Task.Factory.StartNew(() => Simplified(simplify), CancellationToken.None, TaskCreationOptions.None, scheduler);
            return this;
        }

        return _simplified ?? this;
    }

    public bool Holds(Geometry footprint) => _prepared.ContainsProperly(footprint);

    public bool Touches(Geometry footprint) => _prepared.Intersects(footprint);

    /// <summary>In square metres.</summary>
    public double Overlap(Geometry footprint) => TrueArea.Of(Outline.Shared(polygon, footprint));

    public static IEnumerable<Region> Divide(Geometry ground, int depth = 0) => Outline.PolygonsOf(ground).SelectMany(part =>
        CanBeSent(part) ? [new Region(part)]
        : depth < DeepestCut ? Halves(part).SelectMany(half => Divide(Outline.Clip(part, half), depth + 1))
        : []);

    private static bool CanBeSent(Polygon part) =>
        part.Holes.Length == 0 && part.NumPoints <= MaxVertices && part.EnvelopeInternal.Width <= WidestDegrees;

    // Cutting through a hole removes it. Choosing the middle hole leaves half of the others on each side.
    private static Envelope[] Halves(Polygon part)
    {
        var whole = part.EnvelopeInternal;
        var holes = part.Holes.Select(hole => hole.EnvelopeInternal).OrderBy(hole => hole.Centre.X).ToList();
        var target = holes.Count == 0 ? whole : holes[holes.Count / 2];
        var (x, y) = (target.Centre.X, target.Centre.Y);
        return target.Width >= target.Height || whole.Width > WidestDegrees
            ? [new(whole.MinX, x, whole.MinY, whole.MaxY), new(x, whole.MaxX, whole.MinY, whole.MaxY)]
            : [new(whole.MinX, whole.MaxX, whole.MinY, y), new(whole.MinX, whole.MaxX, y, whole.MaxY)];
    }
}
