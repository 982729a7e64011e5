using NetTopologySuite.Geometries;

namespace Ng911.Lost.Gis;

/// <summary>A feature's coordinates as its file has them: in the file's own system, and with no promise of validity.</summary>
internal sealed class Figure
{
    public List<Coordinate> Points { get; } = [];

    public List<Coordinate[]> Lines { get; } = [];

    /// <summary>Each is its shell and then its holes.</summary>
    public List<Coordinate[][]> Polygons { get; } = [];

    /// <summary>Why the coordinates could not be read, as the rest of a sentence that begins with the feature's name.</summary>
    public string? Fault { get; set; }

    public IEnumerable<Coordinate> Coordinates =>
        Points.Concat(Lines.Concat(Polygons.SelectMany(rings => rings)).SelectMany(line => line));

    public static Figure Of(Geometry? geometry)
    {
        var figure = new Figure();
        figure.Add(geometry);
        return figure;
    }

    private static Coordinate[] Flat(LineString line) => [.. line.Coordinates.Select(point => new Coordinate(point.X, point.Y))];

    private void Add(Geometry? geometry)
    {
        switch (geometry)
        {
            case null or { IsEmpty: true }:
                break;
            case Point point:
                Points.Add(new Coordinate(point.X, point.Y));
                break;
            case LineString line:
                Lines.Add(Flat(line));
                break;
            case Polygon polygon:
                Polygons.Add([Flat(polygon.Shell), .. polygon.Holes.Select(Flat)]);
                break;
            case GeometryCollection parts:
                foreach (var part in parts.Geometries)
                {
                    Add(part);
                }

                break;
        }
    }
}
