using System.Net;
using System.Net.Sockets;
using System.Xml;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Configuration;
using Ng911.Sip;

namespace Ng911.SmsGateway;

/// <summary>A connection to a network's server, which is made again whenever it ends.</summary>
internal abstract partial class Link(string name, DnsEndPoint server, TextMetrics metrics, TimeProvider time, ILogger logger)
    : BackgroundService
{
    /// <summary>How long the server may take over any one thing.</summary>
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    private TimeSpan _pause = FirstPause;

    public static ValueForm<DnsEndPoint> ServerForm { get; } = ValueForms.Of(
        text => SipUri.Read("sip:" + text) is { User: null, Port: > 0 and int port } uri
            ? new DnsEndPoint(uri.Host.Trim('[', ']'), port)
            : null,
        "a host and a port, such as \"192.0.2.10:2775\"");

    public string Name => name;

    protected TimeProvider Time => time;

    /// <summary>Signs in and serves one connection until it ends.</summary>
    protected abstract Task ServeAsync(Stream connection, CancellationToken stopping);

    protected void MarkUp()
    {
        _pause = FirstPause;
        metrics.Link(name, isUp: true);
        LogUp(logger, name, server.Host, server.Port);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            metrics.Link(name, isUp: false);
            try
            {
                using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
                await socket.ConnectAsync(server, stoppingToken).AsTask().WaitAsync(Patience, time, stoppingToken);
                await using var connection = new NetworkStream(socket);
                await ServeAsync(connection, stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                var isOrdinary = error is IOException or SocketException or TimeoutException or XmlException;
                LogDown(logger, isOrdinary ? null : error, name, server.Host, server.Port, error.Message);
            }

            metrics.Link(name, isUp: false);
            await Task.Delay(_pause, time, stoppingToken);
            _pause = _pause * 2 < LongestPause ? _pause * 2 : LongestPause;
        }
    }

    /// <summary>Runs a connection's jobs until one ends, then stops the others and reports how the first ended.</summary>
    protected static async Task RunTogetherAsync(CancellationToken stopping, params Func<CancellationToken, Task>[] jobs)
    {
        using var together = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var first = await Task.WhenAny(jobs.Select(job => job(together.Token)));
        await together.CancelAsync();
        await first;
    }

    [LoggerMessage(LogLevel.Information, "The {Network} link to {Host}:{Port} is up")]
    private static partial void LogUp(ILogger logger, string network, string host, int port);

    [LoggerMessage(LogLevel.Error, "The {Network} link to {Host}:{Port} is down: {Cause}")]
    private static partial void LogDown(ILogger logger, Exception? error, string network, string host, int port, string cause);
}
