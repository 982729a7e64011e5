using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;

namespace Ng911.Rescue.Sarontar;

/// <summary>The server that terminals connect to (§5.2.1). The constructor binds its port.</summary>
/// <param name="admits">The protocol has no passwords, so the peer's address is all there is to go by.</param>
/// <param name="handle">Gets whole messages, one at a time for each connection.</param>
internal sealed partial class SarontarListener(
    IPEndPoint endPoint,
    Func<IPAddress, bool> admits,
    Func<SarontarConnection, TeamMessage, Task> handle,
    SarontarLimits limits,
    TimeProvider time,
    ILogger logger) : IDisposable
{
    private static readonly TimeSpan AcceptPause = TimeSpan.FromMilliseconds(100);

    private readonly Socket _socket = Listen(endPoint);
    private readonly ConcurrentDictionary<SarontarConnection, long> _connections = [];
    private long _accepted;

    public IPEndPoint EndPoint => (IPEndPoint)_socket.LocalEndPoint!;

    /// <summary>Each connected team's newest connection. An older one is most likely dead and has yet to time out.</summary>
    public IReadOnlyList<SarontarConnection> Connections =>
    [
        .. _connections.ToArray()
            .OrderByDescending(entry => entry.Value)
            .Select(entry => entry.Key)
            .Where(connection => connection.Team != 0 && !connection.Closed.IsCompleted)
            .DistinctBy(connection => connection.Team),
    ];

    /// <summary>Once stopped, it returns when every handler has finished and every connection is closed.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        List<Task> sessions = [];
        while (await AcceptAsync(stopping) is { } socket)
        {
            sessions.RemoveAll(session => session.IsCompleted);
            var connection = new SarontarConnection(socket, limits.Send, time);
            var refusal = !admits(connection.Peer.Address) ? "its address is not admitted"
                : _connections.Count >= limits.Connections ? "there are too many connections"
                : null;
            if (refusal is null)
            {
                _connections[connection] = ++_accepted;
                sessions.Add(Task.Run(() => ServeAsync(connection, stopping), CancellationToken.None));
            }
            else
            {
                LogRefused(connection.Peer, refusal);
                connection.Close();
            }
        }

        await Task.WhenAll(sessions);
    }

    public void Dispose() => _socket.Dispose();

    private static Socket Listen(IPEndPoint endPoint)
    {
        var socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(endPoint);
            socket.Listen();
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    private async Task<Socket?> AcceptAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                return await _socket.AcceptAsync(stopping);
            }
            catch (OperationCanceledException)
            {
                break;
            }
            catch (SocketException error)
            {
                // The peer has already reset the connection, or file descriptors ran out. Both are temporary.
                LogAcceptFailed(error.Message);
                await Task.Delay(AcceptPause, time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        return null;
    }

    private async Task ServeAsync(SarontarConnection connection, CancellationToken stopping)
    {
        try
        {
            await new TerminalSession(connection, handle, limits, time, logger).RunAsync(stopping);
        }
        finally
        {
            _connections.TryRemove(connection, out _);
            connection.Close();
        }
    }

    [LoggerMessage(LogLevel.Warning, "A SARONTAR connection from {Peer} was refused: {Reason}")]
    private partial void LogRefused(IPEndPoint peer, string reason);

    [LoggerMessage(LogLevel.Warning, "A SARONTAR connection could not be accepted: {Cause}")]
    private partial void LogAcceptFailed(string cause);
}
