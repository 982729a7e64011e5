using Ng911.Platform.Accounts;
using Ng911.Platform.Configuration;
using Ng911.Sip;

namespace Ng911.Shared;

/// <summary>A service's own SIP phones: a registrar over its accounts, with bindings that outlast a restart.</summary>
internal sealed class Phones
{
    private readonly EventLoop _loop;
    private readonly RegistrationStore _store;

    public Phones(Digests digests, EventLoop loop, AccountStore accounts, RegistrationStore store)
    {
        (_loop, _store) = (loop, store);
        Authenticator = new DigestAuthenticator(loop, Account.Realm, digests.Algorithms, async name =>
            await accounts.FindAsync(name) is { } account ? new DigestSecrets(account.DigestMd5, account.DigestSha256) : null);
        Registrar = new Registrar(loop, Authenticator);
        Registrar.Changed += user => store.Replace(
            user,
            Registrar.BindingsOf(user)
                .Select(binding => (binding.Contact.ToString(), binding.Source.ToString(), binding.Expires)));
    }

    public DigestAuthenticator Authenticator { get; }

    public Registrar Registrar { get; }

    public async Task RestoreAsync()
    {
        var stored = await _store.LoadAsync();
        await _loop.InvokeAsync(() => Registrar.Restore(
            stored.Select(row => Binding.Read(row.Account, row.Contact, row.Source, row.Expires)).OfType<Binding>()));
    }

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
