using System.Text.Json;
using Ng911.Platform;
using Ng911.Platform.Files;

namespace Ng911.Lost.Gis;

/// <summary>Reads GeoJSON (RFC 7946): a collection, a list or a sequence of features.</summary>
internal sealed class GeoJsonSource
{
    // The first pass parses this many features to learn the layer's fields, and only counts the rest.
    private const int FeaturesSampled = 1000;

    private readonly string _path;
    private readonly string _origin;
    private string? _system;

    private GeoJsonSource(string path, string origin) => (_path, _origin) = (path, origin);

    public static bool Begins(string path)
    {
        using var text = new StreamReader(UserFile.OpenUtf8(path));
        var start = new char[64];
        return start.AsSpan(0, text.ReadBlock(start)).TrimStart() is ['{' or '[', ..];
    }

    public static GisLayer Open(string path, string origin, Action<string> warn)
    {
        var source = new GeoJsonSource(path, origin);
        HashSet<string> fields = new(FieldNames.Comparer);
        var count = 0L;
        foreach (var json in source.Read(FeaturesSampled, warn))
        {
            fields.UnionWith(json.Member("properties").Members().Select(member => member.Name));
            count++;
        }

        var features = source.Read(long.MaxValue, null).Select((json, index) =>
            new GisFeature($"feature {index + 1}", GeoJsonFigure.Read(json.Member("geometry"))) { Json = json }
                .With(json.Member("properties").Members()));
        return new GisLayer(Path.GetFileNameWithoutExtension(path), origin, [.. fields], count, features)
        {
            System = source._system,
        };
    }

    private static string SystemOf(JsonElement crs) =>
        crs.Member("properties").Member("name").Text() ?? crs.Member("properties").Member("code").Text() ?? crs.ToString();

    private IEnumerable<JsonElement> Read(long maxParsed, Action<string>? warn)
    {
        using var json = new JsonStream(UserFile.OpenUtf8(_path, warn));
        using var features = FeaturesIn(json, maxParsed).GetEnumerator();
        while (true)
        {
            try
            {
                if (!features.MoveNext())
                {
                    yield break;
                }
            }
            catch (JsonException error)
            {
                throw new InputException(UserFile.Describe(_origin, error), error);
            }

            yield return features.Current;
        }
    }

    private IEnumerable<JsonElement> FeaturesIn(JsonStream json, long maxParsed)
    {
        var isEmpty = true;
        for (var token = json.Next(); token != JsonTokenType.None; token = json.Next())
        {
            isEmpty = false;
            var features = token switch
            {
                JsonTokenType.StartArray or JsonTokenType.EndArray => [],
                JsonTokenType.StartObject => InObject(json, maxParsed),
                _ => throw NotFeatures(),
            };
            foreach (var feature in features)
            {
                yield return feature;
            }
        }

        if (isEmpty)
        {
            throw new InputException($"{_origin} is empty; export the layer again as GeoJSON.");
        }
    }

    // Whether an object is a collection or a lone feature may not show until its last member.
    private IEnumerable<JsonElement> InObject(JsonStream json, long maxParsed)
    {
        Dictionary<string, JsonElement> members = new(StringComparer.OrdinalIgnoreCase);
        var isCollection = false;
        while (json.Next() == JsonTokenType.PropertyName)
        {
            if (json.Name is var name && !name.Equals("features", StringComparison.OrdinalIgnoreCase))
            {
                json.Parse(out var value);
                members[name] = value;
                continue;
            }

            isCollection = json.Next() == JsonTokenType.StartArray ? true : throw NotFeatures();
            var count = 0L;
            for (JsonElement feature = default; count++ < maxParsed ? json.Parse(out feature) : json.Skip(); feature = default)
            {
                yield return count > maxParsed ? feature : Checked(feature);
            }
        }

        _system = members.GetValueOrDefault("crs") is var crs && crs.IsPresent() ? SystemOf(crs) : _system;
        if (!isCollection)
        {
            var pairs = members.Select(member => $"{JsonSerializer.Serialize(member.Key)}:{member.Value.GetRawText()}");
            yield return Checked(JsonElement.Parse($"{{{string.Join(',', pairs)}}}", JsonStream.Lenient));
        }
    }

    private JsonElement Checked(JsonElement feature) =>
        feature.Kind() == "feature" || feature.Member("properties").IsPresent() ? feature : throw NotFeatures();

    private InputException NotFeatures() => new(
        $"{_origin} holds something other than GeoJSON features (bare geometry, Esri JSON or TopoJSON, perhaps); "
        + "export the layer as a GeoJSON FeatureCollection.");
}
