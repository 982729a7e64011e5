using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Ng911.Platform.Accounts;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Tests;

public sealed class StoreTests(Postgres postgres) : IClassFixture<Postgres>, IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly string _name = $"s-{Peer.Token()}";

    public static TheoryData<string> Databases => ["sqlite", "postgres"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task Accounts_AddedByTwoProcessesAtOnce_AreFoundAndSignInOnlyWithTheirPassword(string database)
    {
        using var first = Open(database);
        using var second = Open(database);
        var added = await Task.WhenAll(
            new AccountStore(first).AddAsync(new Account("ann", "call-taker") { Languages = ["ES", "en"] }),
            new AccountStore(second).AddAsync(new Account("bob", "supervisor")));
        var accounts = new AccountStore(second);

        Assert.Equal(["es", "en"], (await accounts.SignInAsync("ann", added[0].Password))!.Languages);
        Assert.Null(await accounts.SignInAsync("ann", added[0].SipPassword));
        Assert.Null(await accounts.FindAsync("ann' OR '1'='1"));
        var duplicate = await Assert.ThrowsAsync<InputException>(() => accounts.AddAsync(new Account("ann", "x")));
        Assert.Contains("already exists", duplicate.Message);
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task SignIns_AfterARestart_HoldUntilTheyExpireOrAreRevoked(string database)
    {
        var time = new FakeTimeProvider();
        using var store = Open(database);
        await using var writes = Queue(store);
        await new AccountStore(store).AddAsync(new Account("ann", "call-taker"));
        var before = new SignIns(store, writes, new AccountStore(store), time);
        var (kept, revoked) = (before.Issue("ann", TimeSpan.FromHours(1)), before.Issue("ann", TimeSpan.FromHours(1)));
        before.Revoke(revoked);
        await writes.FlushAsync();

        var after = new SignIns(store, writes, new AccountStore(store), time);

        Assert.Equal(("ann", null), ((await after.AccountOfAsync(kept))?.Name, await after.AccountOfAsync(revoked)));
        time.Advance(TimeSpan.FromHours(1));
        Assert.Null(await after.AccountOfAsync(kept));
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task SignIns_GivenForAnother_EndWithItAfterARestartAndInEveryProcess(string database)
    {
        var (time, day) = (new FakeTimeProvider(), TimeSpan.FromDays(1));
        using var store = Open(database);
        await using var writes = Queue(store);
        await new AccountStore(store).AddAsync(new Account("ann", "call-taker"));
        var (here, there) = (new SignIns(store, writes, new(store), time), new SignIns(store, writes, new(store), time));
        var (brief, revoked) = (here.Issue("ann", TimeSpan.FromHours(1)), here.Issue("ann", day));
        string[] cookies = [here.Issue("ann", day, brief), here.Issue("ann", day, here.Issue("ann", day, revoked))];
        async Task<string> HoldersAsync(SignIns signIns) =>
            $"{(await signIns.AccountOfAsync(cookies[0]))?.Name},{(await signIns.AccountOfAsync(cookies[1]))?.Name}";
        await writes.FlushAsync();
        Assert.Equal("ann,ann", await HoldersAsync(there));

        here.Revoke(revoked);
        await writes.FlushAsync();
        await there.RefreshAsync();
        Assert.Equal(("ann,", "ann,"), (await HoldersAsync(here), await HoldersAsync(there)));

        time.Advance(TimeSpan.FromHours(1));
        Assert.Equal((",", ","), (await HoldersAsync(here), await HoldersAsync(there)));

        var spared = here.Issue("ann", day, here.Issue("ann", day));
        await here.RevokeAllAsync("ann", except: spared);
        Assert.NotNull(await there.AccountOfAsync(spared));
        time.Advance(TimeSpan.FromMinutes(5));
        Assert.Null(await here.AccountOfAsync(spared));
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task WriteQueue_OneStatementRefused_StoresThoseAroundIt(string database)
    {
        using var store = Open(database);
        await using var writes = Queue(store);

        foreach (var account in new[] { "a", null, "b" })
        {
            writes.Add("INSERT INTO registrations VALUES (@account, 'c', 's', 1) ON CONFLICT DO NOTHING", new { account });
        }

        await writes.FlushAsync();
        Assert.Equal(["a", "b"], await store.QueryAsync<string>("SELECT account FROM registrations ORDER BY account"));
    }

    [Fact]
    public async Task Flush_BehindALongSpool_CompletesOnlyWhenAllOfItIsStored()
    {
        using var store = Open("sqlite");
        await using var writes = Queue(store);
        for (var number = 0; number < 10_000; number++)
        {
            writes.Add("INSERT INTO late VALUES (@number)", new { number });
        }

        var flush = writes.FlushAsync();
        await Eventually.True(() => writes.IsStalled && new FileInfo(_scratch.PathOf($"{_name}.spool")).Length > 0);
        await store.ExecuteAsync("CREATE TABLE late (number INTEGER)");

        await flush.WaitAsync(Eventually.Limit);
        Assert.Equal([10_000], await store.QueryAsync<long>("SELECT count(*) FROM late"));
    }

    [Fact]
    public async Task Postgres_UnavailableForAWhile_KnownAccountsStillWorkAndWritesArriveLater()
    {
        using var store = Open("postgres");
        await using var writes = Queue(store);
        var accounts = new AccountStore(store);
        var credentials = await accounts.AddAsync(new Account("ann", "call-taker"));
        await postgres.StopAsync();

        writes.Add("INSERT INTO registrations VALUES ('ann', 'c', 's', 1) ON CONFLICT DO NOTHING");
        var signedIn = await accounts.SignInAsync("ann", credentials.Password);
        await postgres.StartAsync();

        await writes.FlushAsync().WaitAsync(Eventually.Limit);
        Assert.NotNull(signedIn);
        Assert.Single(await store.QueryAsync<string>("SELECT account FROM registrations"));
    }

    [Fact]
    public async Task Postgres_UnavailableUntilAfterARestart_GetsTheSpooledWritesOnceAndInOrder()
    {
        using var store = Open("postgres");
        await store.ExecuteAsync("CREATE TABLE seen (n SERIAL, word TEXT, number DOUBLE PRECISION)");
        const string Insert = "INSERT INTO seen (word, number) VALUES (@word, @number)";
        await postgres.StopAsync();
        await using (var before = Queue(store))
        {
            before.Add(Insert, new { word = "café\n\"1\"", number = 0.5 });
            before.Add(Insert, Enumerable.Range(1, 600).Select(number => new { word = (string?)null, number }).ToList());
        }

        // As a crash in mid-write leaves it.
        await File.AppendAllTextAsync(_scratch.PathOf($"{_name}.spool"), "[\"INSERT INTO se");
        await using (var after = Queue(store))
        {
            after.Add(Insert, new { word = "last", number = 0 });
            await Eventually.True(() => after.IsStalled);
            await postgres.StartAsync();
            await after.FlushAsync().WaitAsync(Eventually.Limit);
        }

        await using var again = Queue(store);
        await again.FlushAsync();
        var rows = await store.QueryAsync<(string?, double)>("SELECT word, number FROM seen ORDER BY n");
        Assert.Equal(
            [("café\n\"1\"", 0.5), .. Enumerable.Range(1, 600).Select(n => ((string?)null, (double)n)), ("last", 0)], rows);
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task Spool_LeftByTheFirstRelease_IsStored(string database)
    {
        using var store = Open(database);
        File.Copy(Repository.PathOf("tests/stored/0.1.0/writes.spool"), _scratch.PathOf($"{_name}.spool"));

        await using var writes = Queue(store);
        await writes.FlushAsync();

        Assert.Equal(
            [("ann", "\"Ann é\" <sip:ann@192.0.2.7>", 1797760800000), ("bob", "sip:bob@192.0.2.8", 1797760800001)],
            await store.QueryAsync<(string, string, long)>("SELECT account, contact, expires_at FROM registrations ORDER BY 1"));
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task SharedValues_ClaimedTwice_KeepTheFirstUntilItExpires(string database)
    {
        var (time, hour) = (new FakeTimeProvider(), TimeSpan.FromHours(1));
        using var store = Open(database);
        await using var writes = Queue(store);
        var values = new SharedValues(store, writes, time);

        Assert.Equal("a", await values.ClaimAsync("name", "a", hour, Eventually.Limit));
        Assert.Equal("a", await values.ClaimAsync("name", "b", hour, Eventually.Limit));
        time.Advance(hour);
        Assert.Null(await values.FindAsync("name", Eventually.Limit));
        Assert.Equal("c", await values.ClaimAsync("name", "c", hour, Eventually.Limit));
    }

    [Fact]
    public void Throttle_SixthWrongGuess_WaitsButOnlyAtThatAddress()
    {
        var time = new FakeTimeProvider();
        var throttle = new SignInThrottle(time);
        Assert.All(Enumerable.Range(0, 5), _ => Assert.Null(throttle.Attempt(IPAddress.Loopback, "ann")));

        Assert.Equal(TimeSpan.FromMinutes(1), throttle.Attempt(IPAddress.Loopback, "ann"));
        Assert.Null(throttle.Attempt(IPAddress.IPv6Loopback, "ann"));
        time.Advance(TimeSpan.FromMinutes(1));
        Assert.Null(throttle.Attempt(IPAddress.Loopback, "ann"));
    }

    private static WriteQueue Queue(Store store) => new(store, TimeProvider.System, NullLogger<WriteQueue>.Instance);

    private Store Open(string database)
    {
        var shared = new SharedSettings(_scratch.Folder) { Database = database == "postgres" ? postgres.ConnectionString : null };
        return new Store(new TestService(new ServiceContext(_name, new Uri("http://127.0.0.1:1"), shared)));
    }
}
