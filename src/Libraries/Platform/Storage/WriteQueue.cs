using System.Data.Common;
using System.Threading.Channels;
using Dapper;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Ng911.Platform.Storage;

/// <summary>
/// Writes that no call waits for. They reach the store in order, and wait on disk while it is unavailable, or in memory if the
/// disk fails too. A write may run twice when a commit's confirmation is lost, so each must be safe to repeat.
/// </summary>
public sealed partial class WriteQueue : IAsyncDisposable
{
    private const int Capacity = 200_000;
    private const int BatchSize = 500;
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(5);

    private readonly Channel<Write> _writes = Channel.CreateBounded<Write>(Capacity);
    private readonly CancellationTokenSource _giveUp = new();
    private readonly Store _store;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly Task _writing;
    private readonly List<Write> _batch = [];
    private readonly List<TaskCompletionSource> _flushes = [];
    private Spool? _spool;
    private int _failures;
    private long _steps;
    private long _refused;
    private long _lost;
    private volatile bool _isWorking;

    public WriteQueue(Store store, TimeProvider time, ILogger<WriteQueue> logger)
    {
        (_store, _time, _logger) = (store, time, logger);
        _spool = Spool.Open(store.SpoolFile);
        _writing = Task.Run(WriteAllAsync);
    }

    /// <summary>Whether writes are waiting for a database that is unavailable.</summary>
    public bool IsStalled => _failures > 0;

    /// <summary>Why the database takes no writes; null while it does.</summary>
    public string? Fault { get; private set; }

    /// <summary>Whether waiting writes could not be spooled to disk, and would be lost in a restart.</summary>
    public bool IsInMemoryOnly { get; private set; }

    /// <summary>How many writes the database has refused for their content. They are set aside in a file.</summary>
    public long RefusedCount => Interlocked.Read(ref _refused);

    /// <summary>How many writes were lost because neither the database nor the disk could take them.</summary>
    public long LostCount => Interlocked.Read(ref _lost);

    /// <summary>For the watchdog. A failed attempt counts too: a restart does not bring a database back.</summary>
    internal long? Progress => _isWorking || _writes.Reader.Count > 0 ? Interlocked.Read(ref _steps) : null;

    public void Add(string sql, object? values = null) => Enqueue(new Write(new Statement(sql, values), null));

    /// <summary>Completes when everything added before it is stored.</summary>
    public Task FlushAsync()
    {
        var stored = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Enqueue(new Write(null, stored));
        return stored.Task;
    }

    public async ValueTask DisposeAsync()
    {
        if (_writes.Writer.TryComplete())
        {
            _giveUp.CancelAfter(StopTimeout);
            await _writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _giveUp.Dispose();
        }
    }

    // A statement that is refused for its content would fail for ever, and block the queue. One that fails for a missing
    // permission, table, column or function will succeed once an operator has repaired the database, so it is retried.
    private static bool IsRefusal(Exception error) => error switch
    {
        SqliteException { SqliteErrorCode: 1, Message: var message } =>
            !message.Contains("no such ", StringComparison.Ordinal)
            && !message.Contains("has no column", StringComparison.Ordinal),
        SqliteException sqlite => sqlite.SqliteErrorCode is 18 or 19 or 20,
        PostgresException { SqlState: PostgresErrorCodes.SyntaxError or PostgresErrorCodes.DatatypeMismatch } => true,
        PostgresException { SqlState: PostgresErrorCodes.ProgramLimitExceeded } => true,
        PostgresException { SqlState: PostgresErrorCodes.CardinalityViolation } => true,
        PostgresException postgres => postgres.SqlState[..2] is "22" or "23",
        _ => !Store.IsOutage(error) && error is not OperationCanceledException,
    };

    private static List<Statement> StatementsOf(List<Write> writes) =>
        [.. writes.Select(write => write.Statement).OfType<Statement>()];

    private void Enqueue(Write write)
    {
        if (_writes.Writer.TryWrite(write))
        {
            return;
        }

        write.Stored?.SetException(new IOException("The queue of writes is full or closed."));
        if (write.Statement is not null && Interlocked.Increment(ref _lost) % 1000 == 1)
        {
            LogLost(_logger, LostCount, "the queue is full or closed");
        }
    }

    private async Task WriteAllAsync()
    {
        try
        {
            while (_batch.Count > 0 || _spool is { IsEmpty: false } || await WaitForWorkAsync())
            {
                if (!await TryStoreSomeAsync())
                {
                    IsInMemoryOnly = !SpoolAll();
                    if (!IsInMemoryOnly && _writes.Reader.Completion.IsCompleted)
                    {
                        break;
                    }

                    await Task.Delay(RetryInterval, _time, _giveUp.Token);
                }

                Interlocked.Increment(ref _steps);
            }
        }
        finally
        {
            if (!SpoolAll())
            {
                var lost = Interlocked.Add(ref _lost, StatementsOf(_batch).Count + _writes.Reader.Count);
                LogLost(_logger, lost, "the service is stopping, and neither the database nor the disk takes them");
            }

            _spool?.Dispose();
            EmptyBatch();
            foreach (var flush in _flushes)
            {
                flush.SetException(new IOException("The service stopped while its database was unavailable."));
            }
        }
    }

    private async Task<bool> WaitForWorkAsync()
    {
        _isWorking = false;
        return _isWorking = await _writes.Reader.WaitToReadAsync();
    }

    // What is on disk is older than what is in memory, so it goes first.
    private async Task<bool> TryStoreSomeAsync()
    {
        try
        {
            if (_spool is { IsEmpty: false })
            {
                await _spool.ReplaySomeAsync(BatchSize, StoreAsync);
            }
            else
            {
                FillBatch();
                await StoreAsync(StatementsOf(_batch));
                EmptyBatch();
            }

            (_failures, Fault, IsInMemoryOnly) = (0, null, false);
            if (_spool is not { IsEmpty: false })
            {
                foreach (var flush in _flushes)
                {
                    flush.SetResult();
                }

                _flushes.Clear();
            }

            return true;
        }
        catch (Exception error) when (!_giveUp.IsCancellationRequested)
        {
            Fault = error.Message;
            if (_failures++ % 60 == 0)
            {
                LogUnavailable(_logger, error.Message);
            }

            return false;
        }
    }

    /// <returns>False if some stay in memory.</returns>
    private bool SpoolAll()
    {
        for (FillBatch(); _batch.Count > 0; FillBatch())
        {
            var statements = StatementsOf(_batch);
            if (statements.Count == 0 && _spool is not { IsEmpty: false })
            {
                // The batch holds only flushes. They stay in it, so that the database is tried again for them.
                return true;
            }

            _spool ??= Spool.Open(_store.SpoolFile);
            if (statements.Count > 0 && _spool?.TryAppend(statements) != true)
            {
                return false;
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
    private Task StoreAsync(List<Statement> batch) => Task.Run(async () =>
    {
        await using var connection = await _store.OpenAsync();
        await CommitAsync(connection, batch);
    }).WaitAsync(_giveUp.Token);

    private async Task CommitAsync(DbConnection connection, List<Statement> batch)
    {
        try
        {
            await using var transaction = await connection.BeginTransactionAsync();
            foreach (var statement in batch)
            {
                await connection.ExecuteAsync(statement.Sql, statement.Values, transaction);
                Interlocked.Increment(ref _steps);
            }

            await transaction.CommitAsync();
        }
        catch (Exception error) when (IsRefusal(error) && batch.Count == 1)
        {
            SetAside(batch[0], error.Message);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            foreach (var statement in batch)
            {
                await CommitAsync(connection, [statement]);
            }
        }
    }

    private void SetAside(Statement refused, string cause)
    {
        if (Spool.TrySetAside(_store.RefusedFile, [refused]))
        {
            Interlocked.Increment(ref _refused);
            LogRefused(_logger, _store.RefusedFile, cause);
        }
        else
        {
            LogLost(_logger, Interlocked.Increment(ref _lost), cause);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The database cannot be written; calls go on and writes wait: {Cause}")]
    private static partial void LogUnavailable(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "The database refused a write, which is set aside in {Path}: {Cause}")]
    private static partial void LogRefused(ILogger logger, string path, string cause);

    [LoggerMessage(LogLevel.Error, "{Count} writes to the database have been lost: {Cause}")]
    private static partial void LogLost(ILogger logger, long count, string cause);

    /// <summary>Either a statement, or the mark of a flush.</summary>
    private readonly record struct Write(Statement? Statement, TaskCompletionSource? Stored);
}
