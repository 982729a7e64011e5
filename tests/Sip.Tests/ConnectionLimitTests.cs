using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Ng911.Sip.Tests;

public sealed class ConnectionLimitTests : ITransactionUser, IDisposable
{
    private readonly FakeTimeProvider _time = new();
    private readonly SipStack _stack;

    public ConnectionLimitTests()
    {
        var options = new SipStackOptions { MostConnections = 3, MostConnectionsPerAddress = 2 };
        _stack = new SipStack([SipEndPoint.Read($"tcp:127.0.0.1:{Ports.Free()}")!], options, _time, NullLogger.Instance);
        _stack.Start(this);
    }

    private IPEndPoint At => _stack.Listeners[0].EndPoint;

    public void Dispose() => _stack.Dispose();

    [Fact]
    public async Task Connections_PastEitherLimit_AreClosedAtOnce()
    {
        using SocketPeer greedy = new("greedy"), other = new("other", "127.0.0.2");
        await ServedAsync(greedy);
        await ServedAsync(greedy);

        using var third = Connect("127.0.0.1");
        await Eventually.True(() => IsClosed(third));
        await ServedAsync(other);
        using var fourth = Connect("127.0.0.3");
        await Eventually.True(() => IsClosed(fourth));
    }

    [Fact]
    public async Task Sender_ThatDribblesAMessage_IsCutOffWhileAnIdleOneStays()
    {
        using var peer = new SocketPeer("idle");
        var idle = await ServedAsync(peer);
        using var slow = Connect("127.0.0.1");
        slow.Send("INVITE urn:service:sos SIP/2.0\r\nSubject: "u8);

        await Eventually.True(() =>
        {
            _time.Advance(TimeSpan.FromSeconds(1));
            return IsClosed(slow) || slow.Send("a"u8, SocketFlags.None, out _) == 0;
        });

        await ServedAsync(peer, idle);
    }

    Task ITransactionUser.HandleAsync(ServerTransaction transaction)
    {
        transaction.Respond(200);
        return Task.CompletedTask;
    }

    void ITransactionUser.HandleAck(SipRequest ack, SipEndPoint source)
    {
    }

    private static bool IsClosed(Socket socket) => socket.Poll(0, SelectMode.SelectRead);

    private Socket Connect(string from)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Parse(from), 0));
        socket.Connect(At);
        return socket;
    }

    private async Task<Socket> ServedAsync(SocketPeer peer, Socket? connection = null)
    {
        var request = peer.Build("OPTIONS", $"sip:{At}");
        (connection ??= peer.Connect(At)).Send(request.ToBytes());
        Assert.Equal(200, (await peer.FinalAsync(request)).Status);
        return connection;
    }
}
