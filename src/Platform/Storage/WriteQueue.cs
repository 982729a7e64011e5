using System.Data.Common;
using System.Threading.Channels;
using Dapper;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Ng911.Platform.Storage;

/// <summary>
/// Writes that no call waits for. They reach the store in order, and wait on disk while it is away, or in memory if the disk
/// fails too. A write may run twice when a commit's confirmation is lost, so each must be safe to repeat.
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
    private readonly List<Write> _batch = [];
    private readonly List<TaskCompletionSource> _flushes = [];
    private Spool? _spool;
    private int _failures;

    public WriteQueue(Store store, TimeProvider time, ILogger<WriteQueue> logger)
    {
        (_store, _time, _logger) = (store, time, logger);
        _writing = Task.Run(WriteAllAsync);
    }

    /// <summary>Whether writes are waiting for a database that is away.</summary>
    public bool IsStalled => _failures > 0;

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
        _spool = Spool.Open(_store.SpoolFile, onlyIfLeft: true);
        try
        {
            while (_batch.Count > 0 || _spool is { IsEmpty: false } || await _writes.Reader.WaitToReadAsync())
            {
                if (!await TryStoreSomeAsync())
                {
                    if (SpoolAll() && _writes.Reader.Completion.IsCompleted)
                    {
                        break;
                    }

                    await Task.Delay(RetryInterval, _time, _giveUp.Token);
                }
            }
        }
        finally
        {
            SpoolAll();
            _spool?.Dispose();
            _flushes.ForEach(flush => flush.SetException(new IOException("The service stopped while its database was away.")));
        }
    }

    // What is on disk is older than what is in memory, so it goes first.
    private async Task<bool> TryStoreSomeAsync()
    {
        try
        {
            if (_spool is { IsEmpty: false })
            {
                await _spool.ReplaySomeAsync(
                    BatchSize, writes => StoreAsync([.. writes.Select(write => new Write(write.Sql, write.Values, null))]));
            }
            else
            {
                FillBatch();
                await StoreAsync([.. _batch]);
                EmptyBatch();
            }

            if (_spool is not { IsEmpty: false })
            {
                _flushes.ForEach(flush => flush.SetResult());
                _flushes.Clear();
            }

            _failures = 0;
            return true;
        }
        catch (Exception error) when (!_giveUp.IsCancellationRequested)
        {
            if (_failures++ % 60 == 0)
            {
                LogAway(_logger, error.Message);
            }

            return false;
        }
    }

    /// <returns>False if some stay in memory.</returns>
    private bool SpoolAll()
    {
        for (FillBatch(); _batch.Count > 0; FillBatch())
        {
            _spool ??= Spool.Open(_store.SpoolFile, onlyIfLeft: false);
            var writes = _batch.Where(write => write.Sql is not null).Select(write => (write.Sql!, write.Values)).ToList();
            if ((writes.Count == 0 && _spool is not { IsEmpty: false }) || _spool?.TryAppend(writes) != true)
            {
                return writes.Count == 0;
            }

            EmptyBatch();
        }

        return true;
    }

    private void FillBatch()
    {
        while (_batch.Count < BatchSize && _writes.Reader.TryRead(out var write))
        {
            _batch.Add(write);
        }
    }

    private void EmptyBatch()
    {
        _flushes.AddRange(_batch.Select(write => write.Stored).OfType<TaskCompletionSource>());
        _batch.Clear();
    }

    // A server that is frozen must not hold up a stop.
    private Task StoreAsync(List<Write> batch) => Task.Run(async () =>
    {
        await using var connection = await _store.OpenAsync();
        await CommitAsync(connection, batch);
    }).WaitAsync(_giveUp.Token);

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
