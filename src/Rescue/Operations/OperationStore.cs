using System.Collections.Immutable;
using Dapper;
using Ng911.Platform;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.Rescue.Operations;

/// <summary>
/// All operations, in memory. An entry takes effect, and is acknowledged to its sender, only once it is in the database.
/// Loading is lazy, so the service can start while the database is unavailable.
/// </summary>
internal sealed class OperationStore(Store store, ChangeSignal changes, TimeProvider time, Watchdog? watchdog = null)
    : IDisposable
{
    public const int IdLength = 8;

    private readonly WriterLock _writing = new("the writer of operations", watchdog);
    private volatile ImmutableDictionary<string, Operation>? _all;

    /// <summary>The newest first.</summary>
    public async Task<IReadOnlyList<Operation>> AllAsync() =>
        [.. (await LoadedAsync()).Values.OrderByDescending(operation => operation.Opening.At)];

    public async Task<Operation?> FindAsync(string id) => (await LoadedAsync()).GetValueOrDefault(id);

    public async Task<Operation> GetAsync(string id) =>
        await FindAsync(id) ?? throw new InputException("There is no such operation.");

    /// <summary>Opens an operation, or finds the open one that has the same origin.</summary>
    public Task<Operation> OpenAsync(Opened opening) => ExclusivelyAsync(all =>
        all.Values.FirstOrDefault(known => known.IsOpen && opening.Origin is not null && known.Opening.Origin == opening.Origin)
            is { } known
            ? Task.FromResult(known)
            : SaveAsync(new Operation(Tokens.New()[..IdLength]), opening.By, [opening], photo: null));

    /// <summary>Adds the entries that follow from the operation as it now stands, all or none.</summary>
    /// <param name="photo">Stored under the first entry's id.</param>
    public Task<Operation> AddAsync(string id, string by, Func<Operation, IEnumerable<Entry>> decide, byte[]? photo = null) =>
        ExclusivelyAsync(async _ =>
        {
            var operation = await GetAsync(id);
            return await SaveAsync(operation, by, decide(operation), photo);
        });

    public async Task<byte[]?> PhotoAsync(string operation, string id) => (await store.QueryAsync<byte[]>(
        "SELECT content FROM photos WHERE operation = @operation AND id = @id",
        new { operation = Check.Id(operation), id = Check.Id(id) })).SingleOrDefault();

    public void Dispose() => _writing.Dispose();

    private async Task<ImmutableDictionary<string, Operation>> LoadedAsync() => _all ?? await ExclusivelyAsync(Task.FromResult);

    private Task<T> ExclusivelyAsync<T>(Func<ImmutableDictionary<string, Operation>, Task<T>> work) =>
        _writing.RunAsync(async () => await work(_all ??= await LoadAsync()));

    private async Task<ImmutableDictionary<string, Operation>> LoadAsync()
    {
        var rows = await store.QueryAsync<(string Operation, string Entry)>(
            "SELECT operation, entry FROM entries ORDER BY turn, id");
        return rows.GroupBy(row => row.Operation, row => StoredJson.Read<Entry>(row.Entry)).ToImmutableDictionary(
            entries => entries.Key, entries => entries.Aggregate(new Operation(entries.Key), (state, next) => state.With(next)));
    }

    private async Task<Operation> SaveAsync(Operation before, string by, IEnumerable<Entry> entries, byte[]? photo)
    {
        var now = time.GetUtcNow();
        var after = entries.Aggregate(before, (state, entry) => state.Has(entry.Id) ? state : state.With(entry with
        {
            At = entry.At == default || entry.At > now ? now : entry.At,
            ReceivedAt = now,
            By = entry.By is "" ? by : entry.By,
        }));
        var rows = after.Entries.Index().Skip(before.Entries.Count)
            .Select(added =>
                new { Operation = after.Id, added.Item.Id, Turn = added.Index, Json = StoredJson.Write(added.Item) })
            .ToList();
        if (rows.Count == 0)
        {
            return before;
        }

        await using var connection = await store.OpenAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await connection.ExecuteAsync(
            "INSERT INTO entries (operation, id, turn, entry) VALUES (@Operation, @Id, @Turn, @Json) ON CONFLICT DO NOTHING",
            rows,
            transaction);
        if (photo is not null)
        {
            await connection.ExecuteAsync(
                "INSERT INTO photos (operation, id, content) VALUES (@Operation, @Id, @photo) ON CONFLICT DO NOTHING",
                new { rows[0].Operation, rows[0].Id, photo },
                transaction);
        }

        await transaction.CommitAsync();
        _all = _all!.SetItem(after.Id, after);
        changes.Notify();
        return after;
    }
}
