using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Threading.Channels;

namespace Ng911.Sip;

/// <summary>One TCP connection, accepted or opened by us. Messages sent before it is connected are queued.</summary>
/// <param name="handshake">Makes it a TLS connection.</param>
internal sealed class TcpFlow(
    SipEndPoint local, SipEndPoint remote, Socket socket, Func<SslStream, CancellationToken, Task>? handshake)
    : Flow(local, remote)
{
    private const int MaxQueued = 4096;

    // A turn is one read of requests, or this many responses. Each call has several responses, so with one read a turn they would
    // be handled more slowly than new calls arrive.
    private const int ResponsesInATurn = 128;

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan MessageTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan FlushTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan BudgetRetry = TimeSpan.FromMilliseconds(200);
    private static readonly byte[] Pong = "\r\n"u8.ToArray();

    private readonly Channel<byte[]> _outgoing = Channel.CreateBounded<byte[]>(
        new BoundedChannelOptions(MaxQueued) { SingleReader = true, AllowSynchronousContinuations = true });

    private volatile bool _hasConnected = socket.Connected;
    private TimeSpan? _behindSince;
    private bool _isBehind;
    private int _leftInTurn = ResponsesInATurn;

    /// <summary>
    /// Raised, on any thread, with true when reading has been behind for too long, and with false when it catches up.
    /// </summary>
    public event Action<bool>? IsBehindChanged;

    /// <summary>
    /// For an outgoing connection: the address to bind. Behind a NAT it differs from the one that the peer sees.
    /// </summary>
    public IPAddress? Source { get; init; }

    /// <summary>For an accepted connection: the budget that limits it while its peer is a stranger.</summary>
    public Strangers? Strangers { get; init; }

    public bool IsAborted { get; private set; }

    /// <summary>False while the connection is being made, and if it never was.</summary>
    public bool HasConnected => _hasConnected;

    private bool IsStranger => Strangers?.Include(Remote.Address) == true;

    public override string? Send(byte[] bytes) => _outgoing.Writer.TryWrite(bytes) ? null : "the connection is closed or stalled";

    public void Abort()
    {
        IsAborted = true;
        socket.Dispose();
    }

    public void AbortUnlessConnected()
    {
        if (!_hasConnected)
        {
            Abort();
        }
    }

    /// <summary>Runs the connection to its end, and returns why it ended.</summary>
    /// <param name="receiver">Nothing is read until there is one: a connection may be opened before its stack starts.</param>
    public async Task<string> RunAsync(EventLoop loop, Task<Action<SipParseResult, Flow>> receiver)
    {
        try
        {
            await using var stream = await OpenAsync(loop);
            var writing = WriteAsync(stream);
            await ReadAsync(stream, loop, await receiver);

            // Completing on the loop lets the answer to the last message, such as a 400, go out first.
            loop.Run(() => _outgoing.Writer.TryComplete());
            await writing.WaitAsync(FlushTimeout, loop.Time);
            return "the connection was closed";
        }
        catch (Exception error) when (IsConnectionError(error) || error is OperationCanceledException or TimeoutException)
        {
            return error switch
            {
                AuthenticationException => $"TLS failed: {error.GetBaseException().Message}",
                SocketException or IOException => error.GetBaseException().Message,
                _ => "the connection timed out",
            };
        }
        finally
        {
            Report(isBehind: false);
            _outgoing.Writer.TryComplete();
            socket.Dispose();
        }
    }

    private static bool IsConnectionError(Exception error) =>
        error is SocketException or IOException or ObjectDisposedException or AuthenticationException
            or InvalidOperationException;

    private async Task<Stream> OpenAsync(EventLoop loop)
    {
        Tune();
        using var limit = new CancellationTokenSource(ConnectTimeout, loop.Time);
        if (!_hasConnected)
        {
            socket.Bind(new IPEndPoint(Source ?? Local.Address, 0));
            await socket.ConnectAsync(Remote.EndPoint, limit.Token);
            _hasConnected = true;
        }

        if (handshake is null)
        {
            return new NetworkStream(socket);
        }

        var tls = new SslStream(new NetworkStream(socket));
        await handshake(tls, limit.Token);
        var names = (tls.RemoteCertificate as X509Certificate2)?.Extensions.OfType<X509SubjectAlternativeNameExtension>();
        CertifiedNames = [.. names?.SelectMany(extension => extension.EnumerateDnsNames()) ?? []];
        if (tls.RemoteCertificate is not null)
        {
            Strangers?.Certified(Remote.Address);
        }

        return tls;
    }

    // Keep-alives find a peer that vanished, before an emergency call is written into its dead connection.
    private void Tune()
    {
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 30);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 5);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount, 3);
    }

    private async Task ReadAsync(Stream stream, EventLoop loop, Action<SipParseResult, Flow> receive)
    {
        var framer = new StreamFramer();
        using var stalled = new CancellationTokenSource(Timeout.InfiniteTimeSpan, loop.Time);
        while (!framer.IsBroken && await ReadSomeAsync() is > 0 and var count)
        {
            var isSameMessage = framer.IsMidMessage;
            var isStranger = IsStranger;
            framer.Advance(count);
            framer.Largest = isStranger ? Strangers.LargestMessage : StreamFramer.LargestMessage;
            if (isStranger)
            {
                await WaitForBudgetAsync(count, loop);
            }

            while (framer.Next() is { } message)
            {
                if (isStranger)
                {
                    await WaitForBudgetAsync(0, loop);
                }

                isSameMessage = false;
                _leftInTurn = message.Message is SipResponse ? _leftInTurn - 1 : 0;
                loop.Run(() => receive(message, this));
            }

            await YieldAfterTurnAsync(loop);
            if (framer.TakePing())
            {
                Send(Pong);
            }

            if (!isSameMessage)
            {
                stalled.CancelAfter(framer.IsMidMessage ? MessageTimeout : Timeout.InfiniteTimeSpan);
            }
        }

        // A read that has to wait has caught up with the peer.
        ValueTask<int> ReadSomeAsync()
        {
            var reading = stream.ReadAsync(framer.Room(), stalled.Token);
            _behindSince = reading.IsCompleted ? _behindSince ?? loop.Elapsed : null;
            Report(isBehind: loop.Elapsed - _behindSince > WaitingCalls.LongWait);
            return reading;
        }
    }

    // A stranger who is beyond the budget is slowed down rather than cut off, since it may be a phone that wants to register.
    private async Task WaitForBudgetAsync(int bytes, EventLoop loop)
    {
        while (IsStranger && !Strangers!.MaySend(Remote.Address, bytes))
        {
            ObjectDisposedException.ThrowIf(IsAborted, this);
            await Task.Delay(BudgetRetry, loop.Time);
        }
    }

    // Waits for the loop after each turn. Unread data stays in the kernel, so a busy connection cannot queue seconds of work
    // ahead of other messages.
    private Task YieldAfterTurnAsync(EventLoop loop)
    {
        if (_leftInTurn > 0)
        {
            return Task.CompletedTask;
        }

        _leftInTurn = ResponsesInATurn;
        return loop.Backlog > 0 ? loop.InvokeAsync(() => { }) : Task.CompletedTask;
    }

    private void Report(bool isBehind)
    {
        if (isBehind != _isBehind)
        {
            _isBehind = isBehind;
            IsBehindChanged?.Invoke(isBehind);
        }
    }

    private async Task WriteAsync(Stream stream)
    {
        try
        {
            await foreach (var bytes in _outgoing.Reader.ReadAllAsync().ConfigureAwait(false))
            {
                await stream.WriteAsync(bytes).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (IsConnectionError(error))
        {
            // Closing the socket ends the reader, which reports the failure.
            socket.Dispose();
        }
    }
}
