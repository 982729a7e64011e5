using System.Collections.Concurrent;
using System.Xml.Linq;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Storage;
using Ng911.Sip;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Xmpp;

/// <summary>The gateway as an external component of an XMPP server.</summary>
internal sealed partial class XmppLink(
    XmppOptions options,
    TextOptions texts,
    Intake intake,
    Receipts receipts,
    TextMetrics metrics,
    TimeProvider time,
    ILogger<XmppLink> logger) : Link(XmppOptions.NetworkName, options.Server, metrics, time, logger), ITextNetwork
{
    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<string, TaskCompletionSource> _pings = [];
    private readonly ILogger _logger = logger;
    private volatile ComponentStream? _open;

    // The protocol has no acknowledgements, so a ping sent after the reply confirms that the server has it.
    public async Task<SendResult> SendAsync(Reply reply, CancellationToken cancellation)
    {
        var stream = _open ?? throw new IOException("The XMPP server is not connected.");
        await stream.WriteAsync(Stanzas.Chat(reply)).WaitAsync(cancellation);
        await PingAsync(stream, cancellation);
        return SendResult.Taken;
    }

    protected override async Task ServeAsync(Stream connection, CancellationToken stopping)
    {
        using var stream = new ComponentStream(connection, Time);
        await stream.OpenAsync(options.Domain, options.Secret).WaitAsync(ResponseTimeout, Time, stopping);
        _open = stream;
        MarkUp();
        try
        {
            await RunTogetherAsync(stopping, token => ReadAsync(stream, token), token => KeepAliveAsync(stream, token));
        }
        finally
        {
            _open = null;
        }
    }

    private async Task ReadAsync(ComponentStream stream, CancellationToken cancellation)
    {
        while (true)
        {
            var stanza = await stream.ReadAsync().WaitAsync(cancellation);
            if (await AnswerAsync(stanza) is { } answer)
            {
                await stream.WriteAsync(answer);
            }
        }
    }

    private async Task<XElement?> AnswerAsync(XElement stanza)
    {
        var (id, type) = (stanza.Value("id") ?? "", stanza.Value("type"));
        try
        {
            switch (stanza.Name.LocalName, type)
            {
                case ("iq", _) when _pings.TryRemove(id, out var ping):
                    ping.SetResult();
                    return null;
                case ("iq", "get" or "set"):
                    return Stanzas.ErrorFor(stanza, "cancel", "service-unavailable");
                case ("message", "error"):
                    await receipts.FailAsync(id, Stanzas.FaultIn(stanza));
                    return null;
                case ("message", not "groupchat") when Stanzas.IncomingTextIn(stanza) is { } incoming:
                    await intake.AcceptAsync(incoming);
                    return Stanzas.ReceiptFor(stanza);
                default:
                    return null;
            }
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            // RFC 6120 §8.3.1: an error is never answered with another.
            LogOutage(_logger, error.Message);
            return type == "error" ? null : Stanzas.ErrorFor(stanza, "wait", "internal-server-error", texts.DelayNotice);
        }
    }

    private async Task KeepAliveAsync(ComponentStream stream, CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(PingInterval, Time, cancellation);
            await PingAsync(stream, cancellation).WaitAsync(ResponseTimeout, Time, cancellation);
        }
    }

    private async Task PingAsync(ComponentStream stream, CancellationToken cancellation)
    {
        var id = Tokens.New();
        var echo = _pings[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            await stream.WriteAsync(Stanzas.Ping(options.Domain, id)).WaitAsync(cancellation);
            await echo.Task.WaitAsync(cancellation);
        }
        finally
        {
            _pings.TryRemove(id, out _);
        }
    }

    [LoggerMessage(LogLevel.Error, "Bounced an XMPP message that could not be stored: {Cause}")]
    private static partial void LogOutage(ILogger logger, string cause);
}
