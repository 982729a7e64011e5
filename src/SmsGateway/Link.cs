using System.Net.Sockets;
using System.Security.Authentication;
using System.Xml;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Ng911.SmsGateway;

/// <summary>A connection to a network's server, which reconnects whenever it ends.</summary>
internal abstract partial class Link(string name, LinkServer server, TextMetrics metrics, TimeProvider time, ILogger logger)
    : BackgroundService
{
    /// <summary>How long the server may take to connect, or to answer one request.</summary>
    protected static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    private TimeSpan _pause = FirstPause;

    public string Name => name;

    protected TimeProvider Time => time;

    /// <summary>Signs in and serves one connection until it ends.</summary>
    protected abstract Task ServeAsync(Stream connection, CancellationToken stopping);

    protected void MarkUp()
    {
        _pause = FirstPause;
        metrics.Link(name, isUp: true);
        LogUp(logger, name, server);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            metrics.Link(name, isUp: false);
            try
            {
                await using var connection = await ConnectAsync(stoppingToken);
                await ServeAsync(connection, stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                var isOrdinary = error
                    is IOException or SocketException or TimeoutException or XmlException or AuthenticationException;
                LogDown(logger, isOrdinary ? null : error, name, server, CauseOf(error));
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

    private static string CauseOf(Exception error) => error is AuthenticationException
        ? $"TLS failed; the server must speak it, with a certificate for its name from Tls.Authorities. {error.Message}"
        : error.Message;

    private async Task<Stream> ConnectAsync(CancellationToken stopping)
    {
        using var limit = new CancellationTokenSource(ResponseTimeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stopping, limit.Token);
        try
        {
            return await server.ConnectAsync(either.Token);
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            throw new TimeoutException("The server did not complete the connection in time.");
        }
    }

    [LoggerMessage(LogLevel.Information, "The {Network} link to {Server} is up")]
    private static partial void LogUp(ILogger logger, string network, LinkServer server);

    [LoggerMessage(LogLevel.Error, "The {Network} link to {Server} is down: {Cause}")]
    private static partial void LogDown(ILogger logger, Exception? error, string network, LinkServer server, string cause);
}
