using System.Net;
using System.Text;
using CsCheck;
using Microsoft.Extensions.Logging.Abstractions;

namespace Ng911.Sip.Tests;

public sealed class SocketTests : IDisposable
{
    private static readonly Gen<(int[], int)> LengthsAndCuts = Gen.Select(Gen.Int[0, 6000].Array[1, 4], Gen.Int[1, 300]);

    private readonly SocketPeer _peer = new("peer");
    private readonly Recorder _us = Listen(IPAddress.Loopback);

    public void Dispose()
    {
        _peer.Dispose();
        _us.Stack.Dispose();
    }

    [Theory]
    [InlineData(100, "", "udp")]
    [InlineData(2000, "", "tcp")]
    [InlineData(100, ";transport=tcp", "tcp")]
    [InlineData(64_000, ";transport=udp", "udp")]
    [InlineData(200_000, "", "tcp")]
    public async Task Send_BySizeAndUri_ChoosesTheTransport(int size, string parameter, string transport)
    {
        var responses = _us.Send("MESSAGE", _peer.Uri + parameter, bodyLength: size);

        var request = await _peer.RequestAsync("MESSAGE");
        request.Reply(200);

        Assert.Equal((transport, size), (request.Transport, request.Body.Length));
        Assert.StartsWith($"SIP/2.0/{transport.ToUpperInvariant()} {_us.At}", request["Via"]);
        await Eventually.True(() => responses is [{ Status: 200 }]);
    }

    [Fact]
    public async Task Datagram_FromBeforeTheStart_IsDropped()
    {
        using var stack = new SipStack([SipEndPoint.Read("udp:127.0.0.1:0")!], TimeProvider.System, NullLogger.Instance);
        _peer.Send(_peer.Build("INVITE", "sip:us@example.com"), stack.Listeners[0].EndPoint);

        var us = new Recorder(stack, Recorder.Answering(200));
        await _peer.AskAsync(us.At, _peer.Build("OPTIONS", "sip:us@example.com"));

        Assert.Equal("OPTIONS", Assert.Single(us.Requests).Request.Method);
    }

    [Fact]
    public async Task Send_OverTcpBeforeTheStackStarts_GetsItsResponseOnceItHas()
    {
        using var stack = new SipStack([SipEndPoint.Read("tcp:127.0.0.1:0")!], TimeProvider.System, NullLogger.Instance);
        var target = SipUri.Parse($"{_peer.Uri};transport=tcp");
        var answered = new TaskCompletionSource<SipResponse>();
        stack.Loop.Run(() => stack.Send(SipRequest.Create("MESSAGE", target, new NameAddress(target)), answered.SetResult));
        (await _peer.RequestAsync("MESSAGE")).Reply(200);

        _ = new Recorder(stack);

        Assert.Equal(200, (await answered.Task.WaitAsync(Eventually.Limit)).Status);
    }

    [Fact]
    public async Task Send_LargeRequestToAPeerWithoutTcp_FallsBackToUdpUnlessTcpWasAskedFor()
    {
        using var udpOnly = new SocketPeer("old", takesTcp: false);

        _us.Send("MESSAGE", udpOnly.Uri, bodyLength: 9000);
        var insisted = _us.Send("MESSAGE", udpOnly.Uri + ";transport=tcp");

        Assert.StartsWith("SIP/2.0/UDP", (await udpOnly.RequestAsync("MESSAGE"))["Via"]);
        await Eventually.True(() => insisted is [{ Status: 503, IsLocal: true }]);
    }

    [Fact]
    public async Task Send_ConnectionClosesBeforeTheAnswer_SendsTheSameTransactionOverUdp()
    {
        _us.Send("INVITE", _peer.Uri, bodyLength: 2000);
        var first = await _peer.RequestAsync("INVITE");

        _peer.CloseConnections();

        var second = await _peer.RequestAsync("INVITE");
        Assert.Equal(("udp", first.Find("branch=(\\w+)")), (second.Transport, second.Find("branch=(\\w+)")));
    }

    [Theory]
    [InlineData("::1", "::1")]
    [InlineData("0.0.0.0", "127.0.0.1")]
    public async Task Stack_OnIPv6OrEveryInterface_NamesAnAddressThatThePeerCanUse(string bound, string seen)
    {
        using var peer = new SocketPeer("peer", seen);
        var us = Listen(IPAddress.Parse(bound));
        using var stack = us.Stack;

        us.Send("OPTIONS", peer.Uri);

        Assert.StartsWith(
            $"SIP/2.0/UDP {new IPEndPoint(IPAddress.Parse(seen), us.At.Port)};", (await peer.RequestAsync("OPTIONS"))["Via"]);
    }

    [Theory]
    [InlineData("many", 400)]
    [InlineData("999999999", 513)]
    public async Task Tcp_LengthUnusable_IsRefusedAndTheListenerGoesOn(string length, int status)
    {
        var request = _peer.Build("MESSAGE", "sip:us@127.0.0.1");

        var text = request.Text.Replace("Content-Length: 0", $"Content-Length: {length}");
        _peer.Connect(_us.At).Send(Encoding.ASCII.GetBytes(text));
        Assert.Equal(status, (await _peer.FinalAsync(request)).Status);

        var next = _peer.Build("MESSAGE", "sip:us@127.0.0.1");
        _peer.Connect(_us.At).Send(next.ToBytes());
        Assert.Equal(200, (await _peer.FinalAsync(next)).Status);
    }

    [Fact]
    public void Stack_PortTaken_NamesIt() => Assert.Contains(
        $"udp:{_us.At}",
        Assert.Throws<IOException>(() => new SipStack(_us.Stack.Listeners, TimeProvider.System, NullLogger.Instance)).Message);

    [Fact]
    public void Framer_MessagesCutAnywhere_ComeOutWhole() => Seeded.ForAll(LengthsAndCuts, sample =>
    {
        var (lengths, chunk) = sample;
        var stream = lengths.SelectMany(length =>
            "\r\n"u8.ToArray().Concat(_peer.Build("MESSAGE", "sip:a@b", null, new string('\n', length)).ToBytes()));
        var framer = new StreamFramer();
        List<int> framed = [];
        foreach (var piece in stream.Chunk(chunk))
        {
            for (var rest = piece.AsMemory(); !rest.IsEmpty;)
            {
                var room = framer.Room();
                var count = Math.Min(room.Length, rest.Length);
                rest[..count].CopyTo(room);
                framer.Advance(count);
                rest = rest[count..];
                while (framer.Next() is { Fault: null } result)
                {
                    framed.Add(result.Message!.Body.Length);
                }
            }
        }

        Assert.Equal(lengths, framed);
    }, count: 200);

    private static Recorder Listen(IPAddress address)
    {
        var at = new IPEndPoint(address, Ports.Free());
        var stack = new SipStack(
            [new(SipTransport.Udp, at), new(SipTransport.Tcp, at)], TimeProvider.System, NullLogger.Instance);
        return new Recorder(stack, Recorder.Answering(200));
    }
}
