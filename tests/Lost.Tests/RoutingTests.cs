using Ng911.Location;
using Ng911.Lost.Boundaries;
using static Ng911.Lost.Tests.Features;
using static Ng911.Lost.Tests.LostServer;

namespace Ng911.Lost.Tests;

public class RoutingTests
{
    private static readonly string West = Feature("west", Box(0, 0, 1, 1));
    private static readonly string East = Feature("east", Box(1, 0, 2, 1));

    [Fact]
    public async Task FindService_EveryShape_GoesWhereMostOfItLies()
    {
        await using var server = await StartAsync(Collection(West, East));
        var nearBorder = new Position(0.5, 1.001, 20);
        PolygonShape wedge = new([new(0.5, 0.9, 5), new(0.4, 1.3, 5), new(0.6, 1.3, 5)]);
        Shape[] shapes =
        [
            new PointShape(nearBorder), new CircleShape(nearBorder, 5000), new SphereShape(nearBorder, 5000),
            new EllipseShape(nearBorder, 9000, 500, 80), new EllipsoidShape(nearBorder, 9000, 500, 10, 80),
            new ArcBandShape(new(0.5, 0.99), 3000, 4000, 30, 120), wedge, new PrismShape(wedge, 3),
        ];

        await Assert.AllAsync(shapes, async shape => Assert.Equal("east", NameIn(await server.AskAsync(shape))));
    }

    [Fact]
    public async Task FindService_CentreInANarrowBoundaryOrInNone_GreatestOverlapWins()
    {
        await using var server = await StartAsync(Collection(West, Feature("river", Box(1, 0, 1.002, 1))));

        Assert.Equal("west", await server.RouteAsync(0.5, 1.001, 3000));
        Assert.Equal("west", await server.RouteAsync(-0.01, 0.5, 3000));
        Assert.Equal("notFound", await server.RouteAsync(-0.1, 0.5, 3000));
    }

    [Fact]
    public async Task FindService_MoreDegreesButFewerMetres_Loses()
    {
        await using var server = await StartAsync(Collection(
            Feature("south", Box(0, 60, 9, 65)), Feature("north", Box(0, 65, 9, 71))));

        Assert.Equal(
            "south", NameIn(await server.AskAsync(new PolygonShape([new(61, 1), new(61, 2), new(69.2, 2), new(69.2, 1)]))));
    }

    [Fact]
    public void TrueArea_TheWorld_IsTheAreaOfTheEllipsoid() =>
        Assert.Equal(510_065_621.7, TrueArea.Of(new NetTopologySuite.IO.WKTReader().Read(
            "POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90))")) / 1e6, 0.1);

    [Fact]
    public async Task FindService_OnePsapInTwoFeatures_GetsTheirSum()
    {
        await using var server = await StartAsync(Collection(
            Feature("split", Box(0, 0, 0.3, 1)), Feature("whole", Box(0.3, 0, 0.7, 1)), Feature("split", Box(0.7, 0, 1, 1))));

        Assert.Equal("split", NameIn(await server.AskAsync(new PolygonShape([new(0, 0), new(0, 1), new(1, 1), new(1, 0)]))));
    }

    [Fact]
    public async Task FindService_PointOnASharedBorder_HasOneAnswerWhateverTheFileOrder()
    {
        await using var one = await StartAsync(Collection(West, East));
        await using var other = await StartAsync(Collection(East, West));

        Assert.Equal(["east", "east"], [await one.RouteAsync(0.5, 1), await other.RouteAsync(0.5, 1)]);
    }

    [Fact]
    public async Task FindService_HolesAndNesting_InnerBoundaryWins()
    {
        await using var server = await StartAsync(Collection(
            Feature("county", Polygon(Ring(0, 0, 4, 4), Ring(1, 1, 2, 2))), Feature("campus", Box(3, 3, 3.1, 3.1))));

        Assert.Equal("notFound", await server.RouteAsync(1.5, 1.5));
        Assert.Equal("campus", await server.RouteAsync(3.05, 3.05));
        Assert.Equal("campus", await server.RouteAsync(3.05, 3.001, 1000));
        Assert.Equal("county", await server.RouteAsync(3.05, 2.999, 1000));
    }

    [Theory]
    [InlineData("[[[179,51],[180,51],[180,52],[179,52]]],[[[-180,51],[-179,51],[-179,52],[-180,52]]]")]
    [InlineData("[[[179,51],[-179,51],[-179,52],[179,52]]]")]
    [InlineData("[[[179,51],[181,51],[181,52],[179,52]]]")]
    [InlineData("[[[179,51],[180,51],[-180,51],[-179,51],[-179,52],[-180,52],[180,52],[179,52]]]")]
    public async Task FindService_BoundaryAcrossTheAntimeridian_CoversBothSidesOnly(string polygons)
    {
        var geometry = $$"""{"type":"MultiPolygon","coordinates":[{{polygons}}]}""";
        await using var server = await StartAsync(Collection(Feature("aleutians", geometry)));

        await Assert.AllAsync(
            [179.5, 180, -180, -179.5], async east => Assert.Equal("aleutians", await server.RouteAsync(51.5, east)));
        Assert.Equal("aleutians", await server.RouteAsync(51.5, 179.999, 5000));
        Assert.Equal("notFound", await server.RouteAsync(51.5, 0));
    }

    [Theory]
    [InlineData("urn:service:sos.fire", 0.2, "fire", false)]
    [InlineData("URN:Service:SOS.Fire", 0.2, "fire", false)]
    [InlineData("urn:service:sos.fire.wild", 0.2, "fire", true)]
    [InlineData("urn:service:sos.fire", 1.8, "east", true)]
    [InlineData("urn:service:sos.police", 0.2, "west", true)]
    [InlineData("urn:service:sos", 0.2, "west", false)]
    [InlineData("urn:emergency:service:responder.ems", 0.2, "ems", false)]
    [InlineData("urn:emergency:service:responder.ems", 1.8, "notFound", false)]
    [InlineData("urn:emergency:service:responder.police", 0.2, "serviceNotImplemented", false)]
    [InlineData("urn:service:counseling", 0.2, "serviceNotImplemented", false)]
    public async Task FindService_Service_UsesItsLayerOrAMoreGeneralOne(
        string service, double longitude, string name, bool isSubstitute)
    {
        await using var server = await StartAsync(Collection(
            West,
            East,
            Feature("fire", Box(0, 0, 1.5, 1), ("ServiceURN", "urn:service:SOS.fire")),
            Feature("ems", Box(0, 0, 1, 1), ("ServiceURN", "urn:emergency:service:responder.ems"))));

        var answer = await server.AskAsync(new PointShape(new(0.5, longitude)), service);

        Assert.Equal(name, NameIn(answer));
        Assert.Equal(isSubstitute, answer.Warnings == LostWarnings.ServiceSubstitution);
        Assert.False(answer.IsUnavailable);
    }

    [Theory]
    [InlineData("urn:emergency:service:sos.psap", "urn:service:sos")]
    [InlineData("urn:emergency:service:sos.psap", "urn:service:sos.fire")]
    [InlineData("urn:service:sos", "urn:emergency:service:sos.psap")]
    [InlineData("urn:nena:service:responder.police", "urn:emergency:service:responder.police.sheriff")]
    public async Task FindService_NenasNameOrTheIetfs_FindsTheSameLayer(string layer, string asked)
    {
        await using var server = await StartAsync(Collection(Feature("found", Box(0, 0, 1, 1), ("ServiceURN", layer))));

        Assert.Equal("found", await server.RouteAsync(0.5, 0.5, service: asked));
    }

    [Fact]
    public async Task FindService_EffectiveAndExpire_SwitchServerAndCacheAtTheSameMoment()
    {
        await using var server = await StartAsync(Collection(
            West,
            Feature("fair", Box(0.4, 0.4, 0.6, 0.6), ("Effective", "2030-01-01T00:02:00Z"), ("Expire", "2030-01-01T00:04:00Z"))));
        List<string> names = [];

        for (var minute = 0; minute < 6; minute++)
        {
            names.Add(NameIn(await server.AskCacheAsync(new PointShape(new(0.5, 0.5)))));
            server.Time.Advance(TimeSpan.FromMinutes(1));
        }

        Assert.Equal(["west", "west", "fair", "fair", "west", "west"], names);
    }

    [Theory]
    [InlineData("", 10)]
    [InlineData("\"CacheLifetime\": \"01:00:00\",", 60)]
    [InlineData("\"CacheLifetime\": \"00:00:00\",", null)]
    public async Task FindService_CacheLifetime_SetsExpires(string settings, int? minutes)
    {
        await using var server = await StartAsync(Collection(West), settings);

        var answer = await server.AskAsync(new PointShape(new(0.5, 0.5)));

        Assert.Equal(minutes is null ? DateTimeOffset.MinValue : Start.AddMinutes(minutes.Value), answer.Mapping!.Expires);
    }
}
