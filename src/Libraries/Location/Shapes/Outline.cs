using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Overlay;
using NetTopologySuite.Operation.OverlayNG;

namespace Ng911.Location;

/// <summary>Turns rings on the globe into valid areas in longitude (X) and latitude (Y), and combines them.</summary>
internal static class Outline
{
    /// <summary>Anything narrower is drawn as having no area.</summary>
    public const double FinestMetres = 0.001;

    // A chord of five degrees falls short of its arc by a thousandth of the radius.
    private const double StepDegrees = 5;

    // Repairing a self-crossing ring takes quadratic time while a call waits, so a larger ring is replaced by its convex hull.
    private const int MaxVerticesToUntangle = 100;

    public static IEnumerable<double> Angles(double start, double sweep)
    {
        var steps = Math.Max(1, (int)Math.Ceiling(sweep / StepDegrees));
        return Enumerable.Range(0, steps + 1).Select(step => start + (sweep * step / steps));
    }

    public static IEnumerable<Position> Arc(Position center, double radius, double start, double sweep) =>
        Angles(start, sweep).Select(bearing => Wgs84.Travel(center, bearing, radius));

    /// <summary>The area inside a ring; empty if it has none.</summary>
    public static Geometry Fill(IEnumerable<Position> ring)
    {
        var polygon = Unwrap(ring);
        var isSpiral = polygon.EnvelopeInternal.Width > 720;
        return Wrap(
            !isSpiral && polygon.IsValid ? polygon
            : !isSpiral && polygon.NumPoints <= MaxVerticesToUntangle && Repair(polygon) is { IsValid: true } area ? area
            : AreaOf(polygon.ConvexHull()));
    }

    /// <summary>A ring as one polygon, which runs on past ±180° where the ring crosses the antimeridian.</summary>
    public static Polygon Unwrap(IEnumerable<Position> ring)
    {
        List<Coordinate> points = [.. ring.Select(vertex => new Coordinate(vertex.Longitude, vertex.Latitude))];
        points.Add(points[0].Copy());
        for (var index = 1; index < points.Count; index++)
        {
            points[index].X += 360 * Math.Round((points[index - 1].X - points[index].X) / 360);
        }

        // A ring that ends a whole turn from where it began went round a pole.
        if (points[^1].X != points[0].X)
        {
            var pole = Math.CopySign(90, points.Average(point => point.Y));
            points.AddRange(new Coordinate(points[^1].X, pole), new Coordinate(points[0].X, pole), points[0].Copy());
        }

        return new Polygon(new LinearRing([.. points]));
    }

    /// <summary>Cuts off what lies past ±180° and puts it on the other side.</summary>
    public static Geometry Wrap(Geometry area)
    {
        var extent = area.EnvelopeInternal;
        if (area.IsEmpty || (extent.MinX >= -180 && extent.MaxX <= 180))
        {
            return area;
        }

        List<Geometry> parts = [];
        for (var shift = 360 * Math.Round(extent.MinX / 360); shift - 180 < extent.MaxX; shift += 360)
        {
            var part = Clip(area, new Envelope(shift - 180, shift + 180, -90, 90));

            // Moving a sliver rounds its corners, which can make it cross itself.
            parts.Add(Repair(AffineTransformation.TranslationInstance(-shift, 0).Transform(part)));
        }

        return Union(parts);
    }

    public static Geometry Clip(Geometry area, Envelope window) => Shared(area, area.Factory.ToGeometry(window));

    public static Geometry Shared(Geometry area, Geometry other) =>
        AreaOf(OverlayNGRobust.Overlay(area, other, SpatialFunction.Intersection));

    public static Geometry Without(Geometry area, Geometry? other) =>
        other is null ? area : AreaOf(OverlayNGRobust.Overlay(area, other, SpatialFunction.Difference));

    public static Geometry Union(IReadOnlyList<Geometry> areas) =>
        areas.Count == 0 ? Polygon.Empty : areas.Count == 1 ? areas[0] : AreaOf(OverlayNGRobust.Union(areas));

    public static IEnumerable<Polygon> PolygonsOf(Geometry geometry) =>
        PolygonExtracter.GetPolygons(geometry).Cast<Polygon>().Where(polygon => !polygon.IsEmpty);

    /// <summary>Drops the lines and points that an overlay leaves where two areas only touch.</summary>
    public static Geometry AreaOf(Geometry geometry) =>
        geometry is IPolygonal ? geometry : new MultiPolygon([.. PolygonsOf(geometry)]);

    private static Geometry Repair(Geometry area) => area.IsValid ? area : AreaOf(GeometryFixer.Fix(area));
}
