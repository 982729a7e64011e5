using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;

namespace Ng911.Location.Mappings;

/// <summary>
/// Mappings by the region, or the one location, that they hold for. Expired ones stay, for use in an outage, until a newer answer
/// replaces them or the room is needed. The lock covers the indexes only; geometry is tested outside it.
/// </summary>
/// <param name="capacity">In vertices, since they use most of the memory.</param>
internal sealed class MappingStore(int capacity = 500_000)
{
    private const int EntryWeight = 10;

    // About a millimetre. On a border the server chooses, and its arithmetic may round the other way from ours.
    private const double MarginDegrees = 1e-8;

    private readonly Lock _lock = new();
    private readonly Dictionary<Key, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _leastRecentFirst = [];
    private readonly BoxIndex<Entry> _regions = new();
    private int _weight;

    /// <summary>
    /// The answer that covers the query's whole location. An expired one is returned only if there is no other.
    /// </summary>
    public LostAnswer? Recall(LostQuery query, DateTimeOffset now)
    {
        // Another vendor's boundaries may nest, and then the inner one is the exception to the outer.
        if (Covering(query).MinBy(entry => (entry.Expires <= now, entry.Area)) is not { } best)
        {
            return null;
        }

        lock (_lock)
        {
            if (_entries.TryGetValue(best.Key, out var node))
            {
                _leastRecentFirst.Remove(node);
                _leastRecentFirst.AddLast(node);
            }
        }

        return best.Answer;
    }

    /// <summary>Stores a definite answer. Even "not found" removes any expired mapping for that location.</summary>
    public void Learn(LostQuery query, LostAnswer answer, DateTimeOffset now)
    {
        var superseded = Covering(query).FindAll(entry => entry.Expires <= now);
        var entries = answer.Mapping?.Expires > DateTimeOffset.MinValue ? EntriesFor(query, answer) : [];
        lock (_lock)
        {
            foreach (var entry in superseded)
            {
                Remove(entry.Key);
            }

            foreach (var entry in entries)
            {
                Add(entry);
            }

            while (_weight > capacity)
            {
                Remove(_leastRecentFirst.First!.Value.Key);
            }
        }
    }

    private static List<Entry> EntriesFor(LostQuery query, LostAnswer answer)
    {
        // A default mapping says nothing about the places nearby, and a boundary that needs repair is not known for sure.
        var isGeneral = query.Shape is not null && !answer.Warnings.HasFlag(LostWarnings.DefaultMappingReturned);
        var weight = EntryWeight + answer.Mapping!.Boundary.Sum(VerticesOf);
        List<Entry> entries =
        [
            .. from shape in answer.Mapping.Boundary
               where isGeneral && shape is not (PointShape or PolygonShape { IsSimple: false })
               let region = PreparedGeometryFactory.Prepare(shape.Footprint())
               let key = new Key(query with { Shape = shape }, IsRegion: true)
               select new Entry(key, answer, region, EntryWeight + VerticesOf(shape)),
        ];
        var footprint = FootprintOf(query);
        if (!entries.Exists(entry => entry.Region!.ContainsProperly(footprint)))
        {
            entries.Add(new Entry(new Key(query, IsRegion: false), answer, null, weight + VerticesOf(query.Shape)));
        }

        return entries;
    }

    private static int VerticesOf(Shape? shape) =>
        shape is PolygonShape polygon ? polygon.Vertices.Count + polygon.Holes.Sum(hole => hole.Count) : 1;

    private static Geometry? FootprintOf(LostQuery query)
    {
        var footprint = query.Shape?.Footprint();
        return footprint is Point { X: var x, Y: var y }
            ? footprint.Factory.ToGeometry(
                new Envelope(x - MarginDegrees, x + MarginDegrees, y - MarginDegrees, y + MarginDegrees))
            : footprint;
    }

    private List<Entry> Covering(LostQuery query)
    {
        var footprint = FootprintOf(query);
        var extent = footprint?.EnvelopeInternal;
        List<Entry> candidates;
        lock (_lock)
        {
            candidates = extent is null
                ? []
                : _regions.Near(extent.MinX, extent.MinY).FindAll(entry => entry.Extent!.Covers(extent));
            if (_entries.TryGetValue(new Key(query, IsRegion: false), out var identical))
            {
                candidates.Add(identical.Value);
            }
        }

        return candidates.FindAll(entry =>
            entry.Key.Query.Service == query.Service && (entry.Region?.ContainsProperly(footprint) ?? true));
    }

    private void Add(Entry entry)
    {
        Remove(entry.Key);
        _entries.Add(entry.Key, _leastRecentFirst.AddLast(entry));
        _weight += entry.Weight;
        if (entry.Extent is not null)
        {
            _regions.Add(entry.Extent, entry);
        }
    }

    private void Remove(Key key)
    {
        if (!_entries.Remove(key, out var node))
        {
            return;
        }

        _leastRecentFirst.Remove(node);
        _weight -= node.Value.Weight;
        if (node.Value.Extent is { } extent)
        {
            _regions.Remove(extent, node.Value);
        }
    }

    /// <summary>
    /// For a region, the query's shape is the boundary. The hash is cached, since a boundary is too long to hash for each call.
    /// </summary>
    private sealed record Key(LostQuery Query, bool IsRegion)
    {
        private readonly int _hash = HashCode.Combine(Query, IsRegion);

        public override int GetHashCode() => _hash;
    }

    private sealed class Entry(Key key, LostAnswer answer, IPreparedGeometry? region, int weight)
    {
        public Key Key => key;

        public LostAnswer Answer => answer;

        public DateTimeOffset Expires => answer.Mapping!.Expires;

        public IPreparedGeometry? Region { get; } = region;

        public Envelope? Extent { get; } = region?.Geometry.EnvelopeInternal;

        public double Area { get; } = region?.Geometry.Area ?? 0;

        public int Weight => weight;
    }
}
