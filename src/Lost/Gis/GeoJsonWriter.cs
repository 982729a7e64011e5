using System.Text.Encodings.Web;
using System.Text.Json;
using NetTopologySuite.Geometries;

namespace Ng911.Lost.Gis;

/// <summary>
/// Writes a FeatureCollection (RFC 7946), a feature on each line. Coordinates keep every digit, so shapes stay exact.
/// </summary>
internal sealed class GeoJsonWriter
{
    private static readonly JsonSerializerOptions Values = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly Stream _output;
    private readonly Utf8JsonWriter _json;
    private bool _isBegun;

    private GeoJsonWriter(Stream output, Utf8JsonWriter json) => (_output, _json) = (output, json);

    public static void Write(Stream output, Action<GeoJsonWriter> addFeatures)
    {
        var buffered = new BufferedStream(output, 1 << 16);
        using var json = new Utf8JsonWriter(buffered, new JsonWriterOptions { Encoder = Values.Encoder });
        buffered.Write("""{"type":"FeatureCollection","features":["""u8);
        addFeatures(new GeoJsonWriter(buffered, json));
        buffered.Write("\n]}\n"u8);
        buffered.Flush();
    }

    /// <summary>A property with no value is left out.</summary>
    public void Add(Geometry? geometry, params IEnumerable<(string Name, object? Value)> properties) =>
        Add(geometry, id: default, () =>
        {
            _json.WriteStartObject();
            foreach (var (name, value) in properties.Where(property => property.Value is not null))
            {
                _json.WritePropertyName(name);
                JsonSerializer.Serialize(_json, value, Values);
            }

            _json.WriteEndObject();
        });

    /// <summary>The feature with its own id and fields, and another geometry.</summary>
    public void Add(Geometry? geometry, GisFeature original)
    {
        if (original.Json.Member("properties") is { ValueKind: JsonValueKind.Object } properties)
        {
            Add(geometry, original.Json.Member("id"), () => properties.WriteTo(_json));
        }
        else
        {
            Add(geometry, original.Fields.Select(field => (field.Key, (object?)field.Value)));
        }
    }

    private void Add(Geometry? geometry, JsonElement id, Action writeProperties)
    {
        _output.Write(_isBegun ? ",\n"u8 : "\n"u8);
        _isBegun = true;
        _json.WriteStartObject();
        _json.WriteString("type", "Feature");
        if (id.IsPresent())
        {
            _json.WritePropertyName("id");
            id.WriteTo(_json);
        }

        _json.WritePropertyName("properties");
        writeProperties();
        _json.WritePropertyName("geometry");
        JsonSerializer.Serialize(
            _json,
            geometry is null or { IsEmpty: true } ? null : new { type = geometry.GeometryType, coordinates = Nest(geometry) });
        _json.WriteEndObject();
        _json.Flush();
        _json.Reset();
    }

    // RFC 7946 §3.1.6: shells run anticlockwise, and holes clockwise.
    private static object Nest(Geometry geometry) => geometry switch
    {
        Point point => new[] { point.X, point.Y },
        LineString line => line.Coordinates.Select(point => new[] { point.X, point.Y }),
        Polygon polygon => polygon.Holes.Prepend(polygon.Shell)
            .Select((ring, index) => Nest(ring.IsCCW == (index == 0) ? ring : ((Geometry)ring).Reverse())),
        _ => ((GeometryCollection)geometry).Geometries.Select(Nest),
    };
}
