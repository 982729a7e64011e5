using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using Side = NetTopologySuite.Geometries.Location;

namespace Ng911.Lost.Gis;

/// <summary>
/// A shapefile's rings come in any order: shells run clockwise, and holes the other way. The library gives each hole to the shell
/// before it, which may be another island.
/// </summary>
internal static class ShapefileRings
{
    /// <summary>Gives each hole to the smallest shell that holds it. One that is in none stays where it was.</summary>
    public static Figure Regroup(Figure figure)
    {
        if (figure.Polygons.Count < 2)
        {
            return figure;
        }

        var shells = figure.Polygons.Select(rings => rings[0]).Where(ring => !Orientation.IsCCW(ring))
            .OrderBy(Area.OfRing)
            .Select(ring => (Ring: ring, Extent: CoordinateArrays.Envelope(ring)))
            .ToList();
        Coordinate[]? ShellAround(Coordinate[] ring) => Orientation.IsCCW(ring) && CoordinateArrays.Envelope(ring) is var extent
            ? shells.Find(shell => shell.Extent.Covers(extent) && Holds(shell.Ring, ring)).Ring
            : null;

        var polygons = figure.Polygons
            .SelectMany(rings => rings, (rings, ring) => (Ring: ring, Shell: ShellAround(ring) ?? rings[0]))
            .GroupBy(each => each.Shell, each => each.Ring)
            .Select(rings => rings.OrderBy(ring => ring != rings.Key).ToArray())
            .ToList();
        figure.Polygons.Clear();
        figure.Polygons.AddRange(polygons);
        return figure;
    }

    // A hole may touch its shell, so the first vertex that does not decides.
    private static bool Holds(Coordinate[] shell, Coordinate[] hole) =>
        hole.Select(point => PointLocation.LocateInRing(point, shell))
            .FirstOrDefault(side => side != Side.Boundary, Side.Interior) == Side.Interior;
}
