using Microsoft.Extensions.Logging;

namespace Ng911.SmsGateway.Replies;

/// <summary>Sends a reply on the network that its texter came from, and gives an answer in bounded time.</summary>
internal sealed partial class Networks(
    IEnumerable<ITextNetwork> networks, TextMetrics metrics, TimeProvider time, ILogger<Networks> logger)
{
    private static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(9);

    public async Task<SendResult> SendAsync(Reply reply)
    {
        var name = reply.To.Network;
        var result = networks.FirstOrDefault(network => network.Name == name) switch
        {
            null => new SendResult(503, "The texter's network is no longer configured"),
            _ when reply.To.Address.Length == 0 => new SendResult(410, "The text came without a sender's number"),
            var network => await SendAsync(network, reply),
        };
        metrics.Replied(name, result.IsTaken ? "taken" : "refused");
        if (!result.IsTaken)
        {
            LogRefused(logger, name, result.Reason);
        }

        return result;
    }

    private async Task<SendResult> SendAsync(ITextNetwork network, Reply reply)
    {
        using var limit = new CancellationTokenSource(SendTimeout, time);
        try
        {
            return await network.SendAsync(reply, limit.Token);
        }
        catch (OperationCanceledException)
        {
            return new SendResult(504, "The texter's network did not answer in time");
        }
        catch (Exception error) when (error is IOException or HttpRequestException or ObjectDisposedException)
        {
            return new SendResult(503, "The texter's network cannot be reached");
        }
    }

    [LoggerMessage(LogLevel.Warning, "A text to a texter was not sent by {Network}: {Reason}")]
    private static partial void LogRefused(ILogger logger, string network, string reason);
}
