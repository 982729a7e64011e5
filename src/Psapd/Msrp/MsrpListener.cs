using System.Net;
using System.Net.Sockets;
using Ng911.Platform;
using Ng911.Sip;

namespace Ng911.Psapd.Msrp;

/// <summary>
/// Accepts MSRP connections, and gives each frame to the session that its To-Path names. Used on the loop only.
/// </summary>
internal sealed class MsrpListener : IDisposable
{
    private const int MostStrangers = 32;
    private static readonly TimeSpan BindWithin = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, MsrpSession> _sessions = [];
    private readonly List<MsrpConnection> _strangers = [];
    private readonly EventLoop _loop;
    private readonly TcpListener _listener;
    private bool _isDisposed;

    /// <exception cref="InputException">The port cannot be had.</exception>
    public MsrpListener(EventLoop loop, PsapOptions options)
    {
        (_loop, _listener) = (loop, new TcpListener(options.MediaAddress ?? options.Sip[0].Address, options.MsrpPort));
        try
        {
            _listener.Start();
        }
        catch (SocketException error)
        {
            throw new InputException($"MsrpPort {options.MsrpPort} cannot be listened on: {error.Message}.", error);
        }

        loop.Run(() => _ = AcceptAsync());
    }

    /// <param name="address">Ours, as the peer reaches it.</param>
    public MsrpSession Open(IPAddress address)
    {
        var session = new MsrpSession(_loop, new IPEndPoint(address, ((IPEndPoint)_listener.LocalEndpoint).Port));
        _sessions[session.Id] = session;
        session.Closed += () =>
        {
            _sessions.Remove(session.Id);
            if (SessionsOn(session.Connection).Count == 0)
            {
                session.Connection?.Dispose();
            }
        };
        _loop.After(BindWithin, () => (session.Connection is null ? session : null)?.Close());
        return session;
    }

    /// <summary>Closes every session.</summary>
    public void Stop() => _sessions.Values.ToList().ForEach(session => session.Close());

    public void Dispose()
    {
        _isDisposed = true;
        _listener.Dispose();
    }

    private List<MsrpSession> SessionsOn(MsrpConnection? connection) =>
        [.. _sessions.Values.Where(session => session.Connection == connection)];

    private async Task AcceptAsync()
    {
        while (!_isDisposed)
        {
            try
            {
                _ = ServeAsync(new MsrpConnection(await _listener.AcceptSocketAsync()));
            }
            catch (Exception error) when (error is SocketException or IOException or InvalidOperationException)
            {
                // Such as having no file descriptor left, which passes.
                await Task.Delay(TimeSpan.FromMilliseconds(100), _loop.Time);
            }
        }
    }

    // A connection is a stranger's until it names a session. The oldest of those gives way, so that they cannot keep a texter
    // out.
    private async Task ServeAsync(MsrpConnection connection)
    {
        _strangers.Add(connection);
        _strangers.SkipLast(MostStrangers).ToList().ForEach(Dismiss);
        _loop.After(BindWithin, () => Dismiss(connection));
        await connection.ReadAllAsync(frame =>
        {
            if (_sessions.GetValueOrDefault(frame["To-Path"]?.Split('/')[^1].Split(';')[0] ?? "") is { } session)
            {
                var handling = session.HandleAsync(frame, connection);
                _strangers.RemoveAll(stranger => stranger == session.Connection);
                return handling;
            }

            MsrpSession.Respond(connection, frame, "481 No such session");
            return Task.CompletedTask;
        });
        _strangers.Remove(connection);
        connection.Dispose();
        SessionsOn(connection).ForEach(session => session.Close());
    }

    private void Dismiss(MsrpConnection connection)
    {
        if (_strangers.Remove(connection))
        {
            connection.Dispose();
        }
    }
}
