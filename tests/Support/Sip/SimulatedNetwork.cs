using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using Ng911.Sip;

namespace Ng911.Support;

/// <summary>UDP in memory, on a clock that the test moves. A datagram arrives when the test lets it, unless it is lost.</summary>
public sealed class SimulatedNetwork : ILoggerProvider, ILogger
{
    private readonly Dictionary<IPEndPoint, Action<byte[], IPEndPoint>> _hosts = [];
    private readonly ConcurrentQueue<(byte[] Bytes, IPEndPoint From, IPEndPoint To)> _inFlight = new();
    private readonly ConcurrentQueue<EventLoop> _loops = new();

    public FakeTimeProvider Time { get; } = new(new DateTimeOffset(2030, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public Func<bool> IsLost { get; set; } = () => false;

    /// <summary>The exceptions that stacks have logged, each of which is a bug.</summary>
    public ConcurrentQueue<Exception> Failures { get; } = new();

    /// <summary>The servers behind each host name, in order.</summary>
    public Dictionary<string, Peer[]> Names { get; } = [];

    public bool IsBacklogged { get; set; }

    public SipStack Stack(string endPoint, SipStackOptions? options = null)
    {
        var listener = new SipEndPoint(SipTransport.Udp, IPEndPoint.Parse(endPoint));
        var stack = new SipStack((loop, _) => new Host(this, loop, listener), options ?? new(), Time, this);
        _loops.Enqueue(stack.Loop);
        return stack;
    }

    public Peer Peer(string user, string address = "127.0.0.1") =>
        new SimulatedPeer(this, user, new IPEndPoint(IPAddress.Parse(address), 7000 + _hosts.Count));

    /// <summary>Delivers everything on its way, and all that this sets off.</summary>
    public void Settle()
    {
        while (WaitForLoops() && _inFlight.TryDequeue(out var datagram))
        {
            if (!IsLost())
            {
                _hosts.GetValueOrDefault(datagram.To)?.Invoke(datagram.Bytes, datagram.From);
            }
        }

        if (Failures.TryDequeue(out var failure))
        {
            throw new InvalidOperationException("An event failed.", failure);
        }
    }

    public void Advance(double seconds)
    {
        Settle();
        for (var left = TimeSpan.FromSeconds(seconds); left > TimeSpan.Zero; left -= TimeSpan.FromMilliseconds(100))
        {
            Time.Advance(TimeSpan.FromMilliseconds(Math.Min(left.TotalMilliseconds, 100)));
            Settle();
        }
    }

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (logLevel >= LogLevel.Error)
        {
            Failures.Enqueue(exception ?? new InvalidOperationException(formatter(state, exception)));
        }
    }

    public void Dispose()
    {
    }

    // What follows an await runs on a thread of the pool.
    private bool WaitForLoops() => SpinWait.SpinUntil(() => _loops.All(loop => loop.Progress is null), Eventually.Limit);

    private sealed class SimulatedPeer : Peer
    {
        private readonly SimulatedNetwork _network;

        public SimulatedPeer(SimulatedNetwork network, string user, IPEndPoint endPoint)
            : base(user, endPoint)
        {
            _network = network;
            network._hosts[endPoint] = (bytes, from) =>
                Receive(new Wire(Encoding.Latin1.GetString(bytes)) { SendBack = reply => Send(reply, from) });
        }

        public override Wire Send(Wire message, IPEndPoint to)
        {
            _network._inFlight.Enqueue((message.ToBytes(), EndPoint, to));
            return message;
        }

        protected override bool Pump()
        {
            _network.Settle();
            return true;
        }
    }

    private sealed class Host(SimulatedNetwork network, EventLoop loop, SipEndPoint listener) : INetwork
    {
        public IReadOnlyList<SipEndPoint> Listeners => [listener];

        public Backlog Backlog => network.IsBacklogged ? Backlog.Late : Backlog.None;

        public void Start(Action<SipParseResult, Flow> receive) => network._hosts[listener.EndPoint] = (bytes, from) =>
            loop.Run(() => receive(SipParser.Parse(bytes), Open(listener with { EndPoint = from })!));

        public Flow? Open(SipEndPoint remote, SipEndPoint? from = null, string? host = null) =>
            remote.Transport == SipTransport.Udp ? new Datagrams(network, listener, remote) : null;

        public bool IsConnected(SipEndPoint remote) => false;

        public Task<IReadOnlyList<NextHop>> LocateAsync(SipUri uri) => Task.FromResult<IReadOnlyList<NextHop>>(
            [.. network.Names.GetValueOrDefault(uri.Host, []).Select(
                peer => new NextHop(listener with { EndPoint = peer.EndPoint }, false))]);

        public void Dispose() => network._hosts.Remove(listener.EndPoint);
    }

    private sealed class Datagrams(SimulatedNetwork network, SipEndPoint local, SipEndPoint remote) : Flow(local, remote)
    {
        public override string? Send(byte[] bytes)
        {
            network._inFlight.Enqueue((bytes, Local.EndPoint, Remote.EndPoint));
            return null;
        }
    }
}
