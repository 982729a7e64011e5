using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Storage;

namespace Ng911.Psapd.Records;

/// <summary>Deletes calls older than <c>RetentionDays</c>, with all that belongs to them, at start-up and then hourly.</summary>
internal sealed partial class Retention(Store store, PsapOptions options, TimeProvider time, ILogger<Retention> logger)
    : BackgroundService
{
    private static readonly string[] TablesByCall =
        ["call_events", "call_locations", "call_data", "recordings", "discrepancies", "conversations"];

    /// <summary>A call that still waits for a callback is kept.</summary>
    public async Task SweepAsync()
    {
        const string Expired = """
            SELECT id FROM calls WHERE arrived_at < @before AND ended_at < @before AND id NOT IN (SELECT call FROM callbacks)
            """;
        const string Forgotten = """
            SELECT id FROM incidents
            WHERE updated_at < @before AND NOT EXISTS (SELECT 1 FROM calls WHERE incident_id = incidents.id)
            """;
        var values = new { before = time.GetUtcNow().AddDays(-options.RetentionDays).ToUnixTimeMilliseconds() };

        // Files go first and the call's own row last, so that a sweep which is interrupted is finished by the next.
        foreach (var file in await store.QueryAsync<string>($"SELECT file FROM recordings WHERE call IN ({Expired})", values))
        {
            if (new FileInfo(Path.Combine(options.Recordings, file)) is { Exists: true } recording)
            {
                recording.Delete();
            }
        }

        foreach (var table in TablesByCall)
        {
            await store.ExecuteAsync($"DELETE FROM {table} WHERE call IN ({Expired})", values);
        }

        var calls = await store.ExecuteAsync($"DELETE FROM calls WHERE id IN ({Expired})", values);
        await store.ExecuteAsync($"DELETE FROM incident_notes WHERE incident IN ({Forgotten})", values);
        await store.ExecuteAsync($"DELETE FROM incidents WHERE id IN ({Forgotten})", values);
        await store.ExecuteAsync("DELETE FROM call_taker_statuses WHERE at < @before", values);
        if (calls > 0)
        {
            LogSwept(logger, calls, options.RetentionDays);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (options.RetentionDays > 0)
        {
            try
            {
                await SweepAsync();
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                LogFailed(logger, error.Message);
            }

            await Task.Delay(TimeSpan.FromHours(1), time, stoppingToken);
        }
    }

    [LoggerMessage(LogLevel.Information, "Deleted {Count} calls older than {Days} days")]
    private static partial void LogSwept(ILogger logger, int count, int days);

    [LoggerMessage(LogLevel.Warning, "Old calls could not be deleted: {Cause}")]
    private static partial void LogFailed(ILogger logger, string cause);
}
