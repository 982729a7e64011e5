using Ng911.Platform.Storage;

namespace Ng911.Psapd.Records;

/// <summary>
/// The emergency calls that arrived in one period. Calls that still wait, and overflow sent elsewhere, are left out.
/// </summary>
/// <param name="Abandoned">Ended by the caller before anyone answered.</param>
/// <param name="Within15">Answered by a person within 15 seconds. NENA's target is 90% of all calls.</param>
/// <param name="Within20">The same within 20 seconds; the target is 95%.</param>
internal sealed record Period(DateTimeOffset Start, long Calls, long Abandoned, long Within15, long Within20);

internal sealed class Statistics(Store store)
{
    /// <summary>Consecutive periods of equal length, empty ones included.</summary>
    public async Task<List<Period>> ReadAsync(DateTimeOffset first, TimeSpan length, int count)
    {
        var (start, step) = (first.ToUnixTimeMilliseconds(), (long)length.TotalMilliseconds);
        var rows = (await store.QueryAsync<(long Number, long Calls, long Abandoned, long Within15, long Within20)>(
            """
            SELECT (arrived_at - @start) / @step AS number,
                   COUNT(*),
                   COUNT(*) FILTER (WHERE answered_at IS NULL AND outcome = 'abandoned'),
                   COUNT(*) FILTER (WHERE answered_at - arrived_at <= 15000),
                   COUNT(*) FILTER (WHERE answered_at - arrived_at <= 20000)
            FROM calls
            WHERE kind = 'emergency' AND arrived_at >= @start AND arrived_at < @finish
              AND (answered_at IS NOT NULL OR outcome <> 'overflow')
            GROUP BY number
            """,
            new { start, step, finish = start + (step * count) })).ToDictionary(row => row.Number);
        return
        [
            .. from number in Enumerable.Range(0, count)
               let row = rows.GetValueOrDefault(number)
               select new Period(first + (length * number), row.Calls, row.Abandoned, row.Within15, row.Within20),
        ];
    }
}
