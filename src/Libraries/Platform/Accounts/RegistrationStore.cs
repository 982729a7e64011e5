using Microsoft.Extensions.Logging;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Accounts;

/// <summary>Where an account's phone was last registered.</summary>
public sealed record StoredRegistration(string Account, string Contact, string Source, long ExpiresAt)
{
    public DateTimeOffset Expires => DateTimeOffset.FromUnixTimeMilliseconds(ExpiresAt);
}

/// <summary>Keeps SIP registrations across a restart, so that phones ring before they next register.</summary>
public sealed partial class RegistrationStore(
    Store store, WriteQueue writes, AccountStore accounts, ILogger<RegistrationStore> logger)
{
    private static readonly TimeSpan LoadTimeout = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Empty while the database is unavailable. It also loads the accounts, ready for <see cref="AccountStore.LastKnown"/>.
    /// </summary>
    public async Task<IReadOnlyList<StoredRegistration>> LoadAsync()
    {
        try
        {
            return await ReadAsync();
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            LogUnavailable(logger, error.Message);
            return [];
        }
    }

    /// <summary>The same, but it throws if the database cannot be read.</summary>
    public async Task<IReadOnlyList<StoredRegistration>> ReadAsync()
    {
        await accounts.ListAsync().WaitAsync(LoadTimeout);
        return await store.QueryAsync<StoredRegistration>(
            "SELECT account, contact, source, expires_at FROM registrations WHERE account IN (SELECT name FROM accounts)")
            .WaitAsync(LoadTimeout);
    }

    public void Replace(string account, IEnumerable<(string Contact, string Source, DateTimeOffset Expires)> registrations)
    {
        writes.Add("DELETE FROM registrations WHERE account = @account", new { account });
        Add(account, registrations);
    }

    /// <summary>Removes a registration, unless another instance has renewed it since.</summary>
    public void Remove(string account, string contact, DateTimeOffset expires) => writes.Add(
        "DELETE FROM registrations WHERE account = @account AND contact = @contact AND expires_at <= @until",
        new { account, contact, until = expires.ToUnixTimeMilliseconds() });

    public void Add(string account, IEnumerable<(string Contact, string Source, DateTimeOffset Expires)> registrations)
    {
        foreach (var (contact, source, expires) in registrations)
        {
            writes.Add(
                """
                INSERT INTO registrations (account, contact, source, expires_at)
                VALUES (@Account, @Contact, @Source, @ExpiresAt)
                ON CONFLICT (account, contact) DO UPDATE SET source = @Source, expires_at = @ExpiresAt
                """,
                new StoredRegistration(account, contact, source, expires.ToUnixTimeMilliseconds()));
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The database cannot be read, so no phone is registered, and none can register until it is back: {Cause}")]
    private static partial void LogUnavailable(ILogger logger, string cause);
}
