using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Ng911.Sip;

/// <summary>A stack's listening sockets and its TCP connections.</summary>
internal sealed class SocketNetwork : INetwork
{
    private const int UdpBufferBytes = 4 << 20;
    private static readonly TimeSpan LookUpLimit = TimeSpan.FromSeconds(2);

    private readonly EventLoop _loop;
    private readonly List<UdpListener> _udp = [];
    private readonly List<Socket> _tcp = [];
    private readonly List<SipEndPoint> _listeners = [];
    private readonly ConcurrentDictionary<SipEndPoint, TcpFlow> _connections = new();
    private Action<SipParseResult, Flow> _receive = (_, _) => { };
    private volatile bool _disposed;

    /// <exception cref="IOException">An address cannot be bound.</exception>
    public SocketNetwork(IEnumerable<SipEndPoint> listeners, EventLoop loop)
    {
        _loop = loop;
        foreach (var listener in listeners)
        {
            try
            {
                Bind(listener);
            }
            catch (SocketException error)
            {
                Dispose();
                throw new IOException($"cannot listen on {listener}: {error.Message}", error);
            }
        }
    }

    public IReadOnlyList<SipEndPoint> Listeners => _listeners;

    public void Start(Action<SipParseResult, Flow> receive)
    {
        _receive = receive;
        _udp.ForEach(listener => listener.Start(_loop, receive));
        _tcp.ForEach(listener => Task.Run(() => AcceptAsync(listener)));
    }

    public Flow? Open(SipEndPoint remote, SipEndPoint? from = null)
    {
        if (_connections.TryGetValue(remote, out var open))
        {
            return open;
        }

        if (_disposed || ListenerFor(remote, from) is not { } listener)
        {
            return null;
        }

        if (remote.Transport == SipTransport.Udp)
        {
            return _udp.Find(udp => udp.Bound == listener)?.To(remote.EndPoint);
        }

        var socket = new Socket(remote.Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        return Run(new TcpFlow(LocalAddresses.SeenBy(listener, remote.Address), remote, socket));
    }

    public bool IsConnected(SipEndPoint remote) => _connections.ContainsKey(remote);

    public async Task<IPAddress[]> ResolveAsync(string host)
    {
        try
        {
            return await Dns.GetHostAddressesAsync(host).WaitAsync(LookUpLimit, _loop.Time);
        }
        catch (Exception error) when (error is SocketException or ArgumentException or TimeoutException)
        {
            return [];
        }
    }

    public void Dispose()
    {
        _disposed = true;
        _udp.ForEach(listener => listener.Dispose());
        _tcp.ForEach(listener => listener.Dispose());
        foreach (var connection in _connections.Values)
        {
            connection.Abort();
        }
    }

    // The same transport if we listen on it, then the listener asked for, then the interface that faces the peer.
    private SipEndPoint? ListenerFor(SipEndPoint remote, SipEndPoint? from) => _listeners
        .Where(listener => listener.Address.AddressFamily == remote.Address.AddressFamily)
        .MaxBy(listener => (listener.Transport == remote.Transport ? 4 : 0)
            + (LocalAddresses.SeenBy(listener, remote.Address).EndPoint.Equals(from?.EndPoint) ? 2 : 0)
            + (listener.Address.Equals(LocalAddresses.Toward(remote.Address)) ? 1 : 0));

    private void Bind(SipEndPoint listener)
    {
        var isUdp = listener.Transport == SipTransport.Udp;
        var type = isUdp ? SocketType.Dgram : SocketType.Stream;

        // Only a socket that is named as TCP gets SO_REUSEADDR, without which the last run's connections block the bind.
        var socket = new Socket(listener.Address.AddressFamily, type, isUdp ? ProtocolType.Udp : ProtocolType.Tcp);
        try
        {
            socket.Bind(listener.EndPoint);
            if (isUdp)
            {
                socket.ReceiveBufferSize = socket.SendBufferSize = UdpBufferBytes;
                _udp.Add(new UdpListener(socket));
            }
            else
            {
                socket.Listen();
                _tcp.Add(socket);
            }

            _listeners.Add(listener with { EndPoint = (IPEndPoint)socket.LocalEndPoint! });
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    private async Task AcceptAsync(Socket listener)
    {
        while (!_disposed)
        {
            try
            {
                var socket = await listener.AcceptAsync();
                SipEndPoint Tcp(EndPoint? point) => new(SipTransport.Tcp, (IPEndPoint)point!);
                Run(new TcpFlow(Tcp(socket.LocalEndPoint), Tcp(socket.RemoteEndPoint), socket));
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                // Out of file descriptors, perhaps: give connections time to close rather than spin.
                await Task.Delay(TimeSpan.FromMilliseconds(50), _loop.Time);
            }
        }
    }

    private TcpFlow Run(TcpFlow flow)
    {
        _connections[flow.Remote] = flow;

        // The connection outlives the call that opened it, and must not carry that call's trace.
        ThreadPool.UnsafeQueueUserWorkItem(_ => _ = RunAsync(flow), null);
        return flow;
    }

    private async Task RunAsync(TcpFlow flow)
    {
        var cause = await flow.RunAsync(_loop, _receive);
        _connections.TryRemove(KeyValuePair.Create(flow.Remote, flow));
        _loop.Run(() => flow.MarkClosed(cause));
    }
}
