using System.Text.Json;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Valid;
using Ng911.Location;
using Ng911.Location.Xml;

namespace Ng911.Lost.GeoJson;

/// <summary>Turns one feature's GeoJSON geometry into a valid area, and says what it had to change.</summary>
internal sealed class AreaReader
{
    private readonly List<Polygon> _polygons = [];
    private readonly SortedSet<string> _warnings = new(StringComparer.Ordinal);

    /// <summary>Null if the feature has no area and is to be skipped.</summary>
    /// <exception cref="FeatureException">The coordinates are not longitudes and latitudes.</exception>
    public static Geometry? Read(JsonElement geometry, Action<string> warn)
    {
        var reader = new AreaReader();
        reader.Collect(geometry);
        var area = Outline.Wrap(reader.Repair(new MultiPolygon([.. reader._polygons])));
        if (area.IsEmpty)
        {
            warn("has no area and was skipped; calls from there will not reach it.");
            return null;
        }

        foreach (var warning in reader._warnings)
        {
            warn(warning);
        }

        return area;
    }

    private void Collect(JsonElement geometry)
    {
        switch (geometry.Kind())
        {
            case "polygon":
                AddPolygon(geometry.Member("coordinates"));
                break;
            case "multipolygon":
                ItemsOf(geometry.Member("coordinates")).ForEach(AddPolygon);
                break;
            case "geometrycollection":
                ItemsOf(geometry.Member("geometries")).ForEach(Collect);
                break;
            case "point" or "multipoint" or "linestring" or "multilinestring":
                _warnings.Add("has points or lines, which were left out.");
                break;
            case not null:
            case null when geometry.Member("coordinates").IsPresent():
                throw new FeatureException("has a geometry of no GeoJSON type; give a Polygon or a MultiPolygon.");
        }
    }

    private void AddPolygon(JsonElement coordinates)
    {
        LinearRing[] rings = [.. ItemsOf(coordinates).Select(ReadRing)];
        if (rings is not [{ IsEmpty: false } shell, .. var holes])
        {
            return;
        }

        // A shell that was carried past ±180° takes its holes along.
        _polygons.Add(new Polygon(shell, [.. holes.Where(hole => !hole.IsEmpty).Select(hole => Beside(shell, hole))]));
    }

    private static LinearRing Beside(LinearRing shell, LinearRing hole)
    {
        var turns = Math.Round((shell.EnvelopeInternal.Centre.X - hole.EnvelopeInternal.Centre.X) / 360);
        return turns == 0 ? hole : (LinearRing)AffineTransformation.TranslationInstance(360 * turns, 0).Transform(hole);
    }

    private LinearRing ReadRing(JsonElement ring)
    {
        List<Coordinate> points = [.. ItemsOf(ring).Select(ReadPoint)];
        if (points.Count > 0 && !points[0].Equals2D(points[^1]))
        {
            _warnings.Add("has a ring that does not end where it began; it was closed.");
            points.Add(points[0].Copy());
        }

        if (points.Count < 4)
        {
            _warnings.Add("has a ring of fewer than three points, which was left out.");
            return new LinearRing([]);
        }

        // RFC 7946 §3.1.9 wants a ring cut at the antimeridian, but many are not. An edge from -180 to 180 spans the world.
        var literal = new LinearRing([.. points]);
        double[] jumps = [.. points.Zip(points.Skip(1), (start, end) => Math.Abs(end.X - start.X)).Where(width => width > 180)];
        if (jumps.Length == 0 || (jumps.All(width => width == 360) && literal.IsValid))
        {
            return literal;
        }

        _warnings.Add("has an edge over 180° wide, read as crossing the antimeridian; if it does not, add a point midway.");
        return Outline.Unwrap(points.SkipLast(1).Select(point => new Position(point.Y, point.X))).Shell;
    }

    private static Coordinate ReadPoint(JsonElement point)
    {
        if (point.ValueKind != JsonValueKind.Array || point.GetArrayLength() < 2
            || NumberOf(point[0]) is not { } x || NumberOf(point[1]) is not { } y)
        {
            throw Misshapen();
        }

        // Longitudes from 0 to 360 are usual in the Pacific.
        if (Math.Abs(x) <= 360 && Math.Abs(y) <= 90)
        {
            return new Coordinate(x, y);
        }

        throw new FeatureException(Math.Abs(x) <= 90 && Math.Abs(y) <= 180
            ? $"has the position [{x}, {y}], which seems to give latitude first; GeoJSON wants [longitude, latitude]."
            : $"has the position [{x}, {y}], which is projected and not in degrees; "
                + "convert the file with: ogr2ogr -f GeoJSON -s_srs EPSG:ITS_CODE -t_srs EPSG:4326 new.geojson OLD");
    }

    private static double? NumberOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) ? number : GmlValues.Number(value.Text());

    private static List<JsonElement> ItemsOf(JsonElement list) =>
        list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : list.IsPresent() ? throw Misshapen() : [];

    private static FeatureException Misshapen() =>
        new("has coordinates that do not fit its geometry's type; a Polygon is a list of rings, each of [longitude, latitude].");

    private Geometry Repair(MultiPolygon area)
    {
        if (new IsValidOp(area).ValidationError is not { } fault)
        {
            return area;
        }

        var near = new Position(fault.Coordinate.Y, fault.Coordinate.X);
        _warnings.Add($"is not a valid polygon ({fault.Message.ToLowerInvariant()} near {near}) and was repaired.");
        return Outline.AreaOf(GeometryFixer.Fix(area));
    }
}
