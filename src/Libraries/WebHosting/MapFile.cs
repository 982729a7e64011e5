using System.Text.Json;
using Ng911.Platform;
using Ng911.Platform.Files;

namespace Ng911.WebHosting;

/// <summary>Reads a GeoJSON file with NENA's field names: polygons are boundaries, lines roads, points addresses.</summary>
internal static class MapFile
{
    private static readonly string[] NameFields = ["DsplayName", "name"];
    private static readonly string[] AddressFields = ["Add_Number", "St_PreDir", "St_Name", "St_PosTyp", "St_PosDir"];

    /// <summary>The features are not yet numbered.</summary>
    /// <exception cref="InputException">The file cannot be used.</exception>
    public static List<MapFeature> Read(string path)
    {
        List<MapFeature> found = [];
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
                found.AddRange(FeaturesIn(Member(feature, "geometry"), NameOf(Member(feature, "properties"))));
            }

            return found;
        }
        catch (JsonException error)
        {
            var hint = path.EndsWith("json", StringComparison.OrdinalIgnoreCase) ? "" : " A map layer must be GeoJSON.";
            throw new InputException(UserFile.Describe(path, error) + hint, error);
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException or IndexOutOfRangeException)
        {
            var cause = error is FormatException ? error.Message : "its coordinates are not lists of numbers";
            throw new InputException($"{path}, feature {number}: {cause}.", error);
        }
    }

    private static IEnumerable<MapFeature> FeaturesIn(JsonElement geometry, string name)
    {
        if (Member(geometry, "geometries") is { ValueKind: JsonValueKind.Array } parts)
        {
            return parts.EnumerateArray().SelectMany(part => FeaturesIn(part, name));
        }

        var type = Member(geometry, "type").ToString();
        var kind = type.EndsWith("Polygon", StringComparison.Ordinal) ? FeatureKind.Boundary
            : type.EndsWith("LineString", StringComparison.Ordinal) ? FeatureKind.Road
            : FeatureKind.Address;
        return PathsIn(Member(geometry, "coordinates")).ToList() is { Count: > 0 } paths ? [new(0, kind, name, paths)] : [];
    }

    private static JsonElement Member(JsonElement element, string name) => element.ValueKind == JsonValueKind.Object
        ? element.EnumerateObject().FirstOrDefault(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Value
        : default;

    private static string NameOf(JsonElement properties)
    {
        IEnumerable<string> Values(string[] fields) =>
            fields.Select(field => Member(properties, field).ToString().Trim()).Where(text => text.Length > 0);
        return Values(NameFields).FirstOrDefault() ?? string.Join(' ', Values(AddressFields));
    }

    // For every type of geometry, a path is an array whose items are positions.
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
}
