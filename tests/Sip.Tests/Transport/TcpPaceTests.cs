using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;

namespace Ng911.Sip.Tests;

/// <summary>How much one connection may put in front of everything else while the event loop is busy.</summary>
public class TcpPaceTests
{
    private const int Sent = 200;

    // Each message is 256 bytes, so one read holds 16.
    [Theory]
    [InlineData("INVITE sip:a@b SIP/2.0", 16)]
    [InlineData("SIP/2.0 200 OK", 128)]
    public async Task Connection_WhileTheLoopIsBusy_QueuesOneTurnsWorthAndLosesNone(string firstLine, int inATurn)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var peer = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await peer.ConnectAsync(listener.LocalEndpoint);
        var at = new SipEndPoint(SipTransport.Tcp, (IPEndPoint)listener.LocalEndpoint);
        var flow = new TcpFlow(at, at, await listener.AcceptSocketAsync(), handshake: null);
        var message = $"{firstLine}\r\nContent-Length: 0\r\nSubject: ".PadRight(252, 'x') + "\r\n\r\n";
        await peer.SendAsync(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(message, Sent))));
        peer.Shutdown(SocketShutdown.Send);

        using var loop = new EventLoop(TimeProvider.System, NullLogger.Instance);
        using var free = new ManualResetEventSlim();
        loop.Queue(() => free.Wait(Eventually.Limit));
        var received = 0;
        var running = flow.RunAsync(loop, Task.FromResult<Action<SipParseResult, Flow>>((_, _) => received++));
        await Eventually.True(() => loop.Backlog > inATurn);
        var beforeAnotherEvent = loop.InvokeAsync(() => received);
        free.Set();

        Assert.Equal(inATurn, await beforeAnotherEvent);
        await running.WaitAsync(Eventually.Limit);
        Assert.Equal(Sent, received);
    }
}
