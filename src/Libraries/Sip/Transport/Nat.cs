using System.Net;

namespace Ng911.Sip;

/// <summary>Recognises a neighbour that names itself by an address on the far side of a NAT.</summary>
internal static class Nat
{
    private static readonly IPNetwork[] PrivateNetworks =
        [.. new[] { "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10", "fc00::/7" }.Select(IPNetwork.Parse)];

    /// <summary>
    /// Where a request asks that the later ones of its dialog be sent: its top Record-Route, or else its Contact.
    /// </summary>
    public static SipUri? ReturnUriOf(SipRequest request) =>
        request.Headers.FirstValue("Record-Route") is { } route ? NameAddress.Read(route)?.Uri as SipUri : request.Contact;

    /// <summary>
    /// Whether the return URI differs from the source address, yet is the sender's own: its Via has the same host, or it is a
    /// private address sent from a public one. Any other mismatch may just be a proxy that does not record-route.
    /// </summary>
    public static bool IsBehindNat(SipRequest request, IPAddress source) =>
        ReturnUriOf(request) is { } returnUri && !source.Equals(returnUri.Address) && !returnUri.Parameters.Has("maddr")
        && (returnUri.Address is null
            ? IsInvalidName(returnUri.Host)
            : returnUri.Host == request.TopVia!.Host || IsOutOfReach(returnUri.Address, source));

    /// <summary>Whether a private address is given by someone on a public one.</summary>
    public static bool IsOutOfReach(IPAddress claimed, IPAddress source) =>
        IsPrivate(claimed) && !IsPrivate(source) && !IPAddress.IsLoopback(source);

    private static bool IsPrivate(IPAddress address) => Array.Exists(PrivateNetworks, network => network.Contains(address));

    private static bool IsInvalidName(string host) => host.EndsWith(".invalid", StringComparison.OrdinalIgnoreCase);
}
