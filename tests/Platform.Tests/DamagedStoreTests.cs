using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Tests;

public sealed class DamagedStoreTests(Postgres postgres) : IClassFixture<Postgres>, IDisposable
{
    private const string Register = "INSERT INTO registrations VALUES (@account, @contact, 's', 1) ON CONFLICT DO NOTHING";
    private const string Registered = "SELECT account FROM registrations ORDER BY account";

    private readonly Scratch _scratch = new();
    private readonly string _name = $"s{Peer.Token()}";

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("sqlite", "registrations RENAME TO gone", "gone RENAME TO registrations")]
    [InlineData("postgres", "registrations RENAME TO gone", "gone RENAME TO registrations")]
    [InlineData("sqlite", "registrations RENAME COLUMN account TO gone", "registrations RENAME COLUMN gone TO account")]
    [InlineData("postgres", "registrations RENAME COLUMN account TO gone", "registrations RENAME COLUMN gone TO account")]
    public async Task Write_ToAMissingTableOrColumn_WaitsUntilItIsBack(string database, string damage, string repair)
    {
        using var store = new Store(ServiceOn(database));
        await using var writes = Queue(store);
        await store.ExecuteAsync($"ALTER TABLE {damage}");

        writes.Add("INSERT INTO registrations (account, contact, source, expires_at) VALUES ('ann', 'c', 's', 1)");
        await Eventually.True(() => writes.IsStalled);
        await store.ExecuteAsync($"ALTER TABLE {repair}");
        await writes.FlushAsync().WaitAsync(Eventually.Limit);

        Assert.Equal(["ann"], await store.QueryAsync<string>(Registered));
        Assert.Equal((0, 0, null), (writes.RefusedCount, writes.LostCount, writes.Fault));
    }

    [Fact]
    public async Task Write_WithoutPermission_IsNamedByTheCheckAndWaitsForTheGrant()
    {
        using var owner = new Store(ServiceOn("postgres"));
        await owner.ExecuteAsync(
            $"""
            CREATE ROLE {_name} LOGIN;
            GRANT ALL ON SCHEMA ng911_{_name} TO {_name};
            GRANT ALL ON ALL TABLES IN SCHEMA ng911_{_name} TO {_name};
            REVOKE INSERT ON registrations FROM {_name}
            """);
        var limited = ServiceOn(postgres.ConnectionString.Replace("Username=ng911", $"Username={_name}"));
        await owner.ExecuteAsync($"GRANT CREATE ON DATABASE postgres TO {_name}");
        using var store = new Store(limited);
        await using var writes = Queue(store);

        writes.Add(Register, new { account = "ann", contact = "c" });
        await Eventually.True(() => writes.IsStalled);
        Assert.Contains("permission denied for table registrations", writes.Fault);
        Assert.EndsWith(
            ": registrations.", (await Assert.ThrowsAsync<InputException>(() => TableCheck.OfAsync(limited))).Message);

        await owner.ExecuteAsync($"GRANT INSERT ON registrations TO {_name}");
        await writes.FlushAsync().WaitAsync(Eventually.Limit);
        Assert.Equal(["ann"], await store.QueryAsync<string>(Registered));
        Assert.Empty(await TableCheck.OfAsync(limited));
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task Write_RefusedForItsContent_IsSetAsideInAFormThatCanBeReplayed(string database)
    {
        var service = ServiceOn(database);
        using var store = new Store(service);
        await store.ExecuteAsync("CREATE TABLE words (word TEXT UNIQUE); INSERT INTO words VALUES ('café')");
        await using (var writes = Queue(store))
        {
            writes.Add("INSERT INTO words VALUES (@word)", new { word = "café" });
            await writes.FlushAsync();
            Assert.Equal((1, 0), (writes.RefusedCount, writes.LostCount));
        }

        Assert.Contains("refused", Assert.Single(await TableCheck.OfAsync(service)).Text);
        await store.ExecuteAsync("DELETE FROM words");
        File.Move(_scratch.PathOf($"{_name}.refused"), _scratch.PathOf($"{_name}.spool"), overwrite: true);
        await using var again = Queue(store);
        await again.FlushAsync();

        Assert.Equal(["café"], await store.QueryAsync<string>("SELECT word FROM words"));
    }

    [Fact]
    public async Task Writes_OnAFullDisk_OutlastAStopAndThoseBeyondTheReserveAreCounted()
    {
        using var disk = await SmallDisk.MountAsync(megabytes: 10);
        using var store = new Store(ServiceOn("sqlite", disk.Folder));
        var before = Queue(store);
        await before.FlushAsync();
        disk.Fill();

        before.Add(Register, new { account = "kept", contact = new string('c', 500_000) });
        await Eventually.True(() => new FileInfo(Path.Combine(disk.Folder, $"{_name}.spool")).Length > 500_000);
        Assert.False(before.IsInMemoryOnly);
        before.Add(Register, new { account = "lost", contact = new string('c', 2_000_000) });
        await Eventually.True(() => before.IsInMemoryOnly);
        await before.DisposeAsync();
        disk.MakeRoom();
        await using var after = Queue(store);
        await after.FlushAsync().WaitAsync(Eventually.Limit);

        Assert.Equal(["kept"], await store.QueryAsync<string>(Registered));
        Assert.Equal(1, before.LostCount);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(6)]
    public async Task SqliteFile_WithAPageOverwritten_FailsTheCheckAndCanBeRestored(int page)
    {
        var service = ServiceOn("sqlite");
        using (var saving = new Backup(service, _scratch.PathOf("backup")))
        using (var store = new Store(service))
        {
            await store.ExecuteAsync(Register, new { account = "ann", contact = "c" });
            await saving.SaveAsync();
        }

        Assert.Empty(await TableCheck.OfAsync(service));
        using (var file = File.OpenHandle(_scratch.PathOf($"{_name}.db"), access: FileAccess.Write))
        {
            RandomAccess.Write(file, new byte[4096], page * 4096);
        }

        Assert.Contains("is damaged", (await Assert.ThrowsAsync<InputException>(() => TableCheck.OfAsync(service))).Message);
        using var restoring = new Backup(service, _scratch.PathOf("backup"));
        await restoring.RestoreAsync();

        using var restored = new Store(service);
        Assert.Equal(["ann"], await restored.QueryAsync<string>(Registered));
        Assert.Single(Directory.GetFiles(_scratch.Folder, "*.damaged-*"));
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task Check_ATableDropped_NamesItButPassesTablesNotYetMade(string database)
    {
        var service = ServiceOn(database);
        Assert.Empty(await TableCheck.OfAsync(service));
        using var store = new Store(service);
        await store.ExecuteAsync("DROP TABLE shared_values");

        var fault = await Assert.ThrowsAsync<InputException>(() => TableCheck.OfAsync(service));

        Assert.Contains("has lost the tables shared_values.", fault.Message);
    }

    private static WriteQueue Queue(Store store) => new(store, TimeProvider.System, NullLogger<WriteQueue>.Instance);

    private TestService ServiceOn(string database, string? folder = null)
    {
        var shared = new SharedSettings(folder ?? _scratch.Folder)
        {
            Database = database switch { "sqlite" => null, "postgres" => postgres.ConnectionString, _ => database },
        };
        return new TestService(new ServiceContext(_name, new Uri("http://127.0.0.1:1"), shared));
    }
}
