using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Storage;

namespace Ng911.Psapd.Records;

/// <summary>Keeps the <see cref="LogIndex"/> up to date, and rests enough that calls keep most of the database's time.</summary>
internal sealed partial class LogIndexing(LogIndex index, TimeProvider time, ILogger<LogIndexing> logger) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    // On SQLite a writer that found the database busy looks again after 150 ms.
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(200);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            await Task.Delay(Interval, time, stoppingToken);
            try
            {
                while (await index.AddSomeAsync().WaitAsync(stoppingToken))
                {
                    await Task.Delay(Rest, time, stoppingToken);
                }
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                LogFailed(logger, error.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The call log could not be indexed, so searching it may be slow: {Cause}")]
    private static partial void LogFailed(ILogger logger, string cause);
}
