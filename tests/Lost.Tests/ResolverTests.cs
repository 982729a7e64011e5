using CsCheck;
using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Layers;
using Ng911.Lost.Resolving;
using Ng911.Platform.Storage;
using static Ng911.Lost.Tests.Features;
using static Ng911.Lost.Tests.LostServer;
using Position = Ng911.Location.Position;

namespace Ng911.Lost.Tests;

[Collection(nameof(Postgis))]
public class ResolverTests(Postgres postgres)
{
    [CorpusFact]
    public async Task Resolvers_CorpusCounties_AgreeOnPointsAndShapes()
    {
        // A fifth are vertices, where two or more counties meet; the rest are within a few kilometres of one, or anywhere.
        await AssertAgreementAsync(Counties(), points: 100_000, shapes: 2000, metres: 30_000, vertices =>
        {
            var offset = Gen.Int[-50_000, 50_000].Select(step => step / 1e6);
            var near = Gen.Select(vertices, offset, offset, (at, y, x) =>
                new Position(at.Latitude + y, Math.Clamp(at.Longitude + x, -180, 180)));
            var anywhere = Gen.Select(Gen.Int[25_000_000, 49_000_000], Gen.Int[-124_000_000, -67_000_000], (y, x) =>
                new Position(y / 1e6, x / 1e6));
            return Gen.Frequency((1, vertices), (2, near), (2, anywhere));
        });
    }

    [Fact]
    public Task Resolvers_NestedDatedAndSplitBoundaries_Agree() => AssertAgreementAsync(
        Collection(
            Feature("county", Polygon(Ring(178, 50, 182, 52), Ring(178.5, 50.5, 179, 51))),
            Feature("twin", Box(177, 50, 178, 52)),
            Feature("twin", Box(176, 50, 177, 52)),
            Feature("Twin", Box(175, 50, 176, 52)),
            Feature("campus", Box(179.5, 51, 180, 51.5)),
            Feature("fire", Box(177.5, 50.5, 179.7, 51.2), ("ServiceURN", "urn:service:sos.fire")),
            Feature("past", Box(175, 50, 175.5, 51), ("Expire", "2029-01-01")),
            Feature("future", Box(176, 50, 176.5, 51), ("Effective", "2031-01-01"))),
        points: 5000,
        shapes: 500,
        metres: 60_000,
        _ => Gen.Select(Gen.Int[0, 12], Gen.Int[0, 32], (y, x) =>
            new Position(49.5 + (y / 4.0), Math.IEEERemainder(174.5 + (x / 4.0), 360))));

    [Fact]
    public async Task Server_DatabaseUnavailable_AnswersFromMemoryAndAfterARestartFromItsFallbackCopy()
    {
        await using var server = await StartAsync(Collection(Feature("listed", Box(0, 0, 1, 1))), database: postgres);
        await server.ImportAsync("psaps.geojson", Collection(Feature("imported", Box(0, 0, 1, 1))));
        await server.RoutesAsync(0.5, 0.5, "imported");
        await postgres.StopAsync();
        try
        {
            Assert.Equal("imported", await server.RouteAsync(0.5, 0.5, radius: 100));
            Assert.Contains("resolver=\"memory\"", await server.MetricsAsync());
            await server.RestartAsync();
            Assert.Equal("imported", await server.RouteAsync(0.5, 0.5));
        }
        finally
        {
            await postgres.StartAsync();
        }

        await Eventually.True(async () =>
        {
            server.Time.Advance(TimeSpan.FromSeconds(1));
            return await server.RouteAsync(0.5, 0.5) == "imported"
                && (await server.MetricsAsync()).Contains("resolver=\"postgis\"");
        });
    }

    [Fact]
    public async Task Server_StartedWhileTheDatabaseIsUnavailable_KnowsAddressesFromItsFallbackCopy()
    {
        await using var server = await StartAsync(Towns.Psaps, files: Towns.Files, database: postgres);
        string[] addresses = ["HNO=14a;RD=N Main St", "HNO=150;RD=Border Rd", "HNO=2;RD=Old Mill Ln;A3=Easton"];
        async Task<string[]> AnswersAsync() => await Task.WhenAll(addresses.Select(async address =>
            await server.MatchAsync(new Place { Civic = CivicTests.Address(address) }) is var answer
                ? $"{NameIn(answer)} {answer.Match?.Civic!["HNO"]}{answer.Match?.Civic!["HNS"]}"
                : ""));
        await postgres.StopAsync();
        try
        {
            await server.RestartAsync();

            Assert.Equal(["west 14A", "east 150", "east "], await AnswersAsync());
        }
        finally
        {
            await postgres.StartAsync();
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task FindService_PsapLayerUnderSeveralNames_HasOneRanking(bool onPostgis)
    {
        await using var server = await StartAsync(
            Collection(
                Feature("county", Box(0, 0, 1, 1)),
                Feature("campus", Box(0.4, 0.4, 0.5, 0.6), ("ServiceURN", "urn:emergency:service:sos.psap")),
                Feature("campus", Box(0.5, 0.4, 0.6, 0.6), ("ServiceURN", "urn:service:sos.psap"))),
            database: onPostgis ? postgres : null);

        // Each half of the campus has less of it than the county has.
        PolygonShape strip = new([new(0.45, 0.33), new(0.45, 0.67), new(0.55, 0.67), new(0.55, 0.33)]);
        foreach (var service in (string[])[Sos, "urn:emergency:service:sos", "urn:service:sos.psap", "urn:service:sos.fire"])
        {
            Assert.Equal("campus", await server.RouteAsync(0.5, 0.45, service: service));
            Assert.Equal("campus", await server.RouteAsync(0.5, 0.55, service: service));
            Assert.Equal("campus", NameIn(await server.AskAsync(strip, service)));
        }

        await server.AssertResolvedByAsync(onPostgis);
    }

    [Fact]
    public async Task Server_ResolverMemory_NeverSearchesTheDatabase()
    {
        await using var server = await StartAsync(Towns.Psaps, "\"Resolver\": \"memory\",", database: postgres);

        Assert.Equal("west", await server.RouteAsync(43.5, -77.5));
        await server.AssertResolvedByAsync(postgis: false);
    }

    private async Task AssertAgreementAsync(
        string layer, int points, int shapes, int metres, Func<Gen<Position>, Gen<Position>> places)
    {
        using var scratch = new Scratch();
        var service = (LostService)Configure(scratch, System.Text.Encoding.UTF8.GetBytes(layer), database: postgres);
        using var store = new Store(service);
        var library = service.LibraryOn(store, _ => { });
        await using (var change = await library.Store.BeginAsync(Start, default))
        {
            await library.ImportListedAsync(change);
            await change.CommitAsync(default);
        }

        var atlas = new Atlas(await library.PreviewAsync(_ => true, Start, default));
        var map = atlas.Boundaries.MapFor("urn:service:sos.fire", Start)!;
        var (memory, postgis) = (new MemoryResolver(), new PostgisResolver(store, Eventually.Limit));
        var anywhere = places(Gen.OneOfConst(
            [.. atlas.Boundaries.All.SelectMany(each => each.Area.Coordinates).Select(at => new Position(at.Y, at.X))]));
        var found = 0;
        foreach (var batch in Seeded.Draw(anywhere.Select(at => new Coordinate(at.Longitude, at.Latitude)), points).Chunk(5000))
        {
            var expected = await memory.AtAsync(atlas, map, batch);
            Assert.Equal(expected, await postgis.AtAsync(atlas, map, batch));
            found += expected.Count(territory => territory is not null);
        }

        var contested = 0;
        foreach (var shape in Seeded.Draw(
            Gen.Select(anywhere, Gen.Int[10, metres], Gen.Int[0, 359], Gen.Int[0, 4], ShapeAt), shapes))
        {
            var (ours, theirs) = (await memory.SharesAsync(atlas, map, shape.Footprint()), await postgis.SharesAsync(
                atlas, map, shape.Footprint()));
            Assert.Equal((shape, Winner(ours)), (shape, Winner(theirs)));
            contested += ours.Count > 1 ? 1 : 0;
        }

        Assert.InRange(found, points / 3, points - 1);
        Assert.InRange(contested, shapes / 5, shapes);

        static string? Winner(IReadOnlyList<Share> shares) =>
            Share.Winners(shares) is [var most, ..] ? most.Territory.Boundary.Id : null;
    }

    private static Shape ShapeAt(Position at, int metres, int bearing, int kind) => kind switch
    {
        0 => new CircleShape(at, metres),
        1 => new EllipseShape(at, metres, metres / 4.0, bearing),
        2 => new ArcBandShape(at, metres / 2.0, metres, bearing, 120),
        3 => new SphereShape(at with { Altitude = 10 }, metres),
        _ => new PolygonShape([at, Wgs84.Travel(at, bearing, metres), Wgs84.Travel(at, bearing + 70, metres)]),
    };
}
