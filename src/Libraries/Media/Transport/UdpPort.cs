using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using Ng911.Sockets;

namespace Ng911.Media;

/// <summary>A bound UDP socket that never blocks, and does not throw on network errors.</summary>
internal sealed class UdpPort : IDisposable
{
    public const int MaxDatagramSize = 2048;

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

    /// <summary>The calling thread's receive buffers, which it uses for every port.</summary>
    [field: ThreadStatic]
    public static Inbox Inbox => field ??= new(MaxDatagramSize);

    public int Number { get; }

    public int Descriptor => (int)_socket.SafeHandle.DangerousGetHandle();

    /// <summary>
    /// Whether a <see cref="PortWatch"/> sets <see cref="HasData"/>, so that the port need not be read otherwise.
    /// </summary>
    public bool IsWatched { get; set; }

    public bool HasData { get; set; }

    /// <summary>The sender of the current datagram. It is overwritten for the next one.</summary>
    public SocketAddress Sender { get; }

    public static IPEndPoint EndPointOf(SocketAddress address) => (IPEndPoint)new IPEndPoint(IPAddress.Any, 0).Create(address);

    /// <summary>
    /// A destination in this socket's address family. Null if it means "send nothing", or the socket cannot reach it.
    /// </summary>
    public SocketAddress? AddressOf(IPAddress address, int port)
    {
        var unmapped = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        var mapped = _socket.AddressFamily == AddressFamily.InterNetworkV6 ? unmapped.MapToIPv6() : unmapped;

        // RFC 3264 §8.4: the unspecified address is the old way to put a call on hold.
        var isUnspecified = unmapped.Equals(IPAddress.Any) || unmapped.Equals(IPAddress.IPv6Any);
        if (isUnspecified || port is <= 0 or > IPEndPoint.MaxPort || mapped.AddressFamily != _socket.AddressFamily)
        {
            return null;
        }

        return new IPEndPoint(mapped, port).Serialize();
    }

    /// <inheritdoc cref="Inbox.Fill"/>
    public int ReadInto(Inbox inbox)
    {
        if (IsWatched && !HasData)
        {
            return 0;
        }

        var count = inbox.Fill(_socket, Sender);
        HasData = count == Inbox.Room;
        return count;
    }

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
