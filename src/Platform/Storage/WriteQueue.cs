using System.Data.Common;
using System.Threading.Channels;
using Dapper;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Ng911.Platform.Storage;

/// <summary>
/// Writes that no call waits for. They reach the store in order, and wait in memory while it is away. A write may run twice when
/// a commit's confirmation is lost, so each must be safe to repeat.
/// </summary>
public sealed partial class WriteQueue : IAsyncDisposable
{
    private const int Capacity = 200_000;
    private const int BatchSize = 500;
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(5);

    private readonly Channel<Write> _writes =
        Channel.CreateBounded<Write>(new BoundedChannelOptions(Capacity) { SingleReader = true });
    private readonly CancellationTokenSource _giveUp = new();
    private readonly Store _store;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly Task _writing;

    public WriteQueue(Store store, TimeProvider time, ILogger<WriteQueue> logger)
    {
        (_store, _time, _logger) = (store, time, logger);
        _writing = Task.Run(WriteAllAsync);
    }

    public void Add(string sql, object? values = null) => Enqueue(new Write(sql, values, null));

    /// <summary>Completes when everything added before it is stored.</summary>
    public Task FlushAsync()
    {
        var stored = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Enqueue(new Write(null, null, stored));
        return stored.Task;
    }

    public async ValueTask DisposeAsync()
    {
        if (_writes.Writer.TryComplete())
        {
            _giveUp.CancelAfter(StopLimit);
            await _writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _giveUp.Dispose();
        }
    }

    // A statement that the database refuses for what it says would be refused for ever, and block all behind it.
    private static bool IsRefusal(Exception error) => error switch
    {
        SqliteException sqlite => sqlite.SqliteErrorCode is 1 or 18 or 19 or 20,
        PostgresException postgres => postgres.SqlState[..2] is "22" or "23" or "42",
        _ => !Store.IsOutage(error) && error is not OperationCanceledException,
    };

    private void Enqueue(Write write)
    {
        if (!_writes.Writer.TryWrite(write))
        {
            LogDropped(_logger, "the queue is full or closed");
            write.Stored?.SetException(new IOException("The queue of writes is full or closed."));
        }
    }

    private async Task WriteAllAsync()
    {
        List<Write> batch = [];
        while (await _writes.Reader.WaitToReadAsync())
        {
            while (batch.Count < BatchSize && _writes.Reader.TryRead(out var write))
            {
                batch.Add(write);
            }

            await StoreAsync(batch);
            batch.ForEach(write => write.Stored?.SetResult());
            batch.Clear();
        }
    }

    private async Task StoreAsync(List<Write> batch)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                await using var connection = await _store.OpenAsync(_giveUp.Token);
                await CommitAsync(connection, batch);
                return;
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                if (attempt % 60 == 0)
                {
                    LogAway(_logger, error.Message);
                }

                await Task.Delay(RetryInterval, _time, _giveUp.Token);
            }
        }
    }

    private async Task CommitAsync(DbConnection connection, List<Write> batch)
    {
        try
        {
            await using var transaction = await connection.BeginTransactionAsync();
            foreach (var write in batch.Where(write => write.Sql is not null))
            {
                await connection.ExecuteAsync(write.Sql!, write.Values, transaction);
            }

            await transaction.CommitAsync();
        }
        catch (Exception error) when (IsRefusal(error) && batch.Count == 1)
        {
            LogDropped(_logger, error.Message);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            foreach (var write in batch)
            {
                await CommitAsync(connection, [write]);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The database cannot be written; calls go on and writes wait: {Cause}")]
    private static partial void LogAway(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "A write to the database was dropped: {Cause}")]
    private static partial void LogDropped(ILogger logger, string cause);

    private readonly record struct Write(string? Sql, object? Values, TaskCompletionSource? Stored);
}
