using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Threading.Channels;

namespace Ng911.Psapd.Msrp;

/// <summary>A TCP or TLS connection as a stream of MSRP frames. It may carry several sessions.</summary>
internal sealed class MsrpConnection : IDisposable
{
    /// <summary>All that is held of a frame until it is known to be for a session.</summary>
    public const int SmallFrame = 16_384;

    private const int LongestFrame = Chunks.LongestMessage + 65_536;
    private const byte TlsHandshake = 0x16;

    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(10);

    private readonly Channel<byte[]> _outgoing = Channel.CreateBounded<byte[]>(1000);
    private readonly Socket _socket;
    private Stream _stream;
    private Task _writing = Task.CompletedTask;

    public MsrpConnection(Socket socket)
    {
        _socket = socket;
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        var address = ((IPEndPoint)socket.RemoteEndPoint!).Address;
        Source = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        _stream = new NetworkStream(socket, ownsSocket: true);
    }

    public IPAddress Source { get; }

    public bool IsSecure { get; private set; }

    /// <summary>The one that the peer showed, of which nothing has been checked.</summary>
    public X509Certificate? Certificate { get; private set; }

    /// <summary>Waits for the first byte, which tells TLS from plain MSRP, so that both can share a port.</summary>
    /// <returns>False if the connection is of no use.</returns>
    public async Task<bool> OpenAsync(MsrpSecurity security)
    {
        try
        {
            var first = new byte[1];
            var count = await _socket.ReceiveAsync(first, SocketFlags.Peek).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            IsSecure = first[0] == TlsHandshake;
            if (count == 0 || !security.Allows(IsSecure))
            {
                return false;
            }

            if (IsSecure)
            {
                var secured = new SslStream(_stream);
                _stream = secured;
                await secured.AuthenticateAsServerAsync(security.ForServer()).ConfigureAwait(false);
                Certificate = secured.RemoteCertificate;
            }

            _writing = WriteAllAsync();
            return true;
        }
        catch (Exception error)
            when (error is IOException or SocketException or ObjectDisposedException or AuthenticationException)
        {
            return false;
        }
    }

    /// <summary>A peer that has stopped reading is hung up on.</summary>
    public void Send(MsrpFrame frame)
    {
        if (!_outgoing.Writer.TryWrite(frame.ToBytes()))
        {
            Abort();
        }
    }

    /// <summary>Hands over each frame in turn, until the connection closes or carries something else.</summary>
    /// <param name="mayBeLarge">Asked with the To-Path of a frame that has outgrown the buffer.</param>
    public async Task ReadAllAsync(Func<MsrpFrame, Task> handle, Func<string?, bool> mayBeLarge)
    {
        var (buffer, held) = (new byte[SmallFrame], 0);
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

            if (held == buffer.Length && mayBeLarge(MsrpFrame.ToPathAtStartOf(buffer)))
            {
                Array.Resize(ref buffer, Math.Min(2 * held, LongestFrame));
            }
        }
    }

    /// <summary>Closes it at once.</summary>
    public void Abort()
    {
        _outgoing.Writer.TryComplete();
        _socket.Dispose();
    }

    /// <summary>Closes it once pending writes have finished or timed out.</summary>
    public void Dispose()
    {
        _outgoing.Writer.TryComplete();
        _ = CloseAsync();
    }

    private async Task CloseAsync()
    {
        await _writing.WaitAsync(Linger).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _stream.DisposeAsync().ConfigureAwait(false);
    }

    private async Task<int> ReadAsync(Memory<byte> into)
    {
        try
        {
            return await _stream.ReadAsync(into).ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or AuthenticationException)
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
            // The reader then finds it closed, and reports that.
            Abort();
        }
    }
}
