using Dapper;
using Ng911.Platform.Storage;

namespace Ng911.Rescue.Beacons;

/// <param name="SentAt">When a PSAP last took it.</param>
/// <param name="HasNews">Whether it rests on detections that no PSAP has been told of.</param>
internal sealed record KnownAlert(Alert Alert, DateTimeOffset? SentAt, bool HasNews);

/// <summary>The last week's detections, the alerts computed from them, and which of those a PSAP has accepted.</summary>
internal sealed class AlertStore(Store store, ChangeSignal changes, TimeProvider time)
{
    private static readonly TimeSpan Retention = TimeSpan.FromDays(7);

    // Alerts become stale as time passes, so the cache must expire even when nothing is written.
    private static readonly TimeSpan CacheLifetime = TimeSpan.FromMinutes(1);

    private long _writes;
    private volatile Snapshot? _snapshot;

    public async Task<IReadOnlyList<KnownAlert>> AllAsync()
    {
        var (now, writes) = (time.GetUtcNow(), Interlocked.Read(ref _writes));
        if (_snapshot is { } kept && kept.Writes == writes && now - kept.At < CacheLifetime)
        {
            return kept.Alerts;
        }

        var rows = await store.QueryAsync<(string Id, string Json, long? SentAt)>(
            """
            SELECT id, detections.detection, sent_at
            FROM detections LEFT JOIN alert_calls ON alert_calls.detection = id
            WHERE received_at >= @since
            """,
            new { since = (now - Retention).ToUnixTimeMilliseconds() });
        var sent = rows.ToDictionary(row => row.Id, row => row.SentAt);
        var alerts = Alerts.From(rows.Select(row => StoredJson.Read<Detection>(row.Json)), now).Select(alert => new KnownAlert(
            alert,
            alert.DetectionKeys.Max(key => sent[key]) is { } last ? DateTimeOffset.FromUnixTimeMilliseconds(last) : null,
            alert.DetectionKeys.Any(key => sent[key] is null)));
        return (_snapshot = new Snapshot([.. alerts], now, writes)).Alerts;
    }

    /// <returns>How many were new.</returns>
    public Task<int> AddAsync(IReadOnlyList<Detection> detections)
    {
        var now = time.GetUtcNow();
        return WriteAsync(
            "INSERT INTO detections (id, received_at, detection) VALUES (@Key, @At, @Json) ON CONFLICT DO NOTHING",
            detections.Select(detection =>
                new
                {
                    detection.Key,
                    At = now.ToUnixTimeMilliseconds(),
                    Json = StoredJson.Write(detection with { Received = now }),
                }));
    }

    public Task MarkSentAsync(Alert alert) => WriteAsync(
        "INSERT INTO alert_calls (detection, alert, sent_at) VALUES (@key, @Id, @At) ON CONFLICT DO NOTHING",
        alert.DetectionKeys.Select(key => new { key, alert.Id, At = time.GetUtcNow().ToUnixTimeMilliseconds() }));

    private async Task<int> WriteAsync<T>(string sql, IEnumerable<T> rows)
    {
        await using var connection = await store.OpenAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var count = await connection.ExecuteAsync(sql, rows, transaction);
        await transaction.CommitAsync();
        Interlocked.Increment(ref _writes);
        changes.Notify();
        return count;
    }

    private sealed record Snapshot(IReadOnlyList<KnownAlert> Alerts, DateTimeOffset At, long Writes);
}
