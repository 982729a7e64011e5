using Microsoft.Extensions.Logging;
using Ng911.Platform.Accounts;
using Ng911.Platform.Configuration;
using Ng911.Sip;

namespace Ng911.SipHosting;

/// <summary>A service's own SIP phones: a registrar over its accounts, with bindings that outlast a restart.</summary>
internal sealed partial class Phones
{
    private readonly SipStack _stack;
    private readonly EventLoop _loop;
    private readonly RegistrationStore _store;
    private readonly AccountStore _accounts;

    // Each user's bindings as they are stored, with the secret that each was made under.
    private readonly Dictionary<string, Dictionary<Binding, string?>> _written = [];

    public Phones(Digests digests, SipStack stack, AccountStore accounts, RegistrationStore store, ILogger<Phones> logger)
    {
        (_stack, _loop, _store, _accounts) = (stack, stack.Loop, store, accounts);
        Authenticator = new DigestAuthenticator(_loop, Account.Realm, digests.Algorithms, async name =>
            await accounts.FindAsync(name) is { } account ? new DigestSecrets(account.DigestMd5, account.DigestSha256) : null);
        Authenticator.Refused += (transaction, cause) =>
        {
            if (stack.MayLogAbout(transaction.Source))
            {
                var reason = accounts.IsAway ? "the accounts cannot be read" : cause;
                LogRefused(logger, transaction.Request.Method, transaction.Source, reason);
            }
        };
        Registrar = new Registrar(_loop, Authenticator);
        Registrar.Changed += Write;
    }

    public DigestAuthenticator Authenticator { get; }

    public Registrar Registrar { get; }

    /// <summary>Restores the stored bindings. If the database cannot be read, there are none.</summary>
    public async Task RestoreAsync() => await RestoreAsync(await _store.LoadAsync());

    public Task RestoreAsync(IEnumerable<StoredRegistration> rows)
    {
        var stored = BindingsIn(rows);
        foreach (var binding in stored)
        {
            if (binding.Expires <= _loop.Time.GetUtcNow())
            {
                _store.Remove(binding.User, $"{binding.Contact}", binding.Expires);
            }

            _stack.Know(binding.Source.Address);
        }

        return _loop.InvokeAsync(() => Registrar.Restore(stored));
    }

    /// <summary>The bindings that every instance has made, some of which may have expired.</summary>
    public async Task<List<Binding>> StoredAsync() => BindingsIn(await _store.LoadAsync());

    /// <summary>Unregisters the phones whose password has been replaced since they registered. Call this on the loop.</summary>
    public void DropOutdated()
    {
        _loop.AssertOnLoop();
        var outdated = _written.Values.SelectMany(bindings => bindings).Where(pair => pair.Value != SecretOf(pair.Key.User));
        foreach (var (binding, _) in outdated.ToList())
        {
            Registrar.Remove(binding);
        }
    }

    private static List<Binding> BindingsIn(IEnumerable<StoredRegistration> rows) =>
        [.. rows.Select(row => Binding.Read(row.Account, row.Contact, row.Source, row.Expires)).OfType<Binding>()];

    private string? SecretOf(string user) => _accounts.LastKnown(user)?.DigestSha256;

    // Only the difference is written, since the other rows may be another instance's.
    private void Write(string user)
    {
        var (before, now) = (_written.GetValueOrDefault(user, []), Registrar.BindingsOf(user));
        _written[user] = now.Distinct().ToDictionary(each => each, each => before.GetValueOrDefault(each, SecretOf(user)));
        foreach (var removed in before.Keys.Except(now))
        {
            _store.Remove(user, removed.Contact.ToString(), removed.Expires);
        }

        _store.Add(user, now.Except(before.Keys).Select(added => ($"{added.Contact}", $"{added.Source}", added.Expires)));
    }

    [LoggerMessage(LogLevel.Warning, "Refused {Method} from {Source}: {Cause}")]
    private static partial void LogRefused(ILogger logger, string method, SipEndPoint source, string cause);

    /// <summary>The <c>Digest</c> setting.</summary>
    public sealed record Digests(IReadOnlyList<DigestAlgorithm> Algorithms)
    {
        private static readonly ValueForm<DigestAlgorithm> Form = new("MD5 or SHA-256", text => text.ToUpperInvariant() switch
        {
            "MD5" => (true, DigestAlgorithm.Md5),
            "SHA-256" => (true, DigestAlgorithm.Sha256),
            _ => default,
        });

        public static Digests Read(Settings settings)
        {
            var algorithms = settings.List("Digest", Form, DigestAlgorithm.Md5, DigestAlgorithm.Sha256);
            if (algorithms.Count == 0)
            {
                settings.Fault("Digest", $"is empty; list {Form.Description}.");
            }

            return new Digests(algorithms);
        }
    }
}
