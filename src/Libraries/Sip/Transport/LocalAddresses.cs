using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Ng911.Sip;

/// <summary>Tells which of this machine's addresses a peer sees, for a listener that is bound to all of them.</summary>
public static class LocalAddresses
{
    private const int MaxRemembered = 4096;
    private static readonly ConcurrentDictionary<IPAddress, IPAddress> Remembered = new();

    /// <summary>
    /// The bound address itself, unless it is a wildcard. An unknown peer is taken to lie beyond the default route.
    /// </summary>
    public static IPAddress SeenBy(IPAddress bound, IPAddress? peer) => !IsWildcard(bound)
        ? bound
        : Toward(peer ?? IPAddress.Parse(bound.AddressFamily == AddressFamily.InterNetworkV6 ? "2001:db8::1" : "192.0.2.1"));

    public static IPAddress Toward(IPAddress peer)
    {
        if (Remembered.Count > MaxRemembered)
        {
            Remembered.Clear();
        }

        if (Remembered.TryGetValue(peer, out var known))
        {
            return known;
        }

        // A missing route is not cached. Otherwise, after a link had been down once, we would give this peer our loopback address
        // for ever.
        var loopback = peer.AddressFamily == AddressFamily.InterNetworkV6 ? IPAddress.IPv6Loopback : IPAddress.Loopback;
        return AskRoutingTable(peer) is { } found ? Remembered.GetOrAdd(peer, found) : loopback;
    }

    internal static bool IsWildcard(IPAddress address) => address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    internal static SipEndPoint SeenBy(SipEndPoint listener, IPAddress peer) =>
        IsWildcard(listener.Address)
            ? listener with { EndPoint = new IPEndPoint(Toward(peer), listener.EndPoint.Port) }
            : listener;

    /// <summary>Whether an address belongs to this machine: only then is it the source address of the route to itself.</summary>
    internal static bool IsOurs(IPAddress address) => Toward(address).Equals(address);

    // Connecting a UDP socket sends nothing; it only makes the kernel choose a route.
    private static IPAddress? AskRoutingTable(IPAddress peer)
    {
        try
        {
            using var probe = new Socket(peer.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            probe.Connect(peer, SipEndPoint.DefaultPort);
            return new IPAddress(((IPEndPoint)probe.LocalEndPoint!).Address.GetAddressBytes());
        }
        catch (SocketException)
        {
            return null;
        }
    }
}
