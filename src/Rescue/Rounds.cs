using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Storage;

namespace Ng911.Rescue;

/// <summary>
/// Work that looks for what is still to be done, after each change and every second. What a crash or a failure leaves undone is
/// thus found by the next round.
/// </summary>
internal abstract partial class Rounds(Changes changes, ILogger logger) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AfterFailure = TimeSpan.FromSeconds(5);

    protected Changes Changes => changes;

    protected ILogger Logger => logger;

    protected abstract Task RoundAsync(CancellationToken stop);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            var seen = changes.Version;
            await GuardedAsync(() => RoundAsync(stoppingToken), stoppingToken);
            await changes.WaitAsync(seen, Interval, stoppingToken);
        }
    }

    protected async Task GuardedAsync(Func<Task> work, CancellationToken stop)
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
                await Task.Delay(AfterFailure, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "Some work failed, and will be tried again: {Cause}")]
    private static partial void LogFailed(ILogger logger, Exception? error, string cause);
}
