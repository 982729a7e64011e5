using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Ng911.EndToEnd.Tests;

/// <summary>A certificate authority, run with OpenSSL.</summary>
internal sealed class Authority(Scratch files, string name)
{
    private static readonly string[] NewCertificate =
        ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-noenc", "-days", "30"];

    public string Certificate => files.PathOf($"{name}.pem");

    private string Key => files.PathOf($"{name}.key");

    /// <returns>One file with the certificate and its key. It replaces any that was issued to that name before.</returns>
    public async Task<string> IssueAsync(string holder, string address = "127.0.0.1")
    {
        if (!File.Exists(Certificate))
        {
            await ChildProcess.OutputOfAsync(
                "openssl", [.. NewCertificate, "-subj", $"/CN={name}", "-keyout", Key, "-out", Certificate]);
        }

        var pem = await ChildProcess.OutputOfAsync(
            "openssl",
            [
                .. NewCertificate, "-subj", $"/CN={holder}", "-CA", Certificate, "-CAkey", Key, "-keyout", "-",
                "-addext", $"subjectAltName=DNS:{holder},IP:{address}", "-addext", "basicConstraints=CA:FALSE",
            ]);
        return files.Write($"{name}-{holder}.pem", pem);
    }

    /// <summary>For a client that trusts this authority alone.</summary>
    public SslClientAuthenticationOptions Trusting(string? ownFile = null) => new()
    {
        TargetHost = "127.0.0.1",
        ClientCertificates = ownFile is null ? null : [X509Certificate2.CreateFromPemFile(ownFile)],
        CertificateChainPolicy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { X509Certificate2.CreateFromPem(File.ReadAllText(Certificate)) },
            RevocationMode = X509RevocationMode.NoCheck,
        },
    };
}
