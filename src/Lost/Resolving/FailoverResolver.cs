using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Lost.Resolving;

/// <summary>
/// Queries PostGIS, and falls back to the in-memory copy when PostGIS fails, is slow, or lacks one of the atlas's layers.
/// </summary>
internal sealed partial class FailoverResolver(
    Store store, Telemetry telemetry, TimeProvider time, ILogger<FailoverResolver> logger)
    : IResolver
{
    // Well inside the half second after which our own clients try another server.
    private static readonly TimeSpan QueryTimeout = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(2);

    private readonly PostgisResolver _postgis = new(store, TimeSpan.FromSeconds(2));
    private readonly MemoryResolver _memory = new();
    private readonly Counter<long> _searches = telemetry.Metrics.CreateCounter<long>(
        "ng911.lost.searches", description: "Searches of the layers, by the resolver that answered.");

    private long _failedAt;
    private volatile bool _isUnavailable;

    public ValueTask<IReadOnlyList<Territory?>> AtAsync(Atlas atlas, ServiceMap map, IReadOnlyList<Coordinate> points) =>
        AskAsync(atlas, resolver => resolver.AtAsync(atlas, map, points));

    public ValueTask<IReadOnlyList<Share>> SharesAsync(Atlas atlas, ServiceMap map, Geometry area) =>
        AskAsync(atlas, resolver => resolver.SharesAsync(atlas, map, area));

    public ValueTask<IReadOnlyList<CivicRecord>> NamedAsync(Atlas atlas, string key, int? number) =>
        AskAsync(atlas, resolver => resolver.NamedAsync(atlas, key, number));

    public ValueTask<IReadOnlyList<CivicRecord>> WithinAsync(Atlas atlas, Envelope window) =>
        AskAsync(atlas, resolver => resolver.WithinAsync(atlas, window));

    private async ValueTask<T> AskAsync<T>(Atlas atlas, Func<IResolver, ValueTask<T>> search)
    {
        if (atlas.IsStored && (!_isUnavailable || time.GetElapsedTime(_failedAt) >= RetryDelay))
        {
            // Set first, so that while this search tests whether the database is back, the others use memory.
            _failedAt = time.GetTimestamp();
            try
            {
                // A frozen server does not answer a cancellation either.
                var found = await search(_postgis).AsTask().WaitAsync(QueryTimeout, time);
                Note(isUnavailable: false, cause: null);
                _searches.Add(1, new KeyValuePair<string, object?>("resolver", "postgis"));
                return found;
            }
            catch (Exception error) when (Store.IsOutage(error) || error is OperationCanceledException)
            {
                _failedAt = time.GetTimestamp();
                Note(isUnavailable: true, error.Message);
            }
        }

        _searches.Add(1, new KeyValuePair<string, object?>("resolver", "memory"));
        return await search(_memory);
    }

    private void Note(bool isUnavailable, string? cause)
    {
        if (_isUnavailable == isUnavailable)
        {
            return;
        }

        _isUnavailable = isUnavailable;
        if (isUnavailable)
        {
            LogUnavailable(logger, cause);
        }
        else
        {
            LogBack(logger);
        }
    }

    [LoggerMessage(LogLevel.Warning, "PostGIS does not answer, so the copy in memory does: {Cause}")]
    private static partial void LogUnavailable(ILogger logger, string? cause);

    [LoggerMessage(LogLevel.Information, "PostGIS answers again")]
    private static partial void LogBack(ILogger logger);
}
