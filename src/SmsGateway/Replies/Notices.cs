using Microsoft.Extensions.Logging;
using Ng911.Platform.Storage;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Replies;

/// <summary>The gateway's automatic messages to a texter. No delivery waits for one of these.</summary>
internal sealed partial class Notices(
    Networks networks, TextQueue queue, TextOptions options, TextMetrics metrics, TimeProvider time, ILogger<Notices> logger)
{
    private const int MaxTries = 12;
    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(5);

    public void AskForLocation(Texter texter, CancellationToken stopping) =>
        _ = SayAsync(texter, options.LocationPrompt, stopping);

    /// <summary>Awaits a delivery, and tells the texter to call if it takes too long.</summary>
    public async Task<T> WarnIfLateAsync<T>(QueuedText text, Task<T> delivery, CancellationToken stopping, string? words = null)
    {
        // A text that became overdue while the gateway was stopped gets one attempt before the warning.
        var left = text.AcceptedAt + options.DeliveryTimeout - time.GetUtcNow();
        var wait = left > TimeSpan.Zero ? left : Gap;
        while (await Task.WhenAny(delivery, Task.Delay(wait, time, stopping)) != delivery && !stopping.IsCancellationRequested)
        {
            // Whoever texts again during the outage is told again.
            await WarnAsync(text, words ?? options.DelayNotice, stopping);
            wait = options.DeliveryTimeout;
        }

        return await delivery;
    }

    private async Task WarnAsync(QueuedText text, string words, CancellationToken stopping)
    {
        bool isDue;
        try
        {
            isDue = await queue.MarkWarnedAsync(text.Texter);
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            isDue = text is { Body: not null, IsWarnedOf: false };
        }

        if (isDue)
        {
            metrics.Late();
            LogLate(logger, text.Id);
            _ = SayAsync(text.Texter, words, stopping);
        }
    }

    // A link may be down just after a restart, which is when these are most likely to be needed.
    private async Task SayAsync(Texter texter, string words, CancellationToken stopping)
    {
        var notice = new Reply(texter, words);
        for (var tries = 1; await networks.SendAsync(notice) is { Status: >= 502 } && tries < MaxTries; tries++)
        {
            await Task.Delay(Gap, time, stopping);
        }
    }

    [LoggerMessage(LogLevel.Error, "Text {Id} is late, so its sender is told to make a voice call. It stays in the queue")]
    private static partial void LogLate(ILogger logger, string id);
}
