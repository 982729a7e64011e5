using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;

namespace Ng911.Sip;

/// <summary>A stack's listening sockets and its TCP connections.</summary>
internal sealed partial class SocketNetwork : INetwork
{
    private const int UdpBufferBytes = 4 << 20;
    private const int LongBacklog = 1000;

    private readonly EventLoop _loop;
    private readonly SipStackOptions _options;
    private readonly ILogger _logger;
    private readonly ServerLocator _locator;
    private readonly List<UdpListener> _udp = [];
    private readonly List<(Socket Socket, SipTransport Transport)> _tcp = [];
    private readonly List<SipEndPoint> _listeners = [];
    private readonly ConcurrentDictionary<SipEndPoint, TcpFlow> _connections = new();
    private readonly Strangers _strangers;
    private readonly ConnectionLimits _limits;
    private readonly TaskCompletionSource<Action<SipParseResult, Flow>> _receiver =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    private int _connectionsBehind;
    private volatile bool _disposed;

    /// <exception cref="IOException">An address cannot be bound.</exception>
    public SocketNetwork(
        IEnumerable<SipEndPoint> listeners, SipStackOptions options, EventLoop loop, Strangers strangers, ILogger logger)
    {
        (_loop, _options, _logger, _locator) = (loop, options, logger, new ServerLocator(options.DnsServers, loop.Time));
        (_strangers, _limits) = (strangers, new ConnectionLimits(options, strangers, loop.Time));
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

    public Backlog Backlog
    {
        get
        {
            var isLate = _loop.Backlog > LongBacklog || Volatile.Read(ref _connectionsBehind) > 0;
            var worst = isLate ? Backlog.Late : Backlog.None;
            foreach (var listener in _udp)
            {
                worst = listener.Backlog is var backlog && backlog > worst ? backlog : worst;
            }

            return worst;
        }
    }

    public void Start(Action<SipParseResult, Flow> receive)
    {
        _receiver.TrySetResult(receive);
        foreach (var listener in _udp)
        {
            listener.Start(receive);
        }

        foreach (var (socket, transport) in _tcp)
        {
            _ = Task.Run(() => AcceptAsync(socket, transport));
        }
    }

    public Flow? Open(SipEndPoint remote, SipEndPoint? from = null, string? host = null)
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
        var local = LocalAddresses.SeenBy(listener, remote.Address);
        Task Handshake(SslStream tls, CancellationToken limit) =>
            tls.AuthenticateAsClientAsync(_options.ClientTls(host?.Trim('[', ']') ?? $"{remote.Address}"), limit);
        return Run(
            new TcpFlow(
                _options.AsSeenBy(remote.Address, local), remote, socket, remote.Transport == SipTransport.Tls ? Handshake : null)
            {
                Source = local.Address,
            });
    }

    public bool IsConnected(SipEndPoint remote) => _connections.ContainsKey(remote);

    public Task<IReadOnlyList<NextHop>> LocateAsync(SipUri uri) => _locator.LocateAsync(uri);

    public void Dispose()
    {
        _disposed = true;
        _limits.Dispose();
        _receiver.TrySetResult((_, _) => { });
        foreach (var listener in _udp)
        {
            listener.Dispose();
        }

        foreach (var (socket, _) in _tcp)
        {
            socket.Dispose();
        }

        foreach (var connection in _connections.Values)
        {
            connection.Abort();
        }
    }

    // The same transport if we listen on it, then the listener asked for, then the interface that faces the peer.
    private SipEndPoint? ListenerFor(SipEndPoint remote, SipEndPoint? from) => _listeners
        .Where(listener => listener.Address.AddressFamily == remote.Address.AddressFamily)
        .MaxBy(listener =>
        {
            var seen = _options.AsSeenBy(remote.Address, LocalAddresses.SeenBy(listener, remote.Address));
            return (listener.Transport == remote.Transport ? 4 : 0)
                + (seen.EndPoint.Equals(from?.EndPoint) ? 2 : 0)
                + (listener.Address.Equals(LocalAddresses.Toward(remote.Address)) ? 1 : 0);
        });

    private void Bind(SipEndPoint listener)
    {
        if (listener.Transport == SipTransport.Tls && _options.ServerTls is null)
        {
            throw new SocketException((int)SocketError.ProtocolNotSupported, "there is no certificate");
        }

        var isUdp = listener.Transport == SipTransport.Udp;
        var type = isUdp ? SocketType.Dgram : SocketType.Stream;

        // .NET sets SO_REUSEADDR only if the protocol is given as TCP. Without it, the previous run's connections block the bind.
        var socket = new Socket(listener.Address.AddressFamily, type, isUdp ? ProtocolType.Udp : ProtocolType.Tcp);
        try
        {
            socket.Bind(listener.EndPoint);
            if (isUdp)
            {
                socket.ReceiveBufferSize = socket.SendBufferSize = UdpBufferBytes;
                _udp.Add(new UdpListener(socket, _options, _loop, _strangers));
            }
            else
            {
                socket.Listen();
                _tcp.Add((socket, listener.Transport));
            }

            _listeners.Add(listener with { EndPoint = (IPEndPoint)socket.LocalEndPoint! });
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    private async Task AcceptAsync(Socket listener, SipTransport transport)
    {
        Task Handshake(SslStream tls, CancellationToken limit) => tls.AuthenticateAsServerAsync(_options.ServerTls!(), limit);
        while (!_disposed)
        {
            try
            {
                var socket = await listener.AcceptAsync();
                var (local, remote) = ((IPEndPoint)socket.LocalEndPoint!, (IPEndPoint)socket.RemoteEndPoint!);
                var seen = _options.AsSeenBy(remote.Address, new SipEndPoint(transport, local));
                var flow = new TcpFlow(seen, new(transport, remote), socket, transport == SipTransport.Tls ? Handshake : null)
                {
                    Strangers = _strangers,
                };
                if (_limits.TryAdd(flow))
                {
                    Run(flow);
                }
                else
                {
                    socket.Close(timeout: 0);
                }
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
        flow.IsBehindChanged += isBehind => Interlocked.Add(ref _connectionsBehind, isBehind ? 1 : -1);

        // The connection outlives the call that opened it, and must not carry that call's trace.
        ThreadPool.UnsafeQueueUserWorkItem(_ => _ = RunAsync(flow), null);
        return flow;
    }

    private async Task RunAsync(TcpFlow flow)
    {
        var cause = await flow.RunAsync(_loop, _receiver.Task);
        _connections.TryRemove(KeyValuePair.Create(flow.Remote, flow));
        _loop.Run(() => flow.MarkClosed(cause));
        if (flow.Source is null)
        {
            _limits.Remove(flow);
        }

        if (cause.StartsWith("TLS", StringComparison.Ordinal) && _strangers.MayLogAbout(flow.Remote.Address))
        {
            LogRefused(_logger, flow.Remote, cause);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Peer}: {Cause}")]
    private static partial void LogRefused(ILogger logger, SipEndPoint peer, string cause);
}
