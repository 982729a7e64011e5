using System.Net.Sockets;
using System.Threading.Channels;

namespace Ng911.Psapd.Msrp;

/// <summary>A TCP connection as a stream of MSRP frames. It may carry several sessions.</summary>
internal sealed class MsrpConnection : IDisposable
{
    private const int LongestFrame = Chunks.LongestMessage + 65_536;

    private readonly Channel<byte[]> _outgoing = Channel.CreateBounded<byte[]>(1000);
    private readonly NetworkStream _stream;

    public MsrpConnection(Socket socket)
    {
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        _stream = new NetworkStream(socket, ownsSocket: true);
        _ = WriteAllAsync();
    }

    /// <summary>A peer that has stopped reading is hung up on.</summary>
    public void Send(MsrpFrame frame)
    {
        if (!_outgoing.Writer.TryWrite(frame.ToBytes()))
        {
            _stream.Dispose();
        }
    }

    /// <summary>Hands over each frame in turn, until the connection closes or carries something else.</summary>
    public async Task ReadAllAsync(Func<MsrpFrame, Task> handle)
    {
        var (buffer, held) = (new byte[16_384], 0);
        while (held < buffer.Length && await ReadAsync(buffer.AsMemory(held)) is > 0 and var count)
        {
            held += count;
            int taken;
            while ((taken = MsrpFrame.Read(buffer.AsSpan(0, held), out var frame)) > 0)
            {
                buffer.AsSpan(taken, held - taken).CopyTo(buffer);
                held -= taken;
                await handle(frame!);
            }

            if (taken < 0)
            {
                return;
            }

            if (held == buffer.Length)
            {
                Array.Resize(ref buffer, Math.Min(2 * held, LongestFrame));
            }
        }
    }

    /// <summary>Closes it once what was sent has gone.</summary>
    public void Dispose() => _outgoing.Writer.TryComplete();

    private async Task<int> ReadAsync(Memory<byte> into)
    {
        try
        {
            return await _stream.ReadAsync(into).ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            return 0;
        }
    }

    private async Task WriteAllAsync()
    {
        try
        {
            await foreach (var bytes in _outgoing.Reader.ReadAllAsync().ConfigureAwait(false))
            {
                await _stream.WriteAsync(bytes).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // The reader finds the same, and reports it.
        }

        await _stream.DisposeAsync().ConfigureAwait(false);
    }
}
