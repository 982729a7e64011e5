using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Delivery;

/// <summary>Delivers the queued texts: each texter's in order, and different texters' in parallel.</summary>
internal sealed partial class Dispatcher(
    TextQueue queue,
    EmergencyDelivery emergencyDelivery,
    ServiceNumbers services,
    ServiceDelivery serviceDelivery,
    Leases leases,
    TextMetrics metrics,
    Readiness readiness,
    TimeProvider time,
    ILogger<Dispatcher> logger) : BackgroundService
{
    private const int SweepsBetweenPurges = 1200;
    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(3);

    // The texters being served, and for each whether something was added since their queue was last read.
    private readonly Dictionary<string, bool> _serving = [];
    private readonly Lock _gate = new();
    private volatile string? _fault;

    // The sweep finds what an earlier run, another instance or a database outage has left behind.
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        readiness.Add(() => _fault);
        queue.Added += texter => Wake(texter, stoppingToken);
        using var timer = new PeriodicTimer(SweepInterval, time);
        var sweeps = 0;
        do
        {
            try
            {
                leases.Renew();
                var waiting = await queue.WaitingTextersAsync();
                _fault = null;
                metrics.Waiting(waiting.Count);
                foreach (var texter in waiting)
                {
                    Wake(texter, stoppingToken);
                }

                if (sweeps++ % SweepsBetweenPurges == 0)
                {
                    await queue.ForgetOldAsync();
                }
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                _fault = "the queue of texts cannot be read";
                LogOutage(logger, error.Message);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private void Wake(string texter, CancellationToken stopping)
    {
        lock (_gate)
        {
            if (_serving.TryAdd(texter, false))
            {
                _ = Task.Run(() => ServeAsync(texter, stopping), CancellationToken.None);
            }
            else
            {
                _serving[texter] = true;
            }
        }
    }

    private async Task ServeAsync(string texter, CancellationToken stopping)
    {
        try
        {
            do
            {
                while (!stopping.IsCancellationRequested && await queue.NextAsync(texter) is { } text)
                {
                    if (!await leases.TryDeliverAsync(text.Id, () => DeliverAsync(text, stopping)))
                    {
                        break;
                    }
                }
            }
            while (!TryFinish(texter));
        }
        catch (Exception error)
        {
            // The text is still on disk, and the next sweep starts over with it.
            if (!stopping.IsCancellationRequested)
            {
                LogInterrupted(logger, error);
            }

            lock (_gate)
            {
                _serving.Remove(texter);
            }
        }
    }

    private async Task DeliverAsync(QueuedText text, CancellationToken stopping)
    {
        await (services.ServiceOf(text.Texter) is { } service
            ? serviceDelivery.DeliverAsync(text, service, stopping)
            : emergencyDelivery.DeliverAsync(text, stopping));
        await queue.RemoveAsync(text);
    }

    private bool TryFinish(string texter)
    {
        lock (_gate)
        {
            var hasMore = _serving[texter];
            _serving[texter] = false;
            return !hasMore && _serving.Remove(texter);
        }
    }

    [LoggerMessage(LogLevel.Error, "The queue of texts cannot be read: {Cause}")]
    private static partial void LogOutage(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "A delivery was interrupted, and will start again")]
    private static partial void LogInterrupted(ILogger logger, Exception error);
}
