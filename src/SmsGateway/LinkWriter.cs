namespace Ng911.SmsGateway;

/// <summary>Writes whole messages to a link's connection, one at a time.</summary>
/// <remarks>
/// A server that stops reading would hold the lock for ever. That needs a new connection rather than a restart, so this lock has
/// a timeout where other locks have the watchdog.
/// </remarks>
internal sealed class LinkWriter(Stream connection, TimeProvider time) : IDisposable
{
    public static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(10);

    private readonly SemaphoreSlim _free = new(1);

    /// <summary>A write is never cancelled, because half a message would garble all that follow.</summary>
    /// <exception cref="IOException">The server has stopped reading, and the connection is now closed.</exception>
    public async Task WriteAsync(byte[] message)
    {
        await _free.WaitAsync().ConfigureAwait(false);
        try
        {
            await connection.WriteAsync(message).AsTask().WaitAsync(SendTimeout, time).ConfigureAwait(false);
        }
        catch (TimeoutException error)
        {
            Dispose();
            throw new IOException("The server has stopped reading.", error);
        }
        finally
        {
            _free.Release();
        }
    }

    /// <summary>Closes the connection, which fails the write in progress and then each that waits.</summary>
    public void Dispose() => connection.Dispose();
}
