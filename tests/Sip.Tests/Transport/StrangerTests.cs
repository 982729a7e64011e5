using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Ng911.Sip.Tests;

/// <summary>127.0.0.1 is the trunk. The clock stands still, so no budget is ever refilled.</summary>
public sealed class StrangerTests : IDisposable
{
    private readonly SocketPeer _trunk = new("trunk");
    private readonly SocketPeer _stranger = new("stranger", "127.0.0.2");
    private readonly SipStack _stack;
    private readonly IPEndPoint _at = new(IPAddress.Loopback, Ports.Free());

    public StrangerTests()
    {
        var options = new SipStackOptions
        {
            Trusted = [IPNetwork.Parse("127.0.0.1/32")],
            MostConnections = 8,
            MostRequestsPerSecond = 5,
        };
        SipEndPoint[] listeners = [new(SipTransport.Udp, _at), new(SipTransport.Tcp, _at)];
        var stack = new SipStack(listeners, options, new FakeTimeProvider(), NullLogger.Instance);
        _stack = new Recorder(stack, Recorder.Answering(200)).Stack;
    }

    public void Dispose()
    {
        _stack.Dispose();
        _trunk.Dispose();
        _stranger.Dispose();
    }

    [Fact]
    public async Task Flood_OfDatagrams_IsDroppedBeyondItsBudgetAndUsesNoneOfTheTrunksRate()
    {
        for (var count = 0; count < 200; count++)
        {
            _stranger.Send(Message(_stranger), _at);
        }

        for (var count = 0; count < 5; count++)
        {
            Assert.Equal(200, (await _trunk.AskAsync(_at, Message(_trunk))).Status);
        }

        Assert.InRange(_stack.StrangerDropCount, 140, 160);
        Assert.Equal(503, (await _trunk.AskAsync(_at, Message(_trunk))).Status);
    }

    [Fact]
    public async Task IdleConnections_FromManyAddresses_LockOutNeitherATrunkNorANewPhone()
    {
        var idle = Enumerable.Range(10, 30).Select(last => new SocketPeer("idle", $"127.0.0.{last}", takesTcp: false)).ToList();
        foreach (var peer in idle)
        {
            peer.Connect(_at);
        }

        for (var count = 0; count < 8; count++)
        {
            Assert.Equal(200, await AskOverTcpAsync(_trunk, _trunk.Build("OPTIONS", $"sip:{_at}")));
        }

        Assert.Equal(200, await AskOverTcpAsync(_stranger, _stranger.Build("REGISTER", $"sip:{_at}")));
        foreach (var peer in idle)
        {
            peer.Dispose();
        }
    }

    [Fact]
    public async Task LargeMessage_IsRefusedAtItsHeadFromAStrangerAndTakenFromATrunk()
    {
        var body = new string('x', 1_000_000);
        var large = Message(_stranger, body);

        _stranger.Connect(_at).Send(large.ToBytes().AsSpan(..^body.Length), SocketFlags.None);

        Assert.Equal(513, (await _stranger.FinalAsync(large)).Status);
        Assert.Equal(200, await AskOverTcpAsync(_trunk, Message(_trunk, body)));
    }

    [Theory]
    [InlineData("From: ", "From: Front desk;tag=1\r\nX-Was: ")]
    [InlineData("To: ", "X-Was: ")]
    [InlineData("Max-Forwards: 70", "no colon here")]
    [InlineData("Content-Length: 4", "Content-Length: 400")]
    [InlineData("Content-Length: 4", "Content-Length: four")]
    public async Task MalformedRequest_IsRepairedForATrunkAndRefusedToAStranger(string sound, string damaged)
    {
        async Task<int> StatusAsync(Peer peer) =>
            (await peer.AskAsync(_at, new Wire(Message(peer, "help").Text.Replace(sound, damaged)))).Status;

        Assert.Equal((200, 400), (await StatusAsync(_trunk), await StatusAsync(_stranger)));
        Assert.Equal(1, _stack.RepairedCount);
    }

    private static Wire Message(Peer sender, string body = "") => sender.Build("MESSAGE", "urn:service:sos", body: body);

    private async Task<int> AskOverTcpAsync(SocketPeer peer, Wire request)
    {
        peer.Connect(_at).Send(request.ToBytes());
        return (await peer.FinalAsync(request)).Status;
    }
}
