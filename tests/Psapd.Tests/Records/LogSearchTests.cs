using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Platform.Storage;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Tests;

public sealed class LogSearchTests(Postgres postgres) : IClassFixture<Postgres>, IAsyncLifetime
{
    private static readonly string[] Names = ["Ann Lee", "O'Brien", "100% Cabs", "a_b", "Émile Zola", "李小龍 🚒", "\"x\" OR y*"];
    private static readonly string[] Streets = ["Main St", "Maine Ave", "Rue de l'Église", "Elm!"];

    private SimulatedCentre _centre = null!;

    private Store Store => _centre.Part<Store>();

    private LogIndex Index => _centre.Part<LogIndex>();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Search_ForAnyPartOfAnyText_FindsTheSameCallsWithAndWithoutTheIndex(bool isShared)
    {
        await StartAsync(isShared);
        var random = new Random(8);
        List<string[]> texts = [];
        for (var call = 0; call < 60; call++)
        {
            texts.Add([$"+1585{random.Next(10_000_000):0000000}", Names[call % 7], $"{random.Next(999)} {Streets[call % 4]}"]);
            await AddAsync(call, texts[call][0], texts[call][1], texts[call][2]);
        }

        await IndexAllAsync();

        for (var round = 0; round < 100; round++)
        {
            var (call, field) = (random.Next(texts.Count), random.Next(3));
            var whole = texts[call][field].EnumerateRunes().ToArray();
            var start = random.Next(whole.Length);
            var part = string.Concat(whole[start..random.Next(start + 1, whole.Length + 1)]);
            var found = await FindAsync(part);
            Assert.Contains($"{call}", found);
            Assert.Equal(await FindAsync(part, new LogIndex(Store) { MostCandidates = -1 }), found);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Index_NamesFewCalls_ButAlwaysThoseThatChangedSince(bool isShared)
    {
        await StartAsync(isShared);
        await AddAsync(1, "+15855550101", "Ann", "1 Main St");
        await AddAsync(2, "+15855550177", "Bob", "2 Elm St");
        await IndexAllAsync();
        Assert.Equal(["2"], await Store.QueryAsync<string>((await Index.CandidatesAsync("elm st"))!));
        Assert.Equal(["1"], await FindAsync("(585) 555-0101"));

        await LocateAsync(1, position: 1, "9 Oak Rd");
        await Store.ExecuteAsync("UPDATE calls SET caller_name = 'Oakley' WHERE id = '2'");

        Assert.Equal(["2", "1"], await FindAsync("OAK"));
        await IndexAllAsync();
        Assert.Equal(["2", "1"], await FindAsync("OAK"));
        Assert.Empty(await FindAsync("bob"));
        Assert.Null(await new LogIndex(Store) { MostCandidates = 1 }.CandidatesAsync("oak"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Retention_OfAnIndexedCall_LeavesNothingOfItInTheIndex(bool isShared)
    {
        await StartAsync(isShared);
        await AddAsync(1, "+15855550101", "Ann", "1 Main St");
        await IndexAllAsync();
        var entries = $"SELECT count(*) FROM {(isShared ? "indexed_calls" : "call_trigrams")}";
        Assert.Equal([1], await Store.QueryAsync<int>(entries));

        using var retention = new Retention(
            Store, _centre.Psap.Options, _centre.Network.Time, NullLogger<Retention>.Instance);
        await retention.SweepAsync();

        Assert.Equal([0], await Store.QueryAsync<int>(entries));
    }

    [Fact]
    public async Task Search_OnSqlite_IgnoresTheCaseOfAnyLetter()
    {
        await StartAsync(isShared: false);
        await AddAsync(1, "+15855550101", "Émile", "1 rue de l'église");
        await IndexAllAsync();

        Assert.Equal(["1", "1"], [.. await FindAsync("émile"), .. await FindAsync("ÉGLISE")]);
    }

    [Fact]
    public void Trigrams_WhichAreStored_KeepTheirNumbers() =>
        Assert.Equal<short>([7008, 4626, 9496, 29911], Trigrams.Of("main é"));

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (_centre is not null)
        {
            await _centre.DisposeAsync();
        }
    }

    private async Task StartAsync(bool isShared)
    {
        _centre = await SimulatedCentre.StartAsync("\"RetentionDays\": 1", isShared ? postgres.ConnectionString : null);
        await Store.ExecuteAsync("DELETE FROM call_locations; DELETE FROM calls");
    }

    private async Task AddAsync(int call, string number, string name, string address)
    {
        await Store.ExecuteAsync(
            """
            INSERT INTO calls (id, kind, call_id, incident_id, service, caller_key, caller_name, languages, routing, arrived_at,
                               ended_at, outcome)
            VALUES (@id, 'emergency', 'urn:c', 'urn:i', 'urn:service:sos', @number, @name, '', '', @call, @call, 'completed')
            """,
            new { id = $"{call}", number, name, call });
        await LocateAsync(call, position: 0, address);
    }

    private Task<int> LocateAsync(int call, int position, string address) => Store.ExecuteAsync(
        "INSERT INTO call_locations VALUES (@id, @position, 0, 'call', '', @address)", new { id = $"{call}", position, address });

    private async Task IndexAllAsync()
    {
        await Eventually.True(async () => !await Index.AddSomeAsync());
        Assert.Empty(await Store.QueryAsync<string>("SELECT call FROM unindexed_calls"));
    }

    private async Task<List<string>> FindAsync(string text, LogIndex? index = null) =>
        [.. (await new LogSearch(text).RunAsync(_centre.Part<CallHistory>(), index ?? Index, most: 100)).Select(call => call.Id)];
}
