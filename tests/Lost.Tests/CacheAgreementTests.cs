using CsCheck;
using Ng911.Location;
using static Ng911.Lost.Tests.Features;
using static Ng911.Lost.Tests.LostServer;

namespace Ng911.Lost.Tests;

public class CacheAgreementTests
{
    [Fact]
    public async Task Cache_OverlappingLayers_AgreesWithTheServer()
    {
        var corner = Gen.Select(Gen.Int[0, 30], Gen.Int[0, 30], (x, y) => $"[{x / 10.0},{y / 10.0}]");
        var triangles = Seeded.Draw(corner.Array[3].Select(corners => Polygon($"[{string.Join(',', corners)}]")), 24);
        var features = triangles.Select((triangle, index) =>
            Feature($"psap{index}", triangle, ("ServiceURN", index % 4 == 0 ? "urn:service:sos.fire" : Sos)));
        await using var server = await StartAsync(Collection(
            [Feature("world", Box(-180, -90, 180, 90)), Feature("campus", Box(3.2, 3.2, 3.4, 3.4)), .. features]));

        // Points on a grid fall on borders and corners, which points drawn at random never do.
        var degrees = Gen.OneOf(Gen.Int[0, 70].Select(step => step / 20.0), Gen.Int[0, 3_500_000].Select(step => step / 1e6));
        var places = Gen.Select(degrees, degrees, (latitude, longitude) => new Position(latitude, longitude));

        await AssertAgreementAsync(server, places, 4000, Sos, "urn:service:sos.fire", "urn:service:sos.police");
    }

    [CorpusFact]
    public async Task Cache_CorpusCounties_AgreesWithTheServer()
    {
        await using var server = await StartAsync(Counties());
        var places = Gen.Select(
            Gen.Int[30_000_000, 48_000_000], Gen.Int[-123_000_000, -94_000_000], (y, x) => new Position(y / 1e6, x / 1e6));

        Assert.Equal("36055", await server.RouteAsync(43.1566, -77.6088));
        Assert.Equal("53033", await server.RouteAsync(47.6062, -122.3321, 500));
        Assert.Equal("02016", await server.RouteAsync(52.9, 172.95));
        Assert.Equal("notFound", await server.RouteAsync(52, 0));
        await AssertAgreementAsync(server, places, 6000, Sos);
    }

    [Fact]
    public async Task Cache_VeryDetailedBoundary_GetsPiecesSmallEnoughToSend()
    {
        var shore = Enumerable.Range(0, 40_000).Select(step => Math.SinCos(Math.Tau * step / 40_000))
            .Select(at => $"[{at.Cos},{at.Sin}]");
        await using var server = await StartAsync(Collection(Feature("island", Polygon($"[{string.Join(',', shore)}]"))));

        var answer = await server.AskCacheAsync(new PointShape(new(0.1, 0.1)));

        Assert.InRange(Assert.IsType<PolygonShape>(Assert.Single(answer.Mapping!.Boundary)).Vertices.Count, 3, 2500);
        Assert.Equal(MappingOrigin.Cache, (await server.AskCacheAsync(new PointShape(new(0.11, 0.11)))).Origin);
    }

    [Fact]
    public async Task Cache_ServerStopsAndRestarts_BridgesTheGap()
    {
        await using var server = await StartAsync(Collection(Feature("county", Box(0, 0, 1, 1))));
        async Task<(string, MappingOrigin)> AskAsync(double latitude)
        {
            var answer = await server.AskCacheAsync(new PointShape(new(latitude, 0.5)));
            return (NameIn(answer), answer.Origin);
        }

        await AskAsync(0.1);
        await server.StopAsync();
        Assert.Equal(("county", MappingOrigin.Cache), await AskAsync(0.2));
        server.Time.Advance(TimeSpan.FromDays(1));
        Assert.Equal(("county", MappingOrigin.ExpiredCache), await AskAsync(0.3));
        await server.RestartAsync();
        Assert.Equal(("county", MappingOrigin.Server), await AskAsync(0.4));
        await server.RestartAsync();
        Assert.Equal("county", await server.RouteAsync(0.5, 0.5));
    }

    // Several callers at once, so that the cache and the server's lazily cut territories are shared between threads.
    private static async Task AssertAgreementAsync(LostServer server, Gen<Position> places, int count, params string[] services)
    {
        var shapes = Gen.Select(places, Gen.OneOfConst(0, 0, 50, 5000), (at, radius) => new CircleShape(at, radius));
        var hits = 0;
        await Parallel.ForEachAsync(
            Seeded.Draw(Gen.Select(shapes, Gen.OneOfConst(services)), count),
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (query, _) =>
            {
                var (shape, service) = query;
                var (cached, direct) = (await server.AskCacheAsync(shape, service), await server.AskAsync(shape, service));
                Assert.False(direct.IsUnavailable, direct.Fault);
                Assert.Equal((shape, NameIn(direct), direct.Warnings), (shape, NameIn(cached), cached.Warnings));
                Interlocked.Add(ref hits, cached.Origin == MappingOrigin.Cache ? 1 : 0);
            });

        Assert.InRange(hits, count / 2, count);
    }
}
