using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using Ng911.Sockets;

namespace Ng911.Media;

/// <summary>A bound socket that never waits and never throws for what the network does.</summary>
internal sealed class UdpPort : IDisposable
{
    public const int LargestDatagram = 2048;

    private readonly Socket _socket;
    private readonly ILogger _logger;
    private bool _failureLogged;

    /// <exception cref="SocketException">The port cannot be bound.</exception>
    public UdpPort(IPAddress address, int port, ILogger logger)
    {
        _logger = logger;
        _socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
        try
        {
            if (address.Equals(IPAddress.IPv6Any))
            {
                _socket.DualMode = true;
            }

            _socket.Bind(new IPEndPoint(address, port));
        }
        catch (SocketException)
        {
            _socket.Dispose();
            throw;
        }

        Number = ((IPEndPoint)_socket.LocalEndPoint!).Port;
        Sender = new SocketAddress(address.AddressFamily);
    }

    /// <summary>One serves all the ports that a thread reads.</summary>
    [field: ThreadStatic]
    public static Inbox Inbox => field ??= new(LargestDatagram);

    public int Number { get; }

    /// <summary>Where the datagram in hand came from. The next one overwrites it.</summary>
    public SocketAddress Sender { get; }

    public static IPEndPoint EndPointOf(SocketAddress address) => (IPEndPoint)new IPEndPoint(IPAddress.Any, 0).Create(address);

    /// <summary>
    /// A destination as this socket spells it, or null for one that means "send nothing" or that it cannot reach.
    /// </summary>
    public SocketAddress? AddressOf(IPAddress address, int port)
    {
        var plain = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        var spelled = _socket.AddressFamily == AddressFamily.InterNetworkV6 ? plain.MapToIPv6() : plain;

        // RFC 3264 §8.4: the unspecified address is the old way to put a call on hold.
        var nowhere = plain.Equals(IPAddress.Any) || plain.Equals(IPAddress.IPv6Any) || port is <= 0 or > IPEndPoint.MaxPort;
        return nowhere || spelled.AddressFamily != _socket.AddressFamily ? null : new IPEndPoint(spelled, port).Serialize();
    }

    /// <inheritdoc cref="Inbox.Fill"/>
    public int ReadInto(Inbox inbox) => inbox.Fill(_socket, Sender);

    public bool TrySend(ReadOnlySpan<byte> datagram, SocketAddress to)
    {
        try
        {
            _socket.SendTo(datagram, SocketFlags.None, to);
            return true;
        }
        catch (SocketException error)
        {
            if (!_failureLogged)
            {
                _failureLogged = true;
                Log.CannotSend(_logger, Number, error.Message);
            }

            return false;
        }
    }

    public void Dispose() => _socket.Dispose();
}
