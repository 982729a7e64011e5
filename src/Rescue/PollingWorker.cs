using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Storage;

namespace Ng911.Rescue;

/// <summary>
/// A background service that polls for pending work after each change and every second, so work that a crash or a failure
/// left undone is picked up by the next poll.
/// </summary>
internal abstract partial class PollingWorker(ChangeSignal changes, ILogger logger) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(5);

    protected ChangeSignal Changes => changes;

    protected ILogger Logger => logger;

    protected abstract Task PollAsync(CancellationToken stop);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var seen = changes.Version;
            await TryRunAsync(() => PollAsync(stoppingToken), stoppingToken);
            await changes.WaitAsync(seen, Interval, stoppingToken);
        }
    }

    protected async Task TryRunAsync(Func<Task> work, CancellationToken stop)
    {
        try
        {
            await work();
        }
        catch (Exception error)
        {
            if (!stop.IsCancellationRequested)
            {
                LogFailed(logger, Store.IsOutage(error) ? null : error, error.Message);
                await Task.Delay(RetryDelay, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "Background work failed and will be retried: {Cause}")]
    private static partial void LogFailed(ILogger logger, Exception? error, string cause);
}
