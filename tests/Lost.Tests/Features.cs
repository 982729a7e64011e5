using System.Text.Json.Nodes;

namespace Ng911.Lost.Tests;

/// <summary>Writes GeoJSON for tests.</summary>
internal static class Features
{
    public static string Ring(double west, double south, double east, double north) =>
        $"[[{west},{south}],[{east},{south}],[{east},{north}],[{west},{north}],[{west},{south}]]";

    public static string Polygon(params string[] rings) => $$"""{"type":"Polygon","coordinates":[{{string.Join(',', rings)}}]}""";

    public static string Box(double west, double south, double east, double north) => Polygon(Ring(west, south, east, north));

    /// <summary>A feature whose calls go to <c>sip:NAME@example.org</c>, unless the properties say otherwise.</summary>
    public static string Feature(string name, string geometry, params (string Name, JsonNode? Value)[] properties)
    {
        var fields = new JsonObject
        {
            ["ServiceURI"] = $"sip:{name}@example.org",
            ["DsplayName"] = name,
            ["ServiceURN"] = LostServer.Sos,
        };
        foreach (var (field, value) in properties)
        {
            fields[field] = value;
        }

        return $$"""{"type":"Feature","properties":{{fields.ToJsonString()}},"geometry":{{geometry}}}""";
    }

    public static string Collection(params IEnumerable<string> features) =>
        $$"""{"type":"FeatureCollection","features":[{{string.Join(",\n", features)}}]}""";

    /// <summary>The corpus counties, each named by its FIPS code.</summary>
    public static string Counties() => Collection(
        JsonNode.Parse(File.ReadAllText(Corpus.PathOf("boundaries/counties.geojson")))!["features"]!.AsArray()
            .Select(county => Feature((string)county!["id"]!, county["geometry"]?.ToJsonString() ?? "null")));
}
