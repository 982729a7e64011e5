using System.Text.Json;
using NetTopologySuite.Geometries;
using Ng911.Location.Xml;

namespace Ng911.Lost.Gis;

/// <summary>
/// Reads a GeoJSON geometry. A library's reader would throw on the unclosed and short rings that we repair and report.
/// </summary>
internal sealed class GeoJsonFigure
{
    private const string Misshapen =
        "has coordinates that do not fit its geometry's type; a Polygon is a list of rings, each of [longitude, latitude].";

    private readonly Figure _figure = new();

    public static Figure Read(JsonElement geometry)
    {
        var reader = new GeoJsonFigure();
        reader.Add(geometry);
        return reader._figure;
    }

    private static double? NumberOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) ? number : GmlValues.Number(value.Text());

    private void Add(JsonElement geometry)
    {
        var coordinates = geometry.Member("coordinates");
        switch (geometry.Kind())
        {
            case "point":
                if (ItemsOf(coordinates).Count > 0)
                {
                    _figure.Points.Add(PointOf(coordinates));
                }

                break;
            case "multipoint":
                _figure.Points.AddRange(LineOf(coordinates));
                break;
            case "linestring":
                _figure.Lines.Add(LineOf(coordinates));
                break;
            case "multilinestring":
                _figure.Lines.AddRange(LinesOf(coordinates));
                break;
            case "polygon":
                _figure.Polygons.Add(LinesOf(coordinates));
                break;
            case "multipolygon":
                _figure.Polygons.AddRange(ItemsOf(coordinates).Select(LinesOf));
                break;
            case "geometrycollection":
                foreach (var part in ItemsOf(geometry.Member("geometries")))
                {
                    Add(part);
                }

                break;
            case not null:
            case null when coordinates.IsPresent():
                _figure.Fault ??= "has a geometry of no GeoJSON type; give a Polygon or a MultiPolygon.";
                break;
        }
    }

    private Coordinate[][] LinesOf(JsonElement lines) => [.. ItemsOf(lines).Select(LineOf)];

    private Coordinate[] LineOf(JsonElement line) => [.. ItemsOf(line).Select(PointOf)];

    private Coordinate PointOf(JsonElement point)
    {
        if (point.ValueKind == JsonValueKind.Array && point.GetArrayLength() >= 2
            && NumberOf(point[0]) is { } x && NumberOf(point[1]) is { } y)
        {
            return new Coordinate(x, y);
        }

        _figure.Fault ??= Misshapen;
        return new Coordinate();
    }

    private List<JsonElement> ItemsOf(JsonElement list)
    {
        _figure.Fault ??= list.IsPresent() && list.ValueKind != JsonValueKind.Array ? Misshapen : null;
        return list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : [];
    }
}
