using System.Text.Json;
using Ng911.Platform;
using Ng911.Rescue.Beacons;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.People;
using Ng911.Rescue.Trails;
using static Ng911.Rescue.Tests.OfflineRescue;
using static Ng911.Rescue.Tests.Terrain;

namespace Ng911.Rescue.Tests.Operations;

public sealed class SqliteKeepingTests() : StorageTests(database: null);

public sealed class PostgresKeepingTests(Postgres server) : StorageTests(server.ConnectionString), IClassFixture<Postgres>;

/// <summary>Everything that the service keeps, on either database.</summary>
public abstract class StorageTests(string? database)
{
    private const string Awkward = "'; DROP TABLE entries; -- \0 <b> 🙂";

    [Fact]
    public async Task Operation_AfterARestart_IsExactlyAsItWas()
    {
        using var rescue = await OpenAsync(database);
        byte[] photo = [0xFF, 0xD8, 0xFF, 0, 1, 2];
        await rescue.AcceptAsync(Ann);
        await rescue.DoAsync(
            new TeamSet(new Team("t", "T", [Ann.Id], ["N0CALL"], Terminal: 4)), new SectorSet(Box("s", 0, 0, 300, 300)),
            new MarkerSet(new Marker("m", "Glove", At(5, 5), MarkerKind.Clue)),
            new Assigned("s") { TeamId = "t" },
            new Noted(Awkward),
            new Messaged(Awkward) { Id = "1" }, new Replied("1", Reply.Later), new Searched("s", 0.5), new Removed("m"));
        await rescue.Get<SearcherCommands>()
            .ReportAsync(await rescue.SearcherAsync(Ann), new(ReportKind.Help, Awkward, Origin) { Id = "p" }, photo);
        rescue.Time.Advance(TimeSpan.FromHours(1));
        await rescue.TrackAsync(
            [.. Walk("person:ann", 0, 300, 10).Reverse().Select(point => point with { AccuracyMetres = 4.5 })]);
        async Task<string> EverythingAsync() => JsonSerializer.Serialize(
            new object[] { await rescue.ViewAsync(), (await rescue.Get<TrailStore>().OfAsync(rescue.Id)).Arrivals });
        var before = await EverythingAsync();

        rescue.Restart();

        Assert.Equal(before, await EverythingAsync());
        Assert.Equal(Awkward, Assert.Single((await rescue.OperationAsync()).Alarms).Text);
        Assert.Equal(photo, await rescue.Get<OperationStore>().PhotoAsync(rescue.Id, "p"));
    }

    [Fact]
    public async Task Points_OutOfOrderAndByTwoWays_AreOneTrailInOrderOfTime()
    {
        using var rescue = await OpenAsync(database);
        await rescue.AcceptAsync(Ann);
        rescue.Time.Advance(TimeSpan.FromMinutes(10));
        await rescue.TrackAsync(Point("person:ann", 30, 30, 0), Point("person:ann", 10, 10, 0));
        rescue.Restart();

        var intake = await rescue.TrackAsync(
            Point("person:ann", 10.4, 11, 0) with { Source = PointSource.Gpx }, Point("person:ann", 20, 20, 0));

        Assert.Equal(new Intake(1, 1, 0), intake);
        var trail = (await rescue.Get<TrailStore>().OfAsync(rescue.Id)).ByTracker["person:ann"];
        Assert.Equal([10, 20, 30], trail.Select(point => (point.At - Noon).TotalSeconds));
    }

    [Fact]
    public async Task People_HaveWholeNumbersThatNobodyShares()
    {
        using var rescue = await OpenAsync(database);
        var people = rescue.Get<PeopleStore>();

        await people.SaveAsync(Ann with { Phone = "(585) 555-0101", Skills = ["Dog", " dog"] });

        Assert.Equal(
            "+15855550101 dog", string.Join(' ', (await people.AllAsync()).SelectMany(one => one.Skills.Prepend(one.Phone))));
        Assert.Contains(
            "Ann has",
            (await Assert.ThrowsAsync<InputException>(() => people.SaveAsync(Bob with { Phone = Ann.Phone }))).Message);
        await Assert.ThrowsAsync<InputException>(() => people.SaveAsync(Bob with { Phone = "911" }));
    }

    [Fact]
    public async Task Alert_OnceSent_HasNewsOnlyWhenAnotherDetectionComes()
    {
        using var rescue = await OpenAsync(database);
        var first = new Detection { Time = Noon.AddHours(-2), Latitude = 45, Longitude = 10, StdHz = 5, Quartile = 4 };
        Assert.Equal(1, await rescue.Get<AlertStore>().AddAsync([first, first]));
        await rescue.Get<AlertStore>().MarkSentAsync((await rescue.Get<AlertStore>().AllAsync()).Single().Alert);
        rescue.Restart();
        var alerts = rescue.Get<AlertStore>();
        var sent = (await alerts.AllAsync()).Single();

        await alerts.AddAsync([first with { Time = Noon }]);

        var later = (await alerts.AllAsync()).Single();
        Assert.Equal((Noon, false, true, sent.Alert.Id), (sent.SentAt, sent.HasNews, later.HasNews, later.Alert.Id));
    }
}
