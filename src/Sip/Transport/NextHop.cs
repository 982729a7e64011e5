using System.Net;

namespace Ng911.Sip;

/// <summary>Where a request goes first.</summary>
/// <param name="IsTransportFixed">The URI or the peer's registration chose the transport, so the message's size does not.</param>
internal sealed record NextHop(SipEndPoint EndPoint, bool IsTransportFixed)
{
    /// <summary>RFC 3261 §8.1.2: the top Route, or else the Request-URI.</summary>
    public static SipUri? UriOf(SipRequest request) =>
        (request.Headers.FirstValue("Route") is { } route ? NameAddress.Read(route)?.Uri : request.Uri) as SipUri;

    /// <summary>Null for a URI that needs a transport that we lack.</summary>
    public static NextHop? Of(SipUri uri, IPAddress address)
    {
        var named = uri.Parameters["transport"];
        return uri.Scheme == "sip" && SipEndPoint.TransportNamed(named ?? "udp") is { } transport
            ? new NextHop(new(transport, new IPEndPoint(address, uri.Port ?? SipEndPoint.DefaultPort)), named is not null)
            : null;
    }

    public SipEndPoint Over(SipTransport transport) => EndPoint with { Transport = transport };
}
