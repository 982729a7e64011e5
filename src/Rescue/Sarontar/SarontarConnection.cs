using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace Ng911.Rescue.Sarontar;

/// <summary>One terminal's connection. Any thread may send on it.</summary>
internal sealed class SarontarConnection(Socket socket, TimeSpan sendTimeout, TimeProvider time)
{
    // Holds a token while a message is being written, so that two never interleave.
    private readonly Channel<bool> _writing = Channel.CreateBounded<bool>(1);
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile int _team;

    public IPEndPoint Peer { get; } = Unmapped((IPEndPoint)socket.RemoteEndPoint!);

    /// <summary>The number in the terminal's first valid sentence, and 0 before that. It is not authenticated.</summary>
    public int Team => _team;

    public Task Closed => _closed.Task;

    /// <summary>
    /// False if the connection is gone. True means only that TCP took the bytes, since terminals acknowledge nothing.
    /// A message that <see cref="SentenceWriter.FaultOf"/> objects to throws.
    /// </summary>
    public async Task<bool> SendAsync(CentreMessage message)
    {
        byte[] bytes = [.. SentenceWriter.Write(message).SelectMany(sentence => sentence)];
        await _writing.Writer.WriteAsync(true);
        try
        {
            using var timeout = new CancellationTokenSource(sendTimeout, time);
            await socket.SendAsync(bytes, timeout.Token);
            return true;
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException or OperationCanceledException)
        {
            // Part of a sentence may have been sent, so the connection cannot be used again.
            Close();
            return false;
        }
        finally
        {
            _writing.Reader.TryRead(out _);
        }
    }

    public void Close()
    {
        if (!_closed.TrySetResult())
        {
            return;
        }

        try
        {
            // Disposing during a read would reset the connection, and the terminal could lose what was last sent.
            socket.Shutdown(SocketShutdown.Both);
        }
        catch (SocketException)
        {
            // The terminal has reset it already.
        }

        socket.Dispose();
    }

    /// <summary>A connection speaks for the first team that it names, and for no other.</summary>
    internal bool SpeaksFor(int team) =>
        Interlocked.CompareExchange(ref _team, team, 0) is var first && (first == 0 || first == team);

    internal ValueTask<int> ReceiveAsync(byte[] buffer, CancellationToken cancellation) =>
        socket.ReceiveAsync(buffer, cancellation);

    private static IPEndPoint Unmapped(IPEndPoint peer) =>
        peer.Address.IsIPv4MappedToIPv6 ? new IPEndPoint(peer.Address.MapToIPv4(), peer.Port) : peer;
}
