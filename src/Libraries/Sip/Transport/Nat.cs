using System.Net;

namespace Ng911.Sip;

/// <summary>Recognises a neighbour that names itself by an address on the far side of a NAT.</summary>
internal static class Nat
{
    private static readonly IPNetwork[] PrivateNetworks =
        [.. new[] { "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10", "fc00::/7" }.Select(IPNetwork.Parse)];

    /// <summary>Where a request asks that the later ones of its dialog be sent: its top Record-Route, or else its Contact.</summary>
    public static SipUri? WayBackOf(SipRequest request) =>
        request.Headers.FirstValue("Record-Route") is { } route ? NameAddress.Read(route)?.Uri as SipUri : request.Contact;

    /// <summary>
    /// The way back is not the source, and yet it is the sender's own: the sender's Via has the same host, or it is a private
    /// address given from a public one. Otherwise the sender may be a proxy that stays out of the dialog.
    /// </summary>
    public static bool Hides(SipRequest request, IPAddress source) =>
        WayBackOf(request) is { } wayBack && !source.Equals(wayBack.Address) && !wayBack.Parameters.Has("maddr")
        && (wayBack.Address is null
            ? IsMadeUp(wayBack.Host)
            : wayBack.Host == request.TopVia!.Host || IsOutOfReach(wayBack.Address, source));

    /// <summary>Whether a private address is given by someone on a public one.</summary>
    public static bool IsOutOfReach(IPAddress claimed, IPAddress source) =>
        IsPrivate(claimed) && !IsPrivate(source) && !IPAddress.IsLoopback(source);

    private static bool IsPrivate(IPAddress address) => Array.Exists(PrivateNetworks, network => network.Contains(address));

    private static bool IsMadeUp(string host) => host.EndsWith(".invalid", StringComparison.OrdinalIgnoreCase);
}
