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
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(4);

    // After an outage of the database nobody holds the lock, and the instance that has gone on serving should get it back.
    private static readonly TimeSpan Deference = TimeSpan.FromSeconds(4);

    private readonly TaskCompletionSource _confirmed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private DbConnection? _session;
    private bool _holds;

    /// <summary>Completes when the lock is first held, or needs no holding.</summary>
    public Task Confirmed => store.IsShared ? _confirmed.Task : Task.CompletedTask;

    /// <summary>
    /// Whether this instance may begin as the active one. If the database cannot be asked it may, unless it was last a standby:
    /// two that take calls are better than none, and one will step down.
    /// </summary>
    public async Task<bool> TryLeadAsync() => !store.IsShared || (await AskAsync() ?? !File.Exists(store.StandbyFile));

    /// <summary>Completes when this instance holds the lock.</summary>
    public async Task WaitToLeadAsync(CancellationToken cancellation)
    {
        while (!_holds)
        {
            await Task.Delay(Heartbeat, time, cancellation);
            if (_session is null && await AskAsync(mayTake: false) is not null)
            {
                await Task.Delay(Deference, time, cancellation);
            }

            cancellation.ThrowIfCancellationRequested();
            await AskAsync(mayTake: _session is not null);
        }
    }

    /// <summary>Completes when another instance turns out to hold the lock.</summary>
    public async Task WaitToBeDeposedAsync(CancellationToken cancellation)
    {
        // Once is not enough: after a break, the holder may for a moment be our own old session.
        for (var refusals = 0; refusals < 2; refusals = await AskAsync() == false ? refusals + 1 : 0)
        {
            await Task.Delay(store.IsShared ? Heartbeat : Timeout.InfiniteTimeSpan, time, cancellation);
        }
    }

    public async ValueTask DisposeAsync()
    {
        _holds = false;
        if (Interlocked.Exchange(ref _session, null) is { } session)
        {
            // A frozen server would keep us waiting to say goodbye.
            await Task.WhenAny(Task.Run(session.Dispose), Task.Delay(Heartbeat));
        }
    }

    /// <returns>Whether we hold the lock; null if the database did not say.</returns>
    private async Task<bool?> AskAsync(bool mayTake = true)
    {
        try
        {
            if (_session is null)
            {
                _session = await store.OpenSessionAsync("-c idle_session_timeout=5s", Limit);
            }

            var sql = _holds || !mayTake ? "SELECT @holds" : "SELECT pg_try_advisory_lock(hashtext(@name))";
            var values = new { holds = _holds, name = $"{store.Schema} active" };
            _holds = await _session.ExecuteScalarAsync<bool>(sql, values).WaitAsync(Limit);
            Remember();
            return _holds;
        }
        catch (Exception error) when (Store.IsOutage(error) || error is InvalidOperationException or OperationCanceledException)
        {
            await DisposeAsync();
            return null;
        }
    }

    private void Remember()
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
