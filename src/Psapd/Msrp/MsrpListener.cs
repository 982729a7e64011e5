using System.Net;
using System.Net.Sockets;
using Ng911.Platform;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.Psapd.Msrp;

/// <summary>
/// Accepts MSRP connections, and gives each frame to the session that its To-Path names. Used on the loop only.
/// </summary>
internal sealed class MsrpListener : IDisposable
{
    private static readonly TimeSpan BindWithin = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, MsrpSession> _sessions = [];
    private readonly Strangers _strangers;
    private readonly MsrpSecurity _security;
    private readonly EventLoop _loop;
    private readonly TcpListener _listener;
    private bool _isDisposed;

    /// <exception cref="InputException">The port cannot be had.</exception>
    public MsrpListener(EventLoop loop, PsapOptions options, MsrpSecurity security, Telemetry telemetry)
    {
        _strangers = new Strangers(loop, options.Trunks, telemetry);
        _security = security;
        _loop = loop;
        _listener = new TcpListener(options.MsrpAddress, options.MsrpPort);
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
        var here = new IPEndPoint(address, ((IPEndPoint)_listener.LocalEndpoint).Port);
        var session = new MsrpSession(_loop, here, _security);
        _sessions[session.Id] = session;
        session.Closed += () =>
        {
            _sessions.Remove(session.Id);
            if (SessionsOn(session.Connection).Count == 0)
            {
                session.Connection?.Dispose();
            }
        };
        _loop.After(BindWithin, () =>
        {
            if (session.Connection is null)
            {
                session.Close();
            }
        });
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
                // A temporary failure, such as running out of file descriptors.
                await Task.Delay(TimeSpan.FromMilliseconds(100), _loop.Time);
            }
        }
    }

    private async Task ServeAsync(MsrpConnection connection)
    {
        _strangers.Add(connection);
        if (await connection.OpenAsync(_security))
        {
            await connection.ReadAllAsync(frame => HandleAsync(frame, connection), path => MayBeLarge(path, connection));
        }

        _strangers.Dismiss(connection);
        connection.Dispose();
        SessionsOn(connection).ForEach(session => session.Close());
    }

    private MsrpSession? SessionAt(string? path) => _sessions.GetValueOrDefault(path?.Split('/')[^1].Split(';')[0] ?? "");

    // A relay's connection carries other sessions, which a late picture for one that has ended must not cut off.
    private bool MayBeLarge(string? path, MsrpConnection connection) =>
        (SessionAt(path) is { } session && Bind(session, connection) is null) || SessionsOn(connection).Count > 0;

    /// <returns>The status to refuse the connection with, or null.</returns>
    private string? Bind(MsrpSession session, MsrpConnection connection)
    {
        var refusal = session.Bind(connection);
        if (refusal is null)
        {
            _strangers.Remove(connection);
        }

        return refusal;
    }

    private Task HandleAsync(MsrpFrame frame, MsrpConnection connection)
    {
        var session = SessionAt(frame["To-Path"]);
        if ((session is null ? "481 No such session" : Bind(session, connection)) is { } refusal)
        {
            MsrpSession.Respond(connection, frame, refusal);
            _strangers.Refused(connection);
            return Task.CompletedTask;
        }

        return session!.HandleAsync(frame, connection);
    }
}
