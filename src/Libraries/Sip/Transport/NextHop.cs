using System.Net;

namespace Ng911.Sip;

/// <summary>Where a request goes first.</summary>
/// <param name="IsTransportFixed">The URI or the peer's registration chose the transport, so the message's size does not.</param>
internal sealed record NextHop(SipEndPoint EndPoint, bool IsTransportFixed)
{
    /// <summary>The host that the URI named, which a TLS peer must prove to be.</summary>
    public string? Host { get; init; }

    /// <summary>RFC 3261 §8.1.2: the top Route, or else the Request-URI.</summary>
    public static SipUri? UriOf(SipRequest request) =>
        (request.Headers.FirstValue("Route") is { } route ? NameAddress.Read(route)?.Uri : request.Uri) as SipUri;

    /// <summary>Null for a URI that needs a transport that we lack.</summary>
    public static SipTransport? TransportOf(SipUri uri) =>
        SipEndPoint.TransportNamed(uri.Parameters["transport"] ?? (uri.Scheme == "sips" ? "tls" : "udp")) switch
        {
            SipTransport.Udp when uri.Scheme == "sips" => null,
            SipTransport.Tcp when uri.Scheme == "sips" => SipTransport.Tls,
            var named => named,
        };

    /// <param name="uri">One that has a <see cref="TransportOf"/>.</param>
    public static NextHop Of(SipUri uri, IPAddress address)
    {
        var transport = TransportOf(uri)!.Value;
        var endPoint = new SipEndPoint(transport, new IPEndPoint(address, uri.Port ?? SipEndPoint.DefaultPortOf(transport)));
        return new NextHop(endPoint, uri.Parameters.Has("transport") || transport == SipTransport.Tls) { Host = uri.Host };
    }

    public SipEndPoint Over(SipTransport transport) => EndPoint with { Transport = transport };
}
