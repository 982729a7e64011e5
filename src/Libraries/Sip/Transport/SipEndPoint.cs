using System.Net;

namespace Ng911.Sip;

public enum SipTransport
{
    Udp,
    Tcp,
    Tls,
}

/// <summary>An address, a port and a transport, written <c>udp:192.0.2.1:5060</c> or <c>tcp:[2001:db8::1]:5060</c>.</summary>
public sealed record SipEndPoint(SipTransport Transport, IPEndPoint EndPoint)
{
    internal const int DefaultPort = 5060;

    public IPAddress Address => EndPoint.Address;

    /// <summary>As a Via spells it.</summary>
    internal string TransportName => Transport switch { SipTransport.Udp => "UDP", SipTransport.Tcp => "TCP", _ => "TLS" };

    /// <summary>Null if the text is not of that form. The port may be left out.</summary>
    public static SipEndPoint? Read(string text) =>
        text.Split(':', 2) is [var name, var rest] && TransportNamed(name) is { } transport
        && SipUri.Read("sip:" + rest) is { User: null, Address: { } address } uri && !rest.Contains(';')
            ? new SipEndPoint(transport, new IPEndPoint(address, uri.Port ?? DefaultPortOf(transport)))
            : null;

    /// <summary>A URI that leads here.</summary>
    public SipUri ToUri(string? user = null)
    {
        var uri = SipUri.Of(user, EndPoint.ToString());
        return Transport == SipTransport.Udp ? uri : uri.With("transport", TransportName.ToLowerInvariant());
    }

    public override string ToString() => $"{TransportName.ToLowerInvariant()}:{EndPoint}";

    /// <summary>Our Contact or Record-Route in a request's dialog, which is sips if the request was (RFC 3261 §12.1.1).</summary>
    internal SipUri UriFor(SipRequest request, string? user = null) => Transport == SipTransport.Tls && request.IsSips
        ? SipUri.Parse($"sips:{SipUri.Of(user, EndPoint.ToString()).ToString()["sip:".Length..]}")
        : ToUri(user);

    internal static int DefaultPortOf(SipTransport transport) => transport == SipTransport.Tls ? 5061 : DefaultPort;

    internal static SipTransport? TransportNamed(string name) => name.ToUpperInvariant() switch
    {
        "UDP" => SipTransport.Udp,
        "TCP" => SipTransport.Tcp,
        "TLS" => SipTransport.Tls,
        _ => null,
    };
}
