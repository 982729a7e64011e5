using System.Text;
using Microsoft.Extensions.Time.Testing;
using Ng911.Location.Mappings;
using static Ng911.Support.ScriptedServer;

namespace Ng911.Location.Tests;

public sealed class MappingCacheTests : IDisposable
{
    private const string County = "sip:county@example.org";
    private const string InAnHour = "2030-01-01T01:00:00Z";
    private const string Sos = "urn:service:sos";

    private static readonly string SquareWithHole = Polygon("0 0 0 4 4 4 4 0 0 0", hole: "2 2 2 3 3 3 3 2 2 2");

    private readonly FakeTimeProvider _time = new(new DateTimeOffset(2030, 1, 1, 0, 0, 0, TimeSpan.Zero));
    private readonly ScriptedServer _server = new(Found(County, InAnHour, SquareWithHole));
    private readonly LostClient _client;
    private readonly MappingCache _cache;

    public MappingCacheTests()
    {
        _client = new LostClient([_server.Url], _time);
        _cache = new MappingCache(_client, _time);
    }

    [Theory]
    [InlineData(3.5, 0.5, 0, MappingOrigin.Cache)]
    [InlineData(1, 1, 50_000, MappingOrigin.Cache)]
    [InlineData(0.1, 1, 50_000, MappingOrigin.Server)]
    [InlineData(2.5, 2.5, 0, MappingOrigin.Server)]
    [InlineData(1.9, 2.5, 50_000, MappingOrigin.Server)]
    [InlineData(4, 1, 0, MappingOrigin.Server)]
    [InlineData(5, 1, 0, MappingOrigin.Server)]
    public async Task FindService_AfterABoundary_UsesItOnlyForALocationWhollyInside(
        double latitude, double longitude, double radius, MappingOrigin origin)
    {
        await AskAsync(1, 1);

        Assert.Equal(origin, (await AskAsync(latitude, longitude, radius)).Origin);
        Assert.Equal(MappingOrigin.Cache, (await AskAsync(latitude, longitude, radius)).Origin);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("0 0 4 4 0 4 4 0 0 0", "")]
    [InlineData("0 0 0 4 4 4 4 0 0 0", "<defaultMappingReturned/>")]
    public async Task FindService_BoundaryAbsentOrNotToBeTrusted_CachesOnlyTheIdenticalLocation(string ring, string warnings)
    {
        _server.ReplyWith(Found(County, InAnHour, Polygon(ring), warnings));
        var first = await AskAsync(2, 1);

        Assert.Equal(first with { Origin = MappingOrigin.Cache }, await AskAsync(2, 1));
        Assert.Equal(MappingOrigin.Server, (await AskAsync(2, 1.001)).Origin);
    }

    [Fact]
    public async Task FindService_OtherService_IsAskedButOtherCaseIsNot()
    {
        await AskAsync(1, 1);

        Assert.Equal(MappingOrigin.Cache, (await AskAsync(1, 1, service: "URN:Service:SOS")).Origin);
        Assert.Equal(MappingOrigin.Server, (await AskAsync(1, 1, service: "urn:service:sos.fire")).Origin);
    }

    [Fact]
    public async Task FindService_Address_IsCachedForThatAddress()
    {
        async Task<MappingOrigin> OriginOf(string address) =>
            (await _cache.FindServiceAsync(new Place { Civic = Samples.Address(address) }, Sos, TimeSpan.FromSeconds(1))).Origin;

        Assert.Equal(
            [MappingOrigin.Server, MappingOrigin.Cache, MappingOrigin.Server],
            [await OriginOf("HNO=1"), await OriginOf("HNO=1"), await OriginOf("HNO=2")]);
    }

    [Fact]
    public async Task FindService_NestedBoundariesFromAnotherVendor_PrefersTheInner()
    {
        _server.ReplyWith(Found("sip:campus@example.org", InAnHour, Polygon("2 2 2 3 3 3 3 2 2 2")));
        await AskAsync(2.5, 2.5);
        _server.ReplyWith(Found(County, InAnHour, Polygon("0 0 0 4 4 4 4 0 0 0")));
        await AskAsync(1, 1);

        Assert.Equal(["sip:campus@example.org"], (await AskAsync(2.6, 2.6)).Mapping!.Uris);
    }

    [Fact]
    public async Task FindService_Expired_AsksAgain()
    {
        await AskAsync(1, 1);
        _time.Advance(TimeSpan.FromHours(1));
        _server.ReplyWith(Found("sip:new@example.org"));

        Assert.Equal(["sip:new@example.org"], (await AskAsync(1, 1)).Mapping!.Uris);
    }

    [Fact]
    public async Task FindService_ExpiredAndServerDown_UsesTheOldMappingAndSaysSo()
    {
        await AskAsync(1, 1);
        _time.Advance(TimeSpan.FromDays(1));
        _server.ReplyWith(Http("", "503 Busy"));

        var (inside, outside) = (await AskAsync(1.5, 1), await AskAsync(5, 1));

        Assert.True(
            inside is { Origin: MappingOrigin.ExpiredCache, IsUnavailable: true, Fault: not null, Mapping.Uris: [County] });
        Assert.True(outside is { IsUnavailable: true, Mapping: null });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task FindService_NotFoundOrNoCacheSinceExpiry_LeavesNothingForAnOutage(bool isNotFound)
    {
        await AskAsync(1, 1);
        _time.Advance(TimeSpan.FromDays(1));
        _server.ReplyWith(isNotFound ? Errors("<notFound/>") : Found(County, "NO-CACHE", SquareWithHole));
        Assert.Equal(MappingOrigin.Server, (await AskAsync(1, 1)).Origin);
        _server.ReplyWith(Http("", "503 Busy"));

        Assert.Null((await AskAsync(1, 1)).Mapping);
    }

    [Fact]
    public void Store_Full_DropsTheLeastRecentlyUsed()
    {
        var store = new MappingStore(capacity: 100);
        var answer =
            new LostAnswer { Mapping = new Mapping { Service = Sos, Uris = [County], Expires = DateTimeOffset.MaxValue } };
        LostQuery At(int index) => new(Sos, new PointShape(new(index, 0)), null);
        bool Holds(int index) => store.Recall(At(index), _time.GetUtcNow()) is not null;

        for (var index = 0; index < 50; index++)
        {
            store.Learn(At(index), answer, _time.GetUtcNow());
            Assert.True(Holds(0));
        }

        Assert.Equal([0, 42, 43, 44, 45, 46, 47, 48, 49], Enumerable.Range(0, 50).Where(Holds));
    }

    [Fact]
    public void Store_MutatedResponses_NeverThrows()
    {
        var store = new MappingStore(capacity: 2000);
        var query = new LostQuery(Sos, new CircleShape(new(1, 1), 500), null);
        var response = Encoding.UTF8.GetBytes(Found(County, InAnHour, SquareWithHole).Split("\r\n\r\n")[1]);

        Seeded.ForAll(
            Seeded.Mutations(response),
            mutated =>
            {
                var answer = LostResponseReader.Read(mutated, null, Sos);
                Assert.NotEqual(answer.Mapping is null, answer.Fault is null);
                store.Learn(query, answer, _time.GetUtcNow());
                store.Recall(query, _time.GetUtcNow());
            },
            count: 10_000);
    }

    public void Dispose()
    {
        _client.Dispose();
        _server.Dispose();
    }

    private static string Polygon(string ring, string? hole = null)
    {
        static string Ring(string role, string? numbers) =>
            numbers is null ? "" : $"<g:{role}><g:LinearRing><g:posList>{numbers}</g:posList></g:LinearRing></g:{role}>";

        return $"<g:Polygon srsName='urn:ogc:def:crs:EPSG::4326'>{Ring("exterior", ring)}{Ring("interior", hole)}</g:Polygon>";
    }

    private async Task<LostAnswer> AskAsync(double latitude, double longitude, double radius = 0, string service = Sos) =>
        await _cache.FindServiceAsync(
            new Place { Shape = new CircleShape(new(latitude, longitude), radius) }, service, TimeSpan.FromSeconds(1));
}
