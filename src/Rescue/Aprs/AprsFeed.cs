using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;

namespace Ng911.Rescue.Aprs;

/// <summary>A source of packets that is kept connected over TCP. It only listens: nothing is sent on the air.</summary>
/// <param name="delimiter">The byte that ends a frame.</param>
/// <param name="idle">The silence after which the connection counts as lost.</param>
internal abstract partial class AprsFeed(
    EndPoint server, byte delimiter, int maxFrameBytes, TimeSpan idle, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan MinPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxPause = TimeSpan.FromSeconds(60);

    private volatile bool _connected;

    public bool Connected => _connected;

    /// <summary>What is sent at the start of each connection.</summary>
    protected virtual byte[] Greeting => [];

    /// <summary>Hands over one packet at a time, and returns once it is stopped.</summary>
    public async Task RunAsync(Func<AprsPacket, Task> handle, CancellationToken stopping)
    {
        var pause = MinPause;
        while (!stopping.IsCancellationRequested)
        {
            var began = time.GetTimestamp();
            var cause = await ListenAsync(handle, stopping);
            if (stopping.IsCancellationRequested)
            {
                return;
            }

            // A server that accepts and hangs up at once must not be reconnected to every second.
            if (time.GetElapsedTime(began) >= MaxPause)
            {
                pause = MinPause;
            }

            var waiting = Task.Delay(pause, time, stopping);
            LogDown(server, cause, pause.TotalSeconds);
            await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            pause = pause * 2 < MaxPause ? pause * 2 : MaxPause;
        }
    }

    protected abstract PacketResult Read(byte[] frame);

    /// <summary>Serves one connection, and tells why it ended.</summary>
    private async Task<string> ListenAsync(Func<AprsPacket, Task> handle, CancellationToken stopping)
    {
        using var silence = new CancellationTokenSource(ConnectTimeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(silence.Token, stopping);
        try
        {
            using var socket = NewSocket();
            await socket.ConnectAsync(server, either.Token);
            await socket.SendAsync(Greeting, either.Token);
            silence.CancelAfter(idle);
            _connected = true;
            LogUp(server);

            var frames = new FrameSplitter(delimiter, maxFrameBytes);
            var buffer = new byte[4096];
            while (await socket.ReceiveAsync(buffer, either.Token) is > 0 and var count)
            {
                // Time spent in the handler does not count towards the idle timeout.
                silence.CancelAfter(Timeout.InfiniteTimeSpan);
                foreach (var frame in frames.Add(buffer.AsSpan(0, count)))
                {
                    await DeliverAsync(frame is null ? new(null, "The frame is too long") : Read(frame), handle, stopping);
                }

                silence.CancelAfter(idle);
            }

            return "it hung up";
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            return error is SocketException ? error.Message : "it is silent";
        }
        finally
        {
            _connected = false;
        }
    }

    private async Task DeliverAsync(PacketResult read, Func<AprsPacket, Task> handle, CancellationToken stopping)
    {
        if (read.Fault is not null)
        {
            LogSkipped(server, read.Fault);
        }

        try
        {
            if (read.Packet is not null)
            {
                await handle(read.Packet);
            }
        }
        catch (Exception error) when (error is not OperationCanceledException || !stopping.IsCancellationRequested)
        {
            LogUnhandled(error, read.Packet!.Source);
        }
    }

    /// <summary>A TNC sends nothing while the channel is quiet, so only TCP keep-alive can detect a dead one.</summary>
    private static Socket NewSocket()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 30);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 10);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount, 3);
        return socket;
    }

    [LoggerMessage(LogLevel.Information, "The APRS feed from {Server} is connected")]
    private partial void LogUp(EndPoint server);

    [LoggerMessage(LogLevel.Warning, "The APRS feed from {Server} is down ({Cause}); trying again in {Seconds} s")]
    private partial void LogDown(EndPoint server, string cause, double seconds);

    [LoggerMessage(LogLevel.Debug, "A frame from {Server} was skipped: {Fault}")]
    private partial void LogSkipped(EndPoint server, string fault);

    [LoggerMessage(LogLevel.Error, "A packet from {Source} could not be handled")]
    private partial void LogUnhandled(Exception error, string source);
}
