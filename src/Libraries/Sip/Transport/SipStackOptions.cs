using System.Net;
using System.Net.Security;

namespace Ng911.Sip;

/// <summary>A stack's network settings, apart from the addresses that it listens on.</summary>
public sealed record SipStackOptions
{
    /// <summary>Asked for each connection to a <c>tls:</c> listener, so that a renewed certificate counts at once.</summary>
    public Func<SslServerAuthenticationOptions>? ServerTls { get; init; }

    /// <summary>Asked for each TLS connection that we open, with the host that its URI names.</summary>
    public Func<string, SslClientAuthenticationOptions> ClientTls { get; init; } = host => new() { TargetHost = host };

    /// <summary>Our address as peers beyond a NAT know it. The NAT must keep our ports.</summary>
    public IPAddress? Advertised { get; init; }

    /// <summary>The peers on our own side of that NAT.</summary>
    public IReadOnlyList<IPNetwork> Inside { get; init; } = [];

    /// <summary>If empty, the system's DNS servers are used.</summary>
    public IReadOnlyList<IPEndPoint> DnsServers { get; init; } = [];

    /// <summary>How often each next hop of a proxied request is sent OPTIONS; zero for never.</summary>
    public TimeSpan ProbeInterval { get; init; }

    /// <summary>
    /// The networks of the trunks. Anyone else is a stranger, with a small budget, until they prove a password or a certificate
    /// or we send them a request. Null makes nobody a stranger.
    /// </summary>
    public IReadOnlyList<IPNetwork>? Trusted { get; init; }

    /// <summary>New requests in a second, beyond which the busiest sources get 503.</summary>
    public int MostRequestsPerSecond { get; init; } = int.MaxValue;

    public int MostConnections { get; init; } = 10_000;

    public int MostConnectionsPerAddress { get; init; } = 1000;

    /// <summary>The address by which a peer reaches one of ours.</summary>
    public IPAddress AsSeenBy(IPAddress? peer, IPAddress local) =>
        Advertised?.AddressFamily == local.AddressFamily && (peer is null || !Inside.Any(network => network.Contains(peer)))
            ? Advertised
            : local;

    internal SipEndPoint AsSeenBy(IPAddress peer, SipEndPoint local) => Advertised is null
        ? local
        : local with { EndPoint = new IPEndPoint(AsSeenBy(peer, local.Address), local.EndPoint.Port) };
}
