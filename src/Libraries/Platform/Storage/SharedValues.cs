namespace Ng911.Platform.Storage;

/// <summary>
/// Small values, each with a lifetime, that a service's instances share and that survive a restart. While the database is
/// unavailable or slow, a value reads as absent after a short wait.
/// </summary>
public sealed class SharedValues(Store store, WriteQueue writes, TimeProvider time)
{
    private const int WritesBetweenPurges = 1000;
    private const string Upsert = """
        INSERT INTO shared_values (name, value, expires_at) VALUES (@name, @value, @expires)
        ON CONFLICT (name) DO UPDATE SET value = @value, expires_at = @expires
        """;

    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(2);

    private int _writes;
    private long? _failedAt;

    /// <summary>A lifetime for what is to stay until it is replaced.</summary>
    public static TimeSpan Indefinitely { get; } = TimeSpan.FromDays(36_500);

    private long Now => time.GetUtcNow().ToUnixTimeMilliseconds();

    public Task<string?> FindAsync(string name, TimeSpan limit) =>
        AskAsync("SELECT value FROM shared_values WHERE name = @name AND expires_at > @Now", new { name, Now }, limit);

    /// <summary>Sets a value unless there is one, and returns the value in effect; null if the database did not answer.</summary>
    public Task<string?> ClaimAsync(string name, string value, TimeSpan lifetime, TimeSpan limit) => AskAsync(
        $"{Upsert} WHERE shared_values.expires_at <= @Now; SELECT value FROM shared_values WHERE name = @name",
        new { name, value, expires = Now + (long)lifetime.TotalMilliseconds, Now },
        limit);

    /// <summary>
    /// Sets a value, unless the stored one expires later: a write delayed by an outage must not replace a newer one.
    /// </summary>
    public void Set(string name, string value, TimeSpan lifetime)
    {
        writes.Add(
            $"{Upsert} WHERE shared_values.expires_at <= @expires",
            new { name, value, expires = Now + (long)lifetime.TotalMilliseconds });
        if (Interlocked.Increment(ref _writes) % WritesBetweenPurges == 1)
        {
            writes.Add("DELETE FROM shared_values WHERE expires_at < @Now", new { Now });
        }
    }

    private async Task<string?> AskAsync(string sql, object values, TimeSpan limit)
    {
        if (_failedAt is { } failed && time.GetElapsedTime(failed) < RetryDelay)
        {
            return null;
        }

        try
        {
            return await store.QueryAsync<string>(sql, values).WaitAsync(limit) is [var value] ? value : null;
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            _failedAt = time.GetTimestamp();
            return null;
        }
    }
}
