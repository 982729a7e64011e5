using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Events;

/// <summary>Who writes the events, and how long they are kept.</summary>
/// <param name="Retention">Zero keeps none.</param>
public sealed record EventLogOptions(string ElementId, string AgencyId, TimeSpan Retention);

/// <summary>
/// A service's log events. Adding one is cheap: they are batched briefly, and one call's events in a batch are stored as one row.
/// </summary>
public sealed class EventLog : IAsyncDisposable
{
    private static readonly TimeSpan BatchInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan PurgeInterval = TimeSpan.FromMinutes(1);
    private static readonly JsonSerializerOptions Values = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly ConcurrentQueue<(LogEvent Event, DateTimeOffset At)> _pending = new();
    private readonly EventLogOptions _options;
    private readonly WriteQueue _writes;
    private readonly TimeProvider _time;
    private readonly ITimer _timer;
    private readonly Lock _flushing = new();
    private DateTimeOffset _purgedAt;

    public EventLog(EventLogOptions options, WriteQueue writes, TimeProvider time)
    {
        (_options, _writes, _time) = (options, writes, time);
        _timer = time.CreateTimer(_ => Flush(), null, BatchInterval, BatchInterval);
    }

    public bool IsEnabled => _options.Retention > TimeSpan.Zero;

    /// <summary>The events of a call or an incident in one service's store, oldest first.</summary>
    public static async Task<IEnumerable<JsonObject>> FindAsync(Store store, string identifier)
    {
        var rows = store.Exists
            ? await store.QueryAsync<string>(
                "SELECT events FROM log_events WHERE call_id = @identifier OR incident_id = @identifier ORDER BY id",
                new { identifier })
            : [];
        return rows.SelectMany(row => JsonNode.Parse(row)!.AsArray()).Select(each => each!.DeepClone().AsObject());
    }

    /// <summary>May be called from any thread.</summary>
    public void Add(LogEvent happened)
    {
        if (IsEnabled)
        {
            _pending.Enqueue((happened, happened.At ?? _time.GetUtcNow()));
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _timer.DisposeAsync();
        Flush();
    }

    private static string Stamp(DateTimeOffset time) => $"{time.ToUnixTimeMilliseconds():x12}";

    private void Flush()
    {
        lock (_flushing)
        {
            List<(LogEvent Event, DateTimeOffset At)> events = [];
            for (var left = _pending.Count; left > 0 && _pending.TryDequeue(out var next); left--)
            {
                events.Add(next);
            }

            if (events.Count > 0)
            {
                Store(events);
            }
        }
    }

    private void Store(List<(LogEvent Event, DateTimeOffset At)> events)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Encoder = Values.Encoder });
        _writes.Add(
            """
            INSERT INTO log_events (id, call_id, incident_id, events) VALUES (@Id, @CallId, @IncidentId, @Events)
            ON CONFLICT DO NOTHING
            """,
            events.GroupBy(each => (each.Event.CallId, each.Event.IncidentId)).Select(call =>
            {
                buffer.ResetWrittenCount();
                json.Reset();
                json.WriteStartArray();
                foreach (var (logEvent, at) in call)
                {
                    Write(json, logEvent, at);
                }

                json.WriteEndArray();
                json.Flush();
                var id = $"{Stamp(call.First().At)}{Random.Shared.NextInt64():x}";
                return new
                {
                    Id = id,
                    call.Key.CallId,
                    call.Key.IncidentId,
                    Events = Encoding.UTF8.GetString(buffer.WrittenSpan),
                };
            }).ToList());

        if (events[0].At - _purgedAt > PurgeInterval)
        {
            _purgedAt = events[0].At;
            _writes.Add("DELETE FROM log_events WHERE id < @before", new { before = Stamp(_purgedAt - _options.Retention) });
        }
    }

    private void Write(Utf8JsonWriter json, LogEvent logEvent, DateTimeOffset at)
    {
        json.WriteStartObject();
        json.WriteString("logEventType", logEvent.Type);
        json.WriteString("timestamp", at);
        json.WriteString("elementId", _options.ElementId);
        json.WriteString("agencyId", _options.AgencyId);
        (string, object?)[] identifiers =
            [("callId", logEvent.CallId), ("incidentId", logEvent.IncidentId), ("callIdSip", logEvent.SipCallId)];
        foreach (var (name, value) in identifiers.Concat(logEvent.Fields))
        {
            if (value is string text)
            {
                json.WriteString(name, text);
            }
            else if (value is not null)
            {
                json.WritePropertyName(name);
                JsonSerializer.Serialize(json, value, Values);
            }
        }

        json.WriteEndObject();
    }
}
