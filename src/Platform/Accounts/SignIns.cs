using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Accounts;

/// <summary>Tokens that stand for a signed-in account. They outlast a restart, and are stored only as hashes.</summary>
public sealed class SignIns(Store store, WriteQueue writes, AccountStore accounts, TimeProvider time)
{
    private static readonly TimeSpan LookUpLimit = TimeSpan.FromSeconds(2);

    // Null marks a token that was revoked, which the database may not know yet.
    private readonly ConcurrentDictionary<string, SignIn?> _known = new();

    public string Issue(string account, TimeSpan lifetime)
    {
        var token = Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));
        var now = time.GetUtcNow().ToUnixTimeMilliseconds();
        var signIn = new SignIn(HashOf(token), account, now + (long)lifetime.TotalMilliseconds);
        foreach (var expired in _known.Where(pair => pair.Value?.ExpiresAt < now))
        {
            _known.TryRemove(expired);
        }

        _known[signIn.TokenHash] = signIn;
        writes.Add("DELETE FROM sign_ins WHERE expires_at < @now", new { now });
        writes.Add(
            """
            INSERT INTO sign_ins (token_hash, account, expires_at)
            VALUES (@TokenHash, @Account, @ExpiresAt)
            ON CONFLICT DO NOTHING
            """,
            signIn);
        return token;
    }

    /// <summary>Null for a token that is unknown, expired or revoked. One seen before is checked without the database.</summary>
    public async Task<Account?> AccountOfAsync(string token)
    {
        var hash = HashOf(token);
        if (!_known.ContainsKey(hash)
            && await store.QueryAsync<SignIn>(
                    "SELECT token_hash, account, expires_at FROM sign_ins WHERE token_hash = @hash", new { hash })
                .WaitAsync(LookUpLimit) is [var stored])
        {
            _known.TryAdd(hash, stored);
        }

        return _known.GetValueOrDefault(hash) is { } signIn && signIn.ExpiresAt > time.GetUtcNow().ToUnixTimeMilliseconds()
            ? accounts.LastKnown(signIn.Account) ?? await accounts.FindAsync(signIn.Account)
            : null;
    }

    public void Revoke(string token)
    {
        _known[HashOf(token)] = null;
        writes.Add("DELETE FROM sign_ins WHERE token_hash = @hash", new { hash = HashOf(token) });
    }

    /// <summary>Ends every token of an account.</summary>
    public async Task RevokeAllAsync(string account, string? except = null)
    {
        var kept = HashOf(except ?? "");
        foreach (var (hash, _) in _known.Where(pair => pair.Value?.Account == account && pair.Key != kept))
        {
            _known[hash] = null;
        }

        writes.Add("DELETE FROM sign_ins WHERE account = @account AND token_hash <> @kept", new { account, kept });
        await writes.FlushAsync().WaitAsync(LookUpLimit);
    }

    /// <summary>Has an account's tokens looked up afresh, in case another process has ended them.</summary>
    internal void Forget(string account) =>
        _known.Where(pair => pair.Value?.Account == account).ToList().ForEach(pair => _known.TryRemove(pair));

    private static string HashOf(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    private sealed record SignIn(string TokenHash, string Account, long ExpiresAt);
}
