using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Accounts;

/// <summary>
/// Sign-in tokens. They survive a restart, and are stored only as hashes. A token that was issued in exchange for another is
/// valid only while that one is.
/// </summary>
public sealed class SignIns(Store store, WriteQueue writes, AccountStore accounts, TimeProvider time)
{
    private static readonly TimeSpan LookupTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan TimeToReadPasswords = TimeSpan.FromMinutes(5);

    // Null marks a token that was revoked, which the database may not know yet.
    private readonly ConcurrentDictionary<string, SignIn?> _known = new();

    private long Now => time.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Issues a token to someone who has given a password, or whom an administrator admits.</summary>
    public string Issue(string account, TimeSpan lifetime) => Issue(account, lifetime, parent: null);

    /// <summary>Issues a token in exchange for another. It expires no later than <paramref name="parent"/>.</summary>
    public string Issue(string account, TimeSpan lifetime, string? parent)
    {
        var token = Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));
        var now = Now;
        var parentHash = parent is null ? null : HashOf(parent);
        var latest = _known.GetValueOrDefault(parentHash ?? "")?.ExpiresAt ?? long.MaxValue;
        var signIn = new SignIn(HashOf(token), account, Math.Min(now + (long)lifetime.TotalMilliseconds, latest), parentHash);
        foreach (var expired in _known.Where(pair => pair.Value?.ExpiresAt < now))
        {
            _known.TryRemove(expired);
        }

        _known[signIn.TokenHash] = signIn;
        writes.Add("DELETE FROM sign_ins WHERE expires_at < @now", new { now });
        writes.Add(
            """
            INSERT INTO sign_ins (token_hash, account, expires_at, parent_hash)
            VALUES (@TokenHash, @Account, @ExpiresAt, @ParentHash)
            ON CONFLICT DO NOTHING
            """,
            new { signIn.TokenHash, signIn.Account, signIn.ExpiresAt, signIn.ParentHash });
        return token;
    }

    /// <summary>Null for a token that is unknown, expired or revoked. One seen before is checked without the database.</summary>
    public async Task<Account?> AccountOfAsync(string token)
    {
        var signIn = await FindAsync(HashOf(token));
        while (signIn?.ParentHash is { } parent)
        {
            signIn = await FindAsync(parent);
        }

        return signIn is null ? null : accounts.LastKnown(signIn.Account) ?? await accounts.FindAsync(signIn.Account);
    }

    public void Revoke(string token)
    {
        _known[HashOf(token)] = null;
        writes.Add("DELETE FROM sign_ins WHERE token_hash = @hash", new { hash = HashOf(token) });
    }

    /// <summary>Ends every token of an account.</summary>
    /// <param name="except">A token to keep. If it has a parent, which is revoked here, it is kept for five minutes only.</param>
    public async Task RevokeAllAsync(string account, string? except = null)
    {
        var kept = HashOf(except ?? "");
        if (_known.GetValueOrDefault(kept) is { ParentHash: not null } spared && spared.Account == account)
        {
            var until = Math.Min(spared.ExpiresAt, Now + (long)TimeToReadPasswords.TotalMilliseconds);
            _known[kept] = spared with { ParentHash = null, ExpiresAt = until };
            writes.Add(
                "UPDATE sign_ins SET parent_hash = NULL, expires_at = @until WHERE token_hash = @kept", new { until, kept });
        }

        foreach (var (hash, _) in _known.Where(pair => pair.Value?.Account == account && pair.Key != kept))
        {
            _known[hash] = null;
        }

        writes.Add("DELETE FROM sign_ins WHERE account = @account AND token_hash <> @kept", new { account, kept });
        await writes.FlushAsync().WaitAsync(LookupTimeout);
    }

    /// <summary>Drops an account's tokens from the cache, in case another process has revoked them.</summary>
    internal void Forget(string account)
    {
        foreach (var token in _known.Where(pair => pair.Value?.Account == account))
        {
            _known.TryRemove(token);
        }
    }

    /// <summary>Ends the tokens that another process has revoked. One not yet stored is left alone.</summary>
    internal async Task RefreshAsync()
    {
        var remembered = _known.Values.OfType<SignIn>().ToList();
        if (remembered.Count == 0)
        {
            return;
        }

        var stored = (await store.QueryAsync<string>("SELECT token_hash FROM sign_ins")).ToHashSet();
        foreach (var signIn in remembered)
        {
            if (stored.Contains(signIn.TokenHash))
            {
                _known.TryUpdate(signIn.TokenHash, signIn with { WasStored = true }, signIn);
            }
            else if (signIn.WasStored)
            {
                _known.TryUpdate(signIn.TokenHash, null, signIn);
            }
        }
    }

    private static string HashOf(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    private async Task<SignIn?> FindAsync(string hash)
    {
        if (!_known.ContainsKey(hash)
            && await store.QueryAsync<SignIn>(
                    "SELECT token_hash, account, expires_at, parent_hash FROM sign_ins WHERE token_hash = @hash", new { hash })
                .WaitAsync(LookupTimeout) is [var stored])
        {
            _known.TryAdd(hash, stored with { WasStored = true });
        }

        return _known.GetValueOrDefault(hash) is { } signIn && signIn.ExpiresAt > Now ? signIn : null;
    }

    private sealed record SignIn(string TokenHash, string Account, long ExpiresAt, string? ParentHash)
    {
        public bool WasStored { get; init; }
    }
}
