using System.Data.Common;
using Dapper;

namespace Ng911.Platform.Storage;

/// <summary>
/// Chooses one active instance of a service, by a PostgreSQL advisory lock. The server frees the lock when its holder dies, or
/// has been silent for five seconds.
/// </summary>
public sealed class Leadership(Store store, TimeProvider time) : IAsyncDisposable
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan QueryTimeout = TimeSpan.FromSeconds(4);

    // After a database outage nobody holds the lock. A standby waits this long, so that the active instance gets it back first.
    private static readonly TimeSpan StandbyDelay = TimeSpan.FromSeconds(4);

    private readonly TaskCompletionSource _confirmed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private DbConnection? _session;
    private bool _holds;

    /// <summary>Completes when the lock is first held, or at once if the store is not shared.</summary>
    public Task Confirmed => store.IsShared ? _confirmed.Task : Task.CompletedTask;

    /// <summary>
    /// Whether this instance may start as the active one. If the database is unavailable it may, unless it was last a standby:
    /// two active instances are better than none, and one will step down.
    /// </summary>
    public async Task<bool> TryLeadAsync() => !store.IsShared || (await CheckLockAsync() ?? !File.Exists(store.StandbyFile));

    /// <summary>Completes when this instance holds the lock.</summary>
    public async Task WaitToLeadAsync(CancellationToken cancellation)
    {
        while (!_holds)
        {
            await Task.Delay(Heartbeat, time, cancellation);
            if (_session is null && await CheckLockAsync(mayTake: false) is not null)
            {
                await Task.Delay(StandbyDelay, time, cancellation);
            }

            cancellation.ThrowIfCancellationRequested();
            await CheckLockAsync(mayTake: _session is not null);
        }
    }

    /// <summary>Completes when another instance turns out to hold the lock.</summary>
    public async Task WaitToBeDeposedAsync(CancellationToken cancellation)
    {
        // It takes two refusals in a row, because after a lost connection our own old session may briefly still hold the lock.
        for (var refusals = 0; refusals < 2; refusals = await CheckLockAsync() == false ? refusals + 1 : 0)
        {
            await Task.Delay(store.IsShared ? Heartbeat : Timeout.InfiniteTimeSpan, time, cancellation);
        }
    }

    public async ValueTask DisposeAsync()
    {
        _holds = false;
        if (Interlocked.Exchange(ref _session, null) is { } session)
        {
            // Closing the connection to a frozen server would hang, so we do not wait long.
            await Task.WhenAny(Task.Run(session.Dispose), Task.Delay(Heartbeat));
        }
    }

    /// <returns>Whether we hold the lock; null if the database did not answer.</returns>
    private async Task<bool?> CheckLockAsync(bool mayTake = true)
    {
        try
        {
            if (_session is null)
            {
                _session = await store.OpenSessionAsync("-c idle_session_timeout=5s", QueryTimeout);
            }

            var sql = _holds || !mayTake ? "SELECT @holds" : "SELECT pg_try_advisory_lock(hashtext(@name))";
            var values = new { holds = _holds, name = $"{store.Schema} active" };
            _holds = await _session.ExecuteScalarAsync<bool>(sql, values).WaitAsync(QueryTimeout);
            SaveRole();
            return _holds;
        }
        catch (Exception error) when (Store.IsOutage(error) || error is InvalidOperationException or OperationCanceledException)
        {
            await DisposeAsync();
            return null;
        }
    }

    private void SaveRole()
    {
        try
        {
            if (_holds)
            {
                _confirmed.TrySetResult();
                File.Delete(store.StandbyFile);
            }
            else if (!File.Exists(store.StandbyFile))
            {
                Files.PrivateFile.Create(store.StandbyFile).Dispose();
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The file matters only to a start during an outage.
        }
    }
}
