using System.Text.Json;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using Ng911.Platform;
using Ng911.Platform.Files;

namespace Ng911.Shared.Web;

internal enum FeatureKind
{
    Boundary,
    Road,
    Address,
}

/// <summary>Something to draw.</summary>
/// <param name="Paths">Rings, lines or one point, as pairs of latitude and longitude.</param>
internal sealed record MapFeature(int Id, FeatureKind Kind, string Name, IReadOnlyList<double[][]> Paths);

/// <summary>
/// The console's own map, from GeoJSON files with NENA's field names: polygons are boundaries, lines roads, points addresses.
/// </summary>
internal sealed class MapLayers
{
    private const int MostOfAKind = 3000;

    // The height of the view, in degrees of latitude, below which each kind is worth drawing.
    private static readonly Dictionary<FeatureKind, double> ShownBelow = new()
    {
        [FeatureKind.Boundary] = double.PositiveInfinity,
        [FeatureKind.Road] = 0.2,
        [FeatureKind.Address] = 0.012,
    };

    private static readonly string[] NameFields = ["DsplayName", "name"];
    private static readonly string[] AddressFields = ["Add_Number", "St_PreDir", "St_Name", "St_PosTyp", "St_PosDir"];

    private readonly Dictionary<FeatureKind, STRtree<MapFeature>> _indexes =
        ShownBelow.Keys.ToDictionary(kind => kind, _ => new STRtree<MapFeature>());
    private readonly Envelope _extent = new();

    /// <exception cref="InputException">A file cannot be used.</exception>
    public MapLayers(MapOptions options)
    {
        foreach (var path in options.Layers)
        {
            Read(path);
        }

        // An index builds itself on first use, which is not safe between threads.
        _indexes.Values.ToList().ForEach(index => index.Build());
    }

    public int Count { get; private set; }

    /// <summary>The south-west and north-east corners of everything; null if there is nothing.</summary>
    public double[][]? Extent => _extent.IsNull ? null : [[_extent.MinY, _extent.MinX], [_extent.MaxY, _extent.MaxX]];

    public List<MapFeature> Within(double south, double west, double north, double east) =>
    [
        .. from kind in ShownBelow.Keys
           where north - south < ShownBelow[kind]
           from feature in _indexes[kind].Query(new Envelope(west, east, south, north)).Take(MostOfAKind)
           select feature,
    ];

    private static JsonElement Member(JsonElement element, string name) => element.ValueKind == JsonValueKind.Object
        ? element.EnumerateObject().FirstOrDefault(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Value
        : default;

    private static string NameOf(JsonElement properties)
    {
        IEnumerable<string> Values(string[] fields) =>
            fields.Select(field => Member(properties, field).ToString().Trim()).Where(text => text.Length > 0);
        return Values(NameFields).FirstOrDefault() ?? string.Join(' ', Values(AddressFields));
    }

    // Whatever the geometry's type, its paths are the arrays that lie just above the positions.
    private static IEnumerable<double[][]> PathsIn(JsonElement coordinates) => coordinates switch
    {
        { ValueKind: not JsonValueKind.Array } => [],
        _ when coordinates.GetArrayLength() == 0 => [],
        _ when coordinates[0].ValueKind == JsonValueKind.Number => [[PositionOf(coordinates)]],
        _ when coordinates[0].GetArrayLength() > 0 && coordinates[0][0].ValueKind == JsonValueKind.Number =>
            [[.. coordinates.EnumerateArray().Select(PositionOf)]],
        _ => coordinates.EnumerateArray().SelectMany(PathsIn),
    };

    private static double[] PositionOf(JsonElement position) =>
        (position[1].GetDouble(), position[0].GetDouble())
            is ( >= -90 and <= 90, >= -360 and <= 360) and var (latitude, longitude)
            ? [Math.Round(latitude, 6), Math.Round(longitude, 6)]
            : throw new FormatException($"{position} is not a longitude and a latitude; export the layer in WGS 84");

    private void Read(string path)
    {
        var number = 0;
        try
        {
            var lenient = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            using var file = JsonDocument.Parse(UserFile.ReadText(path), lenient);
            var features =
                Member(file.RootElement, "features") is { ValueKind: JsonValueKind.Array } all ? [.. all.EnumerateArray()]
                : Member(file.RootElement, "geometry").ValueKind == JsonValueKind.Object ? new[] { file.RootElement }
                : throw new InputException($"{path} is not a GeoJSON FeatureCollection.");
            foreach (var feature in features)
            {
                number++;
                Add(Member(feature, "geometry"), NameOf(Member(feature, "properties")));
            }
        }
        catch (JsonException error)
        {
            throw new InputException(UserFile.Describe(path, error), error);
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException or IndexOutOfRangeException)
        {
            var cause = error is FormatException ? error.Message : "its coordinates are not lists of numbers";
            throw new InputException($"{path}, feature {number}: {cause}.", error);
        }
    }

    private void Add(JsonElement geometry, string name)
    {
        if (Member(geometry, "geometries") is { ValueKind: JsonValueKind.Array } parts)
        {
            parts.EnumerateArray().ToList().ForEach(part => Add(part, name));
        }

        var type = Member(geometry, "type").ToString();
        var kind = type.EndsWith("Polygon", StringComparison.Ordinal) ? FeatureKind.Boundary
            : type.EndsWith("LineString", StringComparison.Ordinal) ? FeatureKind.Road
            : FeatureKind.Address;
        if (PathsIn(Member(geometry, "coordinates")).ToList() is { Count: > 0 } paths)
        {
            var corners = paths.SelectMany(path => path).Select(position => new Coordinate(position[1], position[0]));
            var bounds = new Envelope(corners);
            _indexes[kind].Insert(bounds, new MapFeature(++Count, kind, name, paths));
            _extent.ExpandToInclude(bounds);
        }
    }
}
