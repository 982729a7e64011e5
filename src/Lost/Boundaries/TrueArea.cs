using NetTopologySuite.Geometries;
using Ng911.Location;

namespace Ng911.Lost.Boundaries;

/// <summary>Square metres on the ellipsoid. Square degrees would favour whichever part of a shape is nearer the pole.</summary>
internal static class TrueArea
{
    public static double Of(Geometry area) =>
        Outline.PolygonsOf(area).Sum(polygon =>
            Inside(polygon.Shell.Coordinates) - polygon.Holes.Sum(hole => Inside(hole.Coordinates)));

    // Green's theorem, with Simpson's rule along each edge. Measuring from the ring's own latitude keeps small rings precise.
    public static double Inside(Coordinate[] points)
    {
        var baseline = Wgs84.ZoneArea(points[0].Y);
        double Zone(double latitude) => Wgs84.ZoneArea(latitude) - baseline;

        var (sum, previous) = (0.0, 0.0);
        for (var index = 1; index < points.Length; index++)
        {
            var (start, end) = (points[index - 1], points[index]);
            var current = Zone(end.Y);
            sum += (end.X - start.X) * (previous + (4 * Zone((start.Y + end.Y) / 2)) + current) / 6;
            previous = current;
        }

        return Math.Abs(sum);
    }
}
