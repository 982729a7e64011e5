using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;

namespace Ng911.Psapd.Msrp;

internal enum MsrpTls
{
    /// <summary>As the offer asks, if we have a certificate.</summary>
    Accept,
    Require,
}

/// <summary>MSRP over TLS (RFC 4975 §14): the settings, our certificate, and fingerprints (RFC 8122).</summary>
/// <param name="Host">The name in our certificate, for our <c>msrps:</c> URIs. Without it they give our address.</param>
internal sealed record MsrpSecurity(Certificates Certificates, MsrpTls Policy, string? Host)
{
    // The strongest first. SHA-1 is what RFC 4975's own example uses.
    private static readonly (string Name, HashAlgorithmName Hash)[] Hashes =
    [
        ("sha-512", HashAlgorithmName.SHA512), ("sha-384", HashAlgorithmName.SHA384),
        ("sha-256", HashAlgorithmName.SHA256), ("sha-1", HashAlgorithmName.SHA1),
    ];

    private static readonly ValueForm<string> HostForm = ValueForms.Of(
        text => Uri.CheckHostName(text) == UriHostNameType.Dns ? text : null, "a host name, such as \"psap.example.org\"");

    /// <summary>The value of our SDP's <c>fingerprint</c> attribute.</summary>
    public string Fingerprint
    {
        get
        {
            var own = Certificates.ForServer(asksForCertificate: false).ServerCertificateContext!.TargetCertificate;
            return $"sha-256 {BitConverter.ToString(own.GetCertHash(HashAlgorithmName.SHA256)).Replace('-', ':')}";
        }
    }

    public static MsrpSecurity Read(ServiceContext context, Settings settings)
    {
        var policy = settings.Optional("MsrpTls", ValueForms.OneOf<MsrpTls>(), MsrpTls.Accept);
        if (policy == MsrpTls.Require && !context.Tls.HasOwn)
        {
            settings.Fault("MsrpTls", "is Require, which needs Tls.Certificate.");
        }

        return new MsrpSecurity(context.Tls, policy, settings.Optional("MsrpHost", HostForm));
    }

    /// <summary>RFC 8122 §5.1: the certificate must have one of the fingerprints that use the strongest hash offered.</summary>
    public static bool Matches(X509Certificate? certificate, IEnumerable<string> fingerprints)
    {
        var offered = fingerprints.Select(value => value.Split(' ', 2, StringSplitOptions.TrimEntries))
            .ToLookup(halves => halves[0], halves => halves[^1].Replace(":", ""), StringComparer.OrdinalIgnoreCase);
        return certificate is not null && Array.Find(Hashes, known => offered.Contains(known.Name)) is ({ } name, var hash)
            && offered[name].Contains(certificate.GetCertHashString(hash), StringComparer.OrdinalIgnoreCase);
    }

    public bool Allows(bool isSecure) => isSecure ? Certificates.HasOwn : Policy != MsrpTls.Require;

    /// <summary>Any client certificate passes the handshake, since only the first frame says whose it should be.</summary>
    [SuppressMessage("Security", "CA5359", Justification = "The session checks the certificate's fingerprint.")]
    public SslServerAuthenticationOptions ForServer()
    {
        var options = Certificates.ForServer(asksForCertificate: true);
        options.RemoteCertificateValidationCallback = (_, _, _, _) => true;
        return options;
    }

    public IEnumerable<Finding> Check(IPAddress listensOn)
    {
        if (!IPAddress.IsLoopback(listensOn) && Policy != MsrpTls.Require)
        {
            var remedy = Certificates.HasOwn ? "set MsrpTls to Require once every carrier offers TLS" : "give Tls.Certificate";
            yield return new($"MSRP texts may come to {listensOn} unencrypted; {remedy}.", IsWarning: true);
        }
    }
}
