using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Ng911.Platform.Hosting;

/// <summary>Loopback ports that are free for both UDP and TCP.</summary>
public static class FreePorts
{
    private static readonly HashSet<int> Given = [];

    /// <summary>
    /// The preferred port if it is free. Any other is below the ephemeral range, where no outgoing connection will take it.
    /// </summary>
    public static int Next(int? preferred = null)
    {
        var port = preferred ?? 0;
        while (port == 0 || !Given.Add(port) || !CanBind(port, SocketType.Dgram) || !CanBind(port, SocketType.Stream))
        {
            port = Random.Shared.Next(20_000, 30_000);
        }

        return port;
    }

    /// <summary>Whether nothing listens on a TCP port.</summary>
    public static bool IsFree(int port) =>
        IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().All(open => open.Port != port);

    private static bool CanBind(int port, SocketType type)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, type, ProtocolType.Unspecified);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
