using System.Numerics;
using System.Text.Json.Nodes;
using CsCheck;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Gis;
using Ng911.Lost.Intake;
using Ng911.Lost.Simplifying;
using static Ng911.Lost.Tests.Features;
using Exact = (System.Numerics.BigInteger X, System.Numerics.BigInteger Y);

namespace Ng911.Lost.Tests;

public class SimplifyTests
{
    [Fact]
    public void InnerCover_RaggedAreasWithHolesAndIslands_NeverLeavesTheOriginal()
    {
        // Squares of a grid give collinear edges and rings that touch; stars give sharp bays.
        var cells = Gen.Select(Gen.Int[0, 9], Gen.Int[0, 9], (x, y) =>
            GeometryFactory.Default.ToGeometry(new(x / 7.0, (x + 1) / 7.0, y / 7.0, (y + 1) / 7.0)));
        var stars = Gen.Select(Gen.Int[0, 30], Gen.Int[20, 100].Array[5, 60], (x, radii) => Star(-77 + (x / 20.0), radii));
        var areas = Gen.OneOf(
            cells.Array[5, 120].Select(Outline.Union),
            Gen.Select(stars.Array[1, 3], stars, (land, lake) => Outline.Without(
                Outline.Union(land), AffineTransformation.ScaleInstance(0.3, 0.3, lake.Centroid.X, 43).Transform(lake))));
        var (cases, simplified) = (0, 0);

        Seeded.ForAll(Gen.Select(areas, Gen.Int[4, 30], Gen.OneOfConst(0, 0.5, 0.9)), drawn =>
        {
            var (area, points, coverage) = drawn;
            var cover = InnerCover.Of(area, points, coverage, []);

            AssertInside(cover, area);
            Assert.InRange(TrueArea.Of(cover) / TrueArea.Of(area), coverage - 1e-9, 1 + 1e-9);
            (cases, simplified) = area.NumPoints > points
                && coverage == 0 ? (cases + 1, simplified + (cover.NumPoints < area.NumPoints ? 1 : 0)) : (cases, simplified);
        }, count: 300);

        Assert.InRange(simplified, Math.Max(50, cases * 0.95), cases);
    }

    [CorpusFact]
    public void Simplify_CorpusStates_KeepsOrderFieldsAnd95PercentInside()
    {
        using var scratch = new Scratch();
        using var output = new MemoryStream();
        var states = Corpus.PathOf("boundaries/states.geojson");
        var options = new IntakeOptions { Fields = FieldMap.Of(["DsplayName=name"], ["ServiceURI=sip:a@example.org"]) };

        new Simplification(100, 0.9, new()).Run(states, output);

        static IEnumerable<string> Fields(byte[] file) =>
            JsonNode.Parse(file)!["features"]!.AsArray().Select(state => $"{state!["id"]} {state["properties"]}");
        Assert.Equal(Fields(File.ReadAllBytes(states)), Fields(output.ToArray()));
        Assert.All(GisFiles.Boundaries(states, options).Zip(
            GisFiles.Boundaries(scratch.Write("simple.geojson", output.ToArray()), options)), pair =>
        {
            var isNamed = pair.First.DisplayName is "Massachusetts" or "New York" or "Texas" or "Utah" or "West Virginia";
            AssertInside(pair.Second.Area, pair.First.Area);
            Assert.InRange(pair.Second.Area.NumPoints, 4, pair.First.DisplayName == "Alaska" ? 200 : 100);
            Assert.InRange((double)pair.Second.SquareMetres / pair.First.SquareMetres, isNamed ? 0.95 : 0.9, 1);
        });
    }

    [Fact]
    public void InnerCover_CityOnASpit_IsKeptOnlyWhenItsPeopleAreKnown()
    {
        var land = Outline.Union(
            [Star(0, [.. Enumerable.Repeat(100, 40)]), GeometryFactory.Default.ToGeometry(new(0.9, 1.3, 42.995, 43.005))]);
        var city = new Coordinate(1.29, 43);

        Assert.False(InnerCover.Of(land, 12, 0.8, []).Covers(new Point(city)));
        Assert.True(InnerCover.Of(land, 12, 0.8, [(city, 900), (new Coordinate(0, 43), 100)]).Covers(new Point(city)));
    }

    [Fact]
    public async Task FindService_DetailedBoundary_IsSentSimplifiedUnlessTheCallerIsInItsMargin()
    {
        var shore = Star(0, [.. Enumerable.Repeat(100, 600)]).Coordinates.Select(at => $"[{at.X},{at.Y}]");
        await using var server =
            await LostServer.StartAsync(Collection(Feature("island", Polygon($"[{string.Join(',', shore)}]"))));
        async Task<int> PointsAsync(double bearing, double radius)
        {
            var caller = new PointShape(new(43 + (radius * Math.Sin(bearing)), radius * Math.Cos(bearing)));
            var boundary = (PolygonShape)(await server.AskAsync(caller)).Mapping!.Boundary[0];
            Assert.True(boundary.Footprint().Covers(caller.Footprint()));
            return boundary.Vertices.Count + 1;
        }

        await Eventually.True(async () => await PointsAsync(0, 0.5) == 100);
        Assert.Contains(601, await Task.WhenAll(Enumerable.Range(1, 5).Select(bearing => PointsAsync(bearing, 0.9999))));
    }

    [Fact]
    public async Task SimplifiedIfReady_StillBeingSimplified_GivesTheExactRegionAtOnce()
    {
        var region = new Boundaries.Region(Star(0, [100, 100, 100, 100, 100, 100]));
        var triangle = new TaskCompletionSource<Polygon>();
        Boundaries.Region Ask() => region.SimplifiedIfReady(_ => triangle.Task.GetAwaiter().GetResult(), TaskScheduler.Default);

        Assert.Equal([region, region], [Ask(), Ask()]);
        triangle.SetResult(Star(0, [100, 100, 100]));

        await Eventually.True(() => Task.FromResult(Ask().ToShape().Vertices.Count == 3));
    }

    private static Polygon Star(double x, int[] radii) => new Polygon(new LinearRing(
    [
        .. radii.Append(radii[0]).Select((radius, index) =>
            (Radius: radius / 100.0, Angle: Math.Tau * (index % radii.Length) / radii.Length))
            .Select(ray => new Coordinate(x + (ray.Radius * Math.Cos(ray.Angle)), 43 + (ray.Radius * Math.Sin(ray.Angle)))),
    ]));

    // Checks in integers, so without rounding or the product's geometry: no edges cross, each edge of the cover has its midpoint
    // in or on the original, and no edge of the original has its midpoint strictly inside the cover.
    private static void AssertInside(Geometry cover, Geometry original)
    {
        Assert.True(cover.IsValid && !cover.IsEmpty);
        var (inner, outer) = (EdgesOf(cover), EdgesOf(original));
        Assert.DoesNotContain(inner, one => outer.Any(other => one.Box.Intersects(other.Box)
            && Side(one.A, one.B, other.A) * Side(one.A, one.B, other.B) < 0
                && Side(other.A, other.B, one.A) * Side(other.A, other.B, one.B) < 0));
        Assert.DoesNotContain(inner, edge => Locate(edge.A, outer) < 0 || Locate(Middle(edge.A, edge.B), outer) < 0);
        Assert.DoesNotContain(outer, edge => Locate(Middle(edge.A, edge.B), inner) > 0);
    }

    private static List<(Exact A, Exact B, Envelope Box)> EdgesOf(Geometry area) =>
    [
        .. LinearComponentExtracter.GetLines(area).SelectMany(ring =>
            ring.Coordinates.Zip(ring.Coordinates.Skip(1), (a, b) => (Whole(a), Whole(b), new Envelope(a, b)))),
    ];

    private static Exact Whole(Coordinate point) =>
        (new BigInteger(Math.ScaleB(point.X, 120)), new BigInteger(Math.ScaleB(point.Y, 120)));

    private static Exact Middle(Exact a, Exact b) => ((a.X + b.X) / 2, (a.Y + b.Y) / 2);

    private static int Side(Exact a, Exact b, Exact c) => (((b.X - a.X) * (c.Y - a.Y)) - ((b.Y - a.Y) * (c.X - a.X))).Sign;

    /// <summary>1 inside, 0 on an edge, -1 outside.</summary>
    private static int Locate(Exact point, List<(Exact A, Exact B, Envelope Box)> edges)
    {
        var isInside = false;
        foreach (var (a, b, _) in edges.Where(edge => edge.A.Y.CompareTo(point.Y) * edge.B.Y.CompareTo(point.Y) <= 0))
        {
            var side = Side(a, b, point);
            if (side == 0 && a.X.CompareTo(point.X) * b.X.CompareTo(point.X) <= 0)
            {
                return 0;
            }

            isInside ^= a.Y > point.Y != b.Y > point.Y && side > 0 == b.Y > a.Y;
        }

        return isInside ? 1 : -1;
    }
}
