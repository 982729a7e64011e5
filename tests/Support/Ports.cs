using System.Net;
using System.Net.Sockets;

namespace Ng911.Support;

/// <summary>Loopback ports for servers that must be told their port before they start.</summary>
public static class Ports
{
    // Below the kernel's ephemeral range, so that no outgoing connection takes one between the probe and the bind.
    private const int First = 10000;
    private const int Count = 10000;
    private static int _next = Random.Shared.Next(Count);

    /// <summary>An even port that is free for UDP and TCP, as are the three above it (RTCP, and peers' second streams).</summary>
    public static int Free()
    {
        while (true)
        {
            var port = First + (Interlocked.Add(ref _next, 4) % Count / 4 * 4);
            if (Enumerable.Range(port, 4).All(IsFree))
            {
                return port;
            }
        }
    }

    private static bool IsFree(int port)
    {
        using var udp = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        using var tcp = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            udp.Bind(new IPEndPoint(IPAddress.Loopback, port));
            tcp.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
