using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Ng911.Sip.Tests;

/// <summary>A connection whose peer has sent more than can be handled at once.</summary>
public sealed class TcpPaceTests : IDisposable
{
    private const int Sent = 200;
    private const string Invite = "INVITE sip:a@b SIP/2.0";

    private readonly FakeTimeProvider _time = new();
    private readonly Socket _peer = new(SocketType.Stream, ProtocolType.Tcp);
    private readonly EventLoop _loop;
    private readonly TcpFlow _flow;
    private int _received;

    public TcpPaceTests()
    {
        _loop = new EventLoop(_time, NullLogger.Instance);
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _peer.Connect(listener.LocalEndpoint);
        var at = new SipEndPoint(SipTransport.Tcp, (IPEndPoint)listener.LocalEndpoint);
        _flow = new TcpFlow(at, at, listener.AcceptSocket(), handshake: null);
    }

    [Theory]
    [InlineData(Invite, 16)]
    [InlineData("SIP/2.0 200 OK", 128)]
    public async Task Connection_WhileTheLoopIsBusy_QueuesOneTurnsWorthAndLosesNone(string firstLine, int inATurn)
    {
        using var free = new ManualResetEventSlim();
        _loop.Queue(() => free.Wait(Eventually.Limit));
        Send(firstLine);

        _ = RunAsync(each: TimeSpan.Zero);
        await Eventually.True(() => _loop.Backlog > inATurn);
        var beforeAnotherEvent = _loop.InvokeAsync(() => _received);
        free.Set();

        Assert.Equal(inATurn, await beforeAnotherEvent);
        await Eventually.True(() => _received == Sent);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Connection_ThatFellBehind_IsNotBehindOnceItHasCaughtUpOrClosed(bool closes)
    {
        ConcurrentQueue<(bool IsBehind, int Received)> changes = [];
        _flow.IsBehindChanged += isBehind => changes.Enqueue((isBehind, _received));
        Send(Invite);
        if (closes)
        {
            _peer.Shutdown(SocketShutdown.Send);
        }

        _ = RunAsync(each: TimeSpan.FromMilliseconds(2));

        // The fifth read is the first to end after 150 ms.
        await Eventually.True(() => changes.Count >= 2);
        Assert.Equal([(true, 80), (false, Sent)], changes);
    }

    public void Dispose()
    {
        _peer.Dispose();
        _flow.Abort();
        _loop.Dispose();
    }

    // Each message is 256 bytes, so one read holds 16.
    private void Send(string firstLine)
    {
        var message = $"{firstLine}\r\nContent-Length: 0\r\nSubject: ".PadRight(252, 'x') + "\r\n\r\n";
        _peer.Send(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(message, Sent))));
    }

    private Task<string> RunAsync(TimeSpan each) => _flow.RunAsync(_loop, Task.FromResult<Action<SipParseResult, Flow>>((_, _) =>
    {
        _time.Advance(each);
        _received++;
    }));
}
