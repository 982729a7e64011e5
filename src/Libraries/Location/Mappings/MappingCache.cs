using Ng911.Location.Mappings;

namespace Ng911.Location;

/// <summary>Answers from earlier mappings where it can be sure, and asks LoST otherwise. Safe to share between threads.</summary>
public sealed class MappingCache(LostClient client, TimeProvider time)
{
    private readonly MappingStore _store = new();

    /// <summary>As <see cref="LostClient.FindServiceAsync"/>; while LoST is unavailable, an expired mapping stands in.</summary>
    public ValueTask<LostAnswer> FindServiceAsync(
        Place place, string service, TimeSpan limit, CancellationToken cancellation = default) =>
        FindServiceAsync(place, service, limit, null, cancellation);

    /// <summary>The same, telling <paramref name="observe"/> of each request that it makes.</summary>
    public async ValueTask<LostAnswer> FindServiceAsync(
        Place place, string service, TimeSpan limit, Action<XmlExchange>? observe, CancellationToken cancellation)
    {
        if (LostQuery.For(place, service) is not { } query)
        {
            return await client.AskAsync(null, limit, cancellation);
        }

        var now = time.GetUtcNow();
        var known = _store.Recall(query, now);
        if (known?.Mapping?.Expires > now)
        {
            return known with { Origin = MappingOrigin.Cache };
        }

        // Moves to the thread pool: our caller may be a SIP stack's loop, and parsing and indexing a boundary is slow.
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var answer = await client.AskAsync(query with { Observe = observe }, limit, cancellation);
        if (!answer.IsUnavailable)
        {
            _store.Learn(query, answer, time.GetUtcNow());
            return answer;
        }

        // RFC 5222 §5.2 leaves this to local policy. Yesterday's PSAP for this place is a better choice than the default route.
        return known is null
            ? answer
            : known with { Origin = MappingOrigin.ExpiredCache, IsUnavailable = true, Fault = answer.Fault };
    }
}
