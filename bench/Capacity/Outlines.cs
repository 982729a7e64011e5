using System.Text.Json;
using System.Text.Json.Nodes;
using NetTopologySuite.Geometries;

namespace Ng911.Bench;

/// <summary>The corpus's counties or states, as service boundaries and as places to call from.</summary>
internal sealed class Outlines(string name)
{
    private readonly JsonNode[] _features =
    [
        .. JsonNode.Parse(File.ReadAllText(Corpus.PathOf($"boundaries/{name}.geojson")))!["features"]!.AsArray()
        .OfType<JsonNode>(),
    ];

    public static Outlines Counties { get; } = new("counties");

    public IReadOnlyList<(string Name, Geometry Ground)> Areas =>
        field ??= [.. _features.Select(feature => ($"{feature["properties"]!["name"]}", GroundOf(feature["geometry"]!)))];

    /// <summary>So many random points in each area, shuffled. They are the same on every run.</summary>
    public List<(double Latitude, double Longitude, string Word)> Callers(int each)
    {
        var random = new Random(911);
        var callers = Areas.Where(area => area.Ground.Area > 0)
            .SelectMany(area => PointsIn(area.Ground, random).Take(each))
            .Select(point => (point.Y, point.X, "any"))
            .ToArray();
        random.Shuffle(callers);
        return [.. callers];
    }

    public static IEnumerable<Coordinate> PointsIn(Geometry ground, Random random)
    {
        var box = ground.EnvelopeInternal;
        var inside = new NetTopologySuite.Algorithm.Locate.IndexedPointInAreaLocator(ground);
        return Enumerable.InfiniteSequence(0, 1)
            .Select(
                _ => new Coordinate(box.MinX + (random.NextDouble() * box.Width), box.MinY + (random.NextDouble() * box.Height)))
            .Where(point => inside.Locate(point) == NetTopologySuite.Geometries.Location.Interior);
    }

    /// <summary>Writes a boundary file in which each area has a URI of its own at one host.</summary>
    /// <param name="detail">Each edge becomes so many, slightly bent so that no vertex is redundant.</param>
    public string Write(Site site, string host, int detail = 1)
    {
        IEnumerable<double[]> Ring(Coordinate[] ring) => ring.Zip(ring.Skip(1))
            .SelectMany(edge => Enumerable.Range(0, detail).Select(step => Between(edge.First, edge.Second, step, detail)))
            .Append([ring[0].X, ring[0].Y]);
        var features = Areas.Select((area, index) => new
        {
            type = "Feature",
            properties = new { ServiceURI = $"sip:psap{index}@{host}", DsplayName = area.Name },
            geometry = new
            {
                type = "MultiPolygon",
                coordinates = NetTopologySuite.Geometries.Utilities.PolygonExtracter.GetPolygons(area.Ground).Cast<Polygon>()
                    .Select(part => part.Holes.Prepend(part.Shell).Select(ring => Ring(ring.Coordinates))),
            },
        });
        return site.Files.Write(
            $"{name}-{detail}.geojson", JsonSerializer.Serialize(new { type = "FeatureCollection", features }));
    }

    // Two neighbours walk their shared edge in opposite directions, and must get the same points.
    private static double[] Between(Coordinate from, Coordinate to, int step, int steps)
    {
        (from, to, step) = from.CompareTo(to) < 0 ? (from, to, step) : (to, from, steps - step);
        var (share, bend) = ((double)step / steps, step % steps % 2 * 0.002);
        var (east, north) = (to.X - from.X, to.Y - from.Y);
        return [Math.Round(from.X + (share * east) - (bend * north), 7), Math.Round(from.Y + (share * north) + (bend * east), 7)];
    }

    private static Geometry GroundOf(JsonNode geometry)
    {
        var polygons = $"{geometry["type"]}" == "Polygon"
            ? [geometry["coordinates"].Deserialize<double[][][]>()!]
            : geometry["coordinates"].Deserialize<double[][][][]>()!;
        static LinearRing Ring(double[][] points) => new([.. points.Select(point => new Coordinate(point[0], point[1]))]);
        return NetTopologySuite.Geometries.Utilities.GeometryFixer.Fix(
            new MultiPolygon([.. polygons.Select(rings => new Polygon(Ring(rings[0]), [.. rings.Skip(1).Select(Ring)]))]));
    }
}
