using System.Collections.Concurrent;
using System.Diagnostics;
using Ng911.Platform.Hosting;

namespace Ng911.Demo;

/// <summary>
/// Collects the services' own OpenTelemetry spans, so that the hops which the demo prints are the ones that happened.
/// </summary>
internal sealed class HopRecorder : IDisposable
{
    private readonly ConcurrentQueue<Activity> _spans = new();
    private readonly ActivityListener _listener;

    public HopRecorder()
    {
        _listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name.StartsWith(Telemetry.SourcePrefix, StringComparison.Ordinal),
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStarted = _spans.Enqueue,
        };
        ActivitySource.AddActivityListener(_listener);
    }

    /// <summary>The spans begun since the last call of this.</summary>
    public List<Hop> Take()
    {
        List<Hop> hops = [];
        while (_spans.TryDequeue(out var span))
        {
            var service = span.Source.Name[Telemetry.SourcePrefix.Length..];
            var forwarded = span.Events.Select(happened => (DateTime?)happened.Timestamp.UtcDateTime).LastOrDefault();
            var text = span.GetTagItem("ng911.reason")
                ?? (span.GetTagItem("ng911.outcome") is { } outcome ? $"call {outcome}" : span.DisplayName);
            hops.Add(new Hop(service, span.TraceId, forwarded ?? span.StartTimeUtc + span.Duration, $"{text}"));
        }

        return [.. hops.OrderBy(hop => hop.DoneAt)];
    }

    public void Dispose() => _listener.Dispose();
}

/// <summary>One service's part in a call.</summary>
internal sealed record Hop(string Service, ActivityTraceId Trace, DateTime DoneAt, string Text);
