using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Logging;
using Ng911.Platform;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.Psapd.Incidents;

/// <summary>
/// Links to a call's incident for those whom we invite. Holding one is the permission, so it is signed and it expires.
/// </summary>
internal sealed class IncidentLinks(ServiceContext context, PsapOptions options, TimeProvider time, ILogger<IncidentLinks> logger)
{
    /// <summary>NENA i3's Call-Info purpose for an EIDO.</summary>
    public const string Purpose = "emergency-eido";

    private readonly byte[] _secret = ServiceSecret.Load(context, logger);

    private Uri Root => options.PublicUrl
        ?? (System.Net.IPAddress.TryParse(context.Http.Host, out var bound)
            ? new UriBuilder(context.Http) { Host = LocalAddresses.SeenBy(bound, null).ToString() }.Uri
            : context.Http);

    public Uri To(string callId)
    {
        var claim = $"{callId}.{(time.GetUtcNow() + options.LinkLifetime).ToUnixTimeSeconds()}";
        return new Uri($"{Root.AbsoluteUri.TrimEnd('/')}/eido/{claim}.{Signature(claim)}");
    }

    /// <summary>The call that a link's last segment opens; null if it is forged or has expired.</summary>
    public string? CallOf(string token) =>
        token.Split('.') is [var callId, var expiry, var signature]
        && Secrets.Match(signature, Signature($"{callId}.{expiry}"))
        && long.Parse(expiry, CultureInfo.InvariantCulture) > time.GetUtcNow().ToUnixTimeSeconds()
            ? callId
            : null;

    private string Signature(string claim) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(_secret, Encoding.UTF8.GetBytes(claim)), 0, 16);
}
