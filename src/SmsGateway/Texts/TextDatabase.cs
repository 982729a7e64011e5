using System.Data.Common;
using System.Text;
using Dapper;
using Ng911.Location;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.SmsGateway.Texts;

/// <summary>Access to the gateway's tables. A write has been committed when its task ends.</summary>
/// <remarks>SQLite works on the calling thread, which may be the SIP loop's, so everything moves to the thread pool.</remarks>
internal sealed class TextDatabase(Store store, Watchdog? watchdog = null) : IDisposable
{
    // SQLite makes a second writer sleep and poll; waiting in line here is quicker, and keeps the order of incoming.
    private readonly WriterLock _writer = new("the writer of texts", watchdog);

    public static string? Write(Place? place) =>
        place is null ? null : Encoding.UTF8.GetString(PidfLo.Write("pres:texter", place));

    public static Place? ReadPlace(string? stored) =>
        stored is not null && PidfLo.Read(Encoding.UTF8.GetBytes(stored)).Places is [var place, ..] ? place : null;

    public static DateTimeOffset? ReadTime(long? stored) =>
        stored is { } at ? DateTimeOffset.FromUnixTimeMilliseconds(at) : null;

    public Task<IReadOnlyList<T>> QueryAsync<T>(string sql, object? values = null) =>
        Task.Run(() => store.QueryAsync<T>(sql, values));

    public Task<int> ExecuteAsync(string sql, object? values = null) =>
        WriteAsync(transaction => transaction.Connection!.ExecuteAsync(sql, values, transaction));

    public Task<T> WriteAsync<T>(Func<DbTransaction, Task<T>> work) => _writer.RunAsync(async () =>
    {
        await using var connection = await store.OpenAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var result = await work(transaction);
        await transaction.CommitAsync();
        return result;
    });

    public void Dispose() => _writer.Dispose();
}
