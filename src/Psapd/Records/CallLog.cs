using System.Diagnostics.Metrics;
using System.Globalization;
using Ng911.Media;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Psapd.Records;

/// <summary>Writes calls to the database, without ever waiting for it.</summary>
internal sealed class CallLog(WriteQueue writes, PsapOptions options, Telemetry telemetry)
{
    private readonly HashSet<Task> _closing = [];

    private readonly Counter<long> _gaps = CounterOfGaps(telemetry);

    /// <summary>One folder a day. The name needs nothing but the record, so a crash cannot orphan a file.</summary>
    public string RecordingPathOf(CallRecord call) => Path.Combine(
        options.Recordings, call.ArrivedAt.UtcDateTime.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture), call.Id);

    /// <summary>Records a call. Each gap is counted, and described to <paramref name="noteGap"/> on another thread.</summary>
    public Recording Record(Conference conference, CallRecord call, Action<string> noteGap)
    {
        var recording = conference.Record(RecordingPathOf(call));
        recording.GapLeft += gap =>
        {
            var kind = Words.Of(gap.Kind);
            _gaps.Add(1, new KeyValuePair<string, object?>("kind", kind));
            noteGap(FormattableString.Invariant(
                $"{gap.Length.TotalSeconds:0.0#} s of {kind} from {gap.From.UtcDateTime:HH:mm:ss} UTC: {gap.Cause}"));
        };
        return recording;
    }

    public void Open(CallRecord call)
    {
        Update(call);
        for (var position = 0; position < call.Trail.Count; position++)
        {
            WriteFix(call, position);
        }
    }

    public void Update(CallRecord call) => writes.Add(
        """
        INSERT INTO calls (id, kind, call_id, incident_id, service, caller_key, caller_uri, caller_name, contact, gateway,
                           languages, routing, location_fault, arrived_at, answered_at, answered_by, ended_at, outcome)
        VALUES (@Id, @Kind, @CallId, @IncidentId, @Service, @CallerKey, @CallerUri, @CallerName, @Contact, @Gateway, @Languages,
                @Routing, @LocationFault, @ArrivedAt, @AnsweredAt, @AnsweredBy, @EndedAt, @Outcome)
        ON CONFLICT (id) DO UPDATE
        SET call_id = @CallId, incident_id = @IncidentId, caller_key = @CallerKey, caller_uri = @CallerUri,
            caller_name = @CallerName, gateway = @Gateway, answered_at = @AnsweredAt, answered_by = @AnsweredBy,
            ended_at = @EndedAt, outcome = @Outcome
        """,
        CallRow.Of(call));

    /// <summary>Adds a line to the timeline of a call that is not in progress.</summary>
    public void Add(CallRecord call, CallEvent happened)
    {
        call.Timeline.Add(happened);
        Write(call, happened, call.Timeline.Count - 1);
    }

    public void Write(CallRecord call, CallEvent happened, int position)
    {
        writes.Add(
            """
            INSERT INTO call_events (call, id, position, at, kind, party, text)
            VALUES (@Id, @line, @position, @at, @Kind, @party, @text)
            ON CONFLICT DO NOTHING
            """,
            new
            {
                call.Id,
                line = happened.Id,
                position,
                at = happened.At.ToUnixTimeMilliseconds(),
                happened.Kind,
                party = Stored.Text(happened.Party),
                text = Stored.Text(happened.Text),
            });
    }

    public void Write(CallRecord call, DataBlock block, int position)
    {
        writes.Add(
            """
            INSERT INTO call_data (call, position, kind, url, content, fault)
            VALUES (@Id, @position, @kind, @Url, @content, @fault)
            ON CONFLICT DO NOTHING
            """,
            new
            {
                call.Id,
                position,
                kind = Stored.Text(block.Kind),
                block.Url,
                content = Stored.Text(block.Content),
                fault = Stored.Text(block.Fault),
            });
    }

    /// <summary>Lists the recording's files once they are closed and hashed.</summary>
    public void AddWhenFinished(CallRecord call, Recording recording)
    {
        _closing.RemoveWhere(task => task.IsCompleted);
        _closing.Add(AddAsync(call, recording.Finished));
    }

    /// <summary>Completes when the recordings of all calls that have ended are closed and hashed.</summary>
    public Task RecordingsClosed() => Task.WhenAll(_closing);

    public async Task AddAsync(CallRecord call, Task<IReadOnlyList<RecordedFile>> files)
    {
        foreach (var file in await files.ConfigureAwait(false))
        {
            var name = Path.GetRelativePath(options.Recordings, file.Path);
            Write(call, new CallRecording(name, Words.Of(file.Kind), file.Bytes, file.Sha256));
        }
    }

    public void Write(CallRecord call, CallRecording file) => writes.Add(
        """
        INSERT INTO recordings (call, file, kind, bytes, sha256)
        VALUES (@Id, @File, @Kind, @Bytes, @Sha256)
        ON CONFLICT DO NOTHING
        """,
        new { call.Id, file.File, file.Kind, file.Bytes, file.Sha256 });

    public void WriteFix(CallRecord call, int position)
    {
        var (place, source, receivedAt) = call.Trail[position];
        writes.Add(
            """
            INSERT INTO call_locations (call, position, received_at, source, pidf_lo, description)
            VALUES (@Id, @position, @receivedAt, @source, @document, @description)
            ON CONFLICT DO NOTHING
            """,
            new
            {
                call.Id,
                position,
                receivedAt = receivedAt.ToUnixTimeMilliseconds(),
                source = Words.Of(source),
                document = Stored.Document(place),
                description = Stored.Text(place.ToString()),
            });
    }

    // Each series starts at zero, or an alert on its increase would miss the first gap.
    private static Counter<long> CounterOfGaps(Telemetry telemetry)
    {
        var gaps = telemetry.Metrics.CreateCounter<long>(
            "ng911.psap.recording_gaps", description: "Stretches of recordings that could not be written, by kind of media.");
        foreach (var kind in Enum.GetValues<MediaKind>())
        {
            gaps.Add(0, new KeyValuePair<string, object?>("kind", Words.Of(kind)));
        }

        return gaps;
    }
}
