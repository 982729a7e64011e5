using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Platform;
using Ng911.Platform.Files;
using Ng911.Platform.Hosting;

namespace Ng911.Lost.GeoJson;

/// <summary>Reads a GeoJSON file (RFC 7946) of service boundaries.</summary>
internal static partial class BoundaryFile
{
    private const int MostFaultsShown = 10;
    private const string Reproject = "ogr2ogr -f GeoJSON -t_srs EPSG:4326 new.geojson OLD";

    private static readonly JsonReaderOptions Syntax = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,

        // One feature on each line, as ogr2ogr's GeoJSONSeq writes them.
        AllowMultipleValues = true,
    };

    /// <summary>A file with one unusable feature is refused whole: that feature's callers would go to another PSAP.</summary>
    /// <exception cref="InputException">With a line for each such feature.</exception>
    public static List<Boundary> Read(string path, Action<Finding> report)
    {
        void Warn(string warning) => report(new Finding(Printable.Of(warning), IsWarning: true));

        var features = Parse(path, UserFile.ReadText(path, Warn)).SelectMany(root => FeaturesOf(path, root));
        var saved = DateTimeOffset.FromUnixTimeSeconds(new DateTimeOffset(File.GetLastWriteTimeUtc(path)).ToUnixTimeSeconds());
        List<Boundary> boundaries = [];
        List<string> faults = [];
        HashSet<(string, string)> identifiers = [];
        foreach (var (index, json) in features.Index())
        {
            string Sentence(string problem) => $"{path}: feature {index + 1}{NenaFields.LabelOf(json)} {problem}";
            void WarnOfFeature(string problem) => Warn(Sentence(problem));
            try
            {
                if (AreaReader.Read(json.Member("geometry"), WarnOfFeature) is { } area)
                {
                    boundaries.Add(new NenaFields(json.Member("properties"), WarnOfFeature).ToBoundary(area, saved));
                    if (!identifiers.Add((boundaries[^1].Service, boundaries[^1].Id)))
                    {
                        WarnOfFeature("has the NGUID of an earlier feature, or is a copy of it; give each its own.");
                    }
                }
            }
            catch (FeatureException error)
            {
                faults.Add(Printable.Of(Sentence(error.Message)));
            }
        }

        if (faults.Count > 0)
        {
            var unshown = faults.Count - MostFaultsShown;
            string[] more = unshown > 0 ? [$"{path}: {unshown} more features have faults."] : [];
            throw new InputException(string.Join('\n', [.. faults.Take(MostFaultsShown), .. more]));
        }

        report(Summary(path, boundaries));
        return boundaries;
    }

    private static List<JsonElement> Parse(string path, string text)
    {
        try
        {
            // RFC 8142 puts a record separator before each feature.
            var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text.Replace('\x1e', ' ')), Syntax);
            List<JsonElement> roots = [];
            while (reader.Read())
            {
                roots.Add(JsonElement.ParseValue(ref reader));
            }

            return roots.Count > 0 ? roots : throw new InputException($"{path} is empty; export the layer again as GeoJSON.");
        }
        catch (JsonException error)
        {
            throw new InputException(UserFile.Describe(path, error), error);
        }
    }

    private static IEnumerable<JsonElement> FeaturesOf(string path, JsonElement json)
    {
        if (json.Member("crs") is var crs && crs.IsPresent() && SystemOf(crs) is var system && !Wgs84Name().IsMatch(system))
        {
            throw new InputException(Printable.Of($"{path} is in {system}, not WGS 84; convert it with: {Reproject}"));
        }

        return json switch
        {
            { ValueKind: JsonValueKind.Array } => json.EnumerateArray().SelectMany(item => FeaturesOf(path, item)),
            _ when json.Member("features") is { ValueKind: JsonValueKind.Array } features => FeaturesOf(path, features),
            _ when json.Kind() == "feature" || json.Member("properties").IsPresent() => [json],
            _ => throw new InputException(
                $"{path} holds something other than GeoJSON features (bare geometry, Esri JSON or TopoJSON, perhaps); "
                + "export the layer as a GeoJSON FeatureCollection."),
        };
    }

    private static string SystemOf(JsonElement crs) =>
        crs.Member("properties").Member("name").Text() ?? crs.Member("properties").Member("code").Text() ?? crs.ToString();

    // The extent lets an operator see axes that are swapped but still in range, which no rule can.
    private static Finding Summary(string path, List<Boundary> boundaries)
    {
        var extent = boundaries.Aggregate(new Envelope(), (all, boundary) => all.ExpandedBy(boundary.Extent));
        var services = boundaries.CountBy(boundary => boundary.Service).Select(pair => $"{pair.Value} for {pair.Key}");
        var count = boundaries.Count == 1 ? "1 boundary" : $"{boundaries.Count} boundaries";
        return boundaries.Count == 0
            ? new Finding($"{path} has no boundaries.", IsWarning: true)
            : new Finding($"{path}: {count} ({string.Join(", ", services)}), "
                + $"latitude {extent.MinY:0.##} to {extent.MaxY:0.##}, longitude {extent.MinX:0.##} to {extent.MaxX:0.##}.");
    }

    [GeneratedRegex(@"(^|[:/])(4326|4979|CRS:?84h?|WGS ?84)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Wgs84Name();
}
