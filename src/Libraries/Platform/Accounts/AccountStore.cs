using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Accounts;

/// <summary>
/// A service's accounts. Each lookup queries the database, so that an account added by another process works at once. While the
/// database is unavailable, the last known account is used.
/// </summary>
public sealed partial class AccountStore(Store store)
{
    private const string Select = "SELECT name, role, skills, languages, password_hash, digest_md5, digest_sha256 FROM accounts";
    private static readonly TimeSpan LookupTimeout = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, Account> _lastKnown = new();

    /// <exception cref="InputException">The name is taken, or a name, skill or language is not usable.</exception>
    public async Task<Credentials> AddAsync(Account account)
    {
        Validate(account);
        var credentials = new Credentials(Passwords.Generate(), Passwords.Generate());
        var row = Row.Of(Passwords.Protect(account, credentials));
        var added = await store.ExecuteAsync(
            """
            INSERT INTO accounts (name, role, skills, languages, password_hash, digest_md5, digest_sha256)
            VALUES (@Name, @Role, @Skills, @Languages, @PasswordHash, @DigestMd5, @DigestSha256)
            ON CONFLICT DO NOTHING
            """,
            row);
        if (added != 1)
        {
            throw new InputException($"An account named {account.Name} already exists.");
        }

        // Its phone can then register even if the database is too slow for the first look-up.
        _lastKnown[account.Name] = row.ToAccount();
        return credentials;
    }

    /// <summary>Sets an account's role, skills and languages. Null if there is no such account.</summary>
    /// <exception cref="InputException">A skill or language is not usable.</exception>
    public async Task<Account?> ChangeAsync(Account account)
    {
        Validate(account);
        await store.ExecuteAsync(
            "UPDATE accounts SET role = @Role, skills = @Skills, languages = @Languages WHERE name = @Name",
            Row.Of(account));
        return await FindAsync(account.Name);
    }

    /// <summary>Also forgets where its phones were registered. Null if there is no such account.</summary>
    public async Task<Credentials?> ResetPasswordsAsync(string name)
    {
        var credentials = new Credentials(Passwords.Generate(), Passwords.Generate());
        await store.ExecuteAsync(
            """
            UPDATE accounts
            SET password_hash = @PasswordHash, digest_md5 = @DigestMd5, digest_sha256 = @DigestSha256
            WHERE name = @Name
            """,
            Row.Of(Passwords.Protect(new Account(name, ""), credentials)));
        await store.ExecuteAsync("DELETE FROM registrations WHERE account = @name", new { name });
        return await FindAsync(name) is null ? null : credentials;
    }

    /// <summary>False if there is no such account.</summary>
    public async Task<bool> RemoveAsync(string name)
    {
        var removed = await store.ExecuteAsync("DELETE FROM accounts WHERE name = @name", new { name });
        _lastKnown.TryRemove(name, out _);
        return removed == 1;
    }

    /// <summary>
    /// Ends an account's sign-ins from outside the service. The service's <see cref="AccountWatch"/> then notices.
    /// </summary>
    public Task EndSignInsAsync(string name) => store.ExecuteAsync("DELETE FROM sign_ins WHERE account = @name", new { name });

    public async Task<IReadOnlyList<Account>> ListAsync() =>
        [.. (await store.QueryAsync<Row>(Select + " ORDER BY name")).Select(row => _lastKnown[row.Name] = row.ToAccount())];

    /// <summary>Whether the latest lookup found the database unavailable, and used the last known account.</summary>
    public bool IsAway { get; private set; }

    /// <summary>The password hash of each account as it was last read.</summary>
    internal Dictionary<string, string> Remembered => _lastKnown.ToDictionary(pair => pair.Key, pair => pair.Value.PasswordHash);

    public async Task<Account?> FindAsync(string name)
    {
        if (!Name().IsMatch(name))
        {
            return null;
        }

        try
        {
            var rows = await store.QueryAsync<Row>(Select + " WHERE name = @name", new { name }).WaitAsync(LookupTimeout);
            IsAway = false;
            if (rows is [var row])
            {
                return _lastKnown[name] = row.ToAccount();
            }

            _lastKnown.TryRemove(name, out _);
            return null;
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            IsAway = true;
            return LastKnown(name);
        }
    }

    /// <summary>The account as it was last read, without waiting for the database.</summary>
    public Account? LastKnown(string name) => _lastKnown.GetValueOrDefault(name);

    /// <summary>The account, if this is its password (not its SIP password).</summary>
    public async Task<Account?> SignInAsync(string name, string password) =>
        await FindAsync(name) is { } account && Passwords.Matches(account, password) ? account : null;

    private static void Validate(Account account)
    {
        if (!Name().IsMatch(account.Name))
        {
            throw new InputException($"\"{account.Name}\" is not a usable name; use up to 64 letters, digits and . _ - +");
        }

        foreach (var word in account.Skills.Concat(account.Languages).Where(word => !Name().IsMatch(word ?? "")))
        {
            throw new InputException($"\"{word}\" is not a usable skill or language; use one word, such as fire or es.");
        }
    }

    [GeneratedRegex(@"^[A-Za-z0-9+][A-Za-z0-9._+-]{0,63}\z")]
    private static partial Regex Name();

    private sealed record Row(
        string Name, string Role, string Skills, string Languages, string PasswordHash, string DigestMd5, string DigestSha256)
    {
        public static Row Of(Account account) => new(
            account.Name,
            account.Role,
            string.Join(',', account.Skills).ToLowerInvariant(),
            string.Join(',', account.Languages).ToLowerInvariant(),
            account.PasswordHash,
            account.DigestMd5,
            account.DigestSha256);

        public Account ToAccount() => new(Name, Role)
        {
            Skills = Skills.Split(',', StringSplitOptions.RemoveEmptyEntries),
            Languages = Languages.Split(',', StringSplitOptions.RemoveEmptyEntries),
            PasswordHash = PasswordHash,
            DigestMd5 = DigestMd5,
            DigestSha256 = DigestSha256,
        };
    }
}
