using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using Ng911.Platform;

namespace Ng911.WebHosting;

internal enum FeatureKind
{
    Boundary,
    Road,
    Address,
}

/// <summary>Something to draw.</summary>
/// <param name="Paths">Rings, lines or one point, as pairs of latitude and longitude.</param>
internal sealed record MapFeature(int Id, FeatureKind Kind, string Name, IReadOnlyList<double[][]> Paths);

/// <summary>The console's own map, indexed by place.</summary>
internal sealed class MapLayers
{
    private const int MaxPerKind = 3000;

    // The height of the view, in degrees of latitude, below which each kind is worth drawing.
    private static readonly Dictionary<FeatureKind, double> ShownBelow = new()
    {
        [FeatureKind.Boundary] = double.PositiveInfinity,
        [FeatureKind.Road] = 0.2,
        [FeatureKind.Address] = 0.012,
    };

    private readonly Dictionary<FeatureKind, STRtree<MapFeature>> _indexes =
        ShownBelow.Keys.ToDictionary(kind => kind, _ => new STRtree<MapFeature>());
    private readonly Envelope _extent = new();

    /// <exception cref="InputException">A file cannot be used.</exception>
    public MapLayers(MapOptions options)
    {
        foreach (var feature in options.Layers.SelectMany(MapFile.Read))
        {
            var corners = feature.Paths.SelectMany(path => path).Select(position => new Coordinate(position[1], position[0]));
            var bounds = new Envelope(corners);
            _indexes[feature.Kind].Insert(bounds, feature with { Id = ++Count });
            _extent.ExpandToInclude(bounds);
        }

        // An index would otherwise be built on first use, which is not thread-safe.
        foreach (var index in _indexes.Values)
        {
            index.Build();
        }
    }

    public int Count { get; private set; }

    /// <summary>The south-west and north-east corners of everything; null if there is nothing.</summary>
    public double[][]? Extent => _extent.IsNull ? null : [[_extent.MinY, _extent.MinX], [_extent.MaxY, _extent.MaxX]];

    public List<MapFeature> Within(double south, double west, double north, double east) =>
    [
        .. from kind in ShownBelow.Keys
           where north - south < ShownBelow[kind]
           from feature in _indexes[kind].Query(new Envelope(west, east, south, north)).Take(MaxPerKind)
           select feature,
    ];
}
