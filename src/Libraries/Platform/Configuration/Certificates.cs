using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Ng911.Platform.Configuration;

namespace Ng911.Platform.Hosting;

/// <summary>
/// The <c>Tls</c> setting: our certificate, and the authorities that we trust. The files are read again when they change, so a
/// renewal needs no restart.
/// </summary>
public sealed class Certificates
{
    private readonly (string? Certificate, string? Key, string? Authorities) _paths;
    private readonly Lock _gate = new();
    private (DateTime, DateTime, DateTime) _stamps;
    private Material? _material;

    private Certificates(string? certificate, string? key, string? authorities) =>
        _paths = (certificate, key ?? certificate, authorities);

    /// <summary>No certificate of our own, and the system's authorities.</summary>
    public static Certificates None { get; } = new(null, null, null);

    public bool HasOwn => _paths.Certificate is not null;

    public bool HasAuthorities => _paths.Authorities is not null;

    /// <summary>When our certificate expires; null if there is none.</summary>
    public DateTimeOffset? Expires => Current.Own?.TargetCertificate.NotAfter;

    // A renewal writes two files, which do not match until both are written. The previous certificate stays in use meanwhile.
    private Material Current
    {
        get
        {
            lock (_gate)
            {
                var stamps = (StampOf(_paths.Certificate), StampOf(_paths.Key), StampOf(_paths.Authorities));
                try
                {
                    return _material = stamps == _stamps && _material is not null ? _material : Load();
                }
                catch (InputException) when (_material is not null)
                {
                    return _material;
                }
                finally
                {
                    _stamps = stamps;
                }
            }
        }
    }

    /// <summary>Reads the files now.</summary>
    /// <exception cref="InputException">One cannot be used.</exception>
    public IEnumerable<Finding> Check() => Expires is { } end
        ? [new Finding(
            $"{_paths.Certificate} is valid until {end.UtcDateTime:u}.", IsWarning: end < DateTimeOffset.UtcNow.AddDays(14))]
        : [];

    /// <summary>A client may come without a certificate, but not with one that our authorities did not issue.</summary>
    public SslServerAuthenticationOptions ForServer(bool asksForCertificate) => new()
    {
        ServerCertificateContext = Current.Own,
        ClientCertificateRequired = asksForCertificate,

        // A resumed session would show the old certificate.
        AllowTlsResume = false,
        CertificateChainPolicy = PolicyOf(Current.Authorities),
        RemoteCertificateValidationCallback = (_, certificate, _, errors) =>
            certificate is null || errors == SslPolicyErrors.None,
    };

    /// <summary>Options for a SIP connection to a host or, with no host, for a long-lived HTTP client.</summary>
    public SslClientAuthenticationOptions ForClient(string? host = null) => new()
    {
        TargetHost = host,
        ClientCertificateContext = host is null ? null : Current.Own,
        LocalCertificateSelectionCallback = host is null && HasOwn ? (_, _, _, _, _) => Current.Own!.TargetCertificate : null,
        RemoteCertificateValidationCallback = (_, certificate, chain, errors) => errors == SslPolicyErrors.None

            // SIP's Record-Route and Contact give IP addresses, which few certificates name. For those, any certificate from our
            // own authorities is accepted.
            || ((!errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch) || IPAddress.TryParse(host, out var _))
                && IsIssuedByOurAuthority(certificate as X509Certificate2, chain)),
    };

    /// <param name="inherited">Gives what the section leaves out.</param>
    internal static Certificates Read(Settings tls, Certificates inherited)
    {
        var (certificate, key) = (tls.Optional("Certificate", tls.FilePath), tls.Optional("Key", tls.FilePath));
        var authorities = tls.Optional("Authorities", tls.FilePath) ?? inherited._paths.Authorities;
        if (certificate is null && key is not null)
        {
            tls.Fault("Certificate", "is missing; give the file that goes with the Key.");
        }

        return certificate is null
            ? new Certificates(inherited._paths.Certificate, inherited._paths.Key, authorities)
            : new Certificates(certificate, key, authorities);
    }

    // The time comes from the opened file, since a symbolic link, as Kubernetes mounts, does not change when its target does.
    private static DateTime StampOf(string? path)
    {
        try
        {
            using var file = path is null ? null : File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            return file is null ? default : File.GetLastWriteTimeUtc(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }

    // Nothing is downloaded to check a certificate: a call would wait for it, and the peer would choose the URL.
    private static X509ChainPolicy PolicyOf(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = authorities.Count > 0 ? X509ChainTrustMode.CustomRootTrust : X509ChainTrustMode.System,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        policy.ExtraStore.AddRange(authorities);
        return policy;
    }

    private static T From<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException
            or ArgumentException)
        {
            throw new InputException(
                $"{path} cannot be used for TLS; it must be PEM, with an unencrypted key. {error.Message}", error);
        }
    }

    private static X509Certificate2Collection AllIn(string path) => From(path, () =>
    {
        X509Certificate2Collection all = [];
        all.ImportFromPemFile(path);
        return all.Count > 0 ? all : throw new CryptographicException("It holds no certificate.");
    });

    private bool IsIssuedByOurAuthority(X509Certificate2? certificate, X509Chain? presented)
    {
        using var chain = new X509Chain { ChainPolicy = PolicyOf(Current.Authorities) };
        chain.ChainPolicy.ExtraStore.AddRange(presented?.ChainPolicy.ExtraStore ?? []);
        return certificate is not null && Current.Authorities.Count > 0 && chain.Build(certificate);
    }

    private Material Load()
    {
        var (certificate, key, authorities) = _paths;
        var chain = certificate is null ? null : AllIn(certificate);
        return new Material(
            chain is null ? null : From(key!, () => SslStreamCertificateContext.Create(
                X509Certificate2.CreateFromPemFile(certificate!, key), chain, offline: true)),
            authorities is null ? [] : AllIn(authorities));
    }

    private sealed record Material(SslStreamCertificateContext? Own, X509Certificate2Collection Authorities);
}
