using Ng911.Platform.Storage;

namespace Ng911.Psapd.Records;

/// <summary>Reads calls back from the log.</summary>
internal sealed class CallHistory(Store store, WriteQueue writes)
{
    // What was logged a moment ago should be found, but an unavailable database must give an error, not a hang.
    private static readonly TimeSpan FlushLimit = TimeSpan.FromSeconds(3);

    /// <summary>The whole record, or null.</summary>
    public async Task<CallRecord?> FindAsync(string id)
    {
        if (await SelectAsync("id = @id", new { id = Stored.Text(id) }) is not [var call])
        {
            return null;
        }

        var events = await store.QueryAsync<(string Id, long At, string Kind, string? Party, string? Text)>(
            "SELECT id, at, kind, party, text FROM call_events WHERE call = @id ORDER BY at, position", new { id });
        call.Timeline.AddRange(
            events.Select(row => new CallEvent(Stored.Time(row.At), row.Kind, row.Party, row.Text) { Id = row.Id }));

        // The role is stored as the line's text, so that a caller whose name is a call-taker's does not count.
        call.JoinedBy.UnionWith(
            call.Timeline.Where(line => line is { Kind: LineKinds.Joined, Text: Roles.CallTaker })
                .Select(line => line.Party ?? ""));
        call.Data.AddRange(await store.QueryAsync<DataBlock>(
            "SELECT kind, url, content, fault FROM call_data WHERE call = @id ORDER BY position", new { id }));
        call.Recordings.AddRange(await store.QueryAsync<CallRecording>(
            "SELECT file, kind, bytes, sha256 FROM recordings WHERE call = @id ORDER BY kind, file", new { id }));
        return call;
    }

    public async Task<CallRecord?> LastOfIncidentAsync(string incident) =>
        await SelectAsync("incident_id = @incident AND kind = 'emergency' ORDER BY arrived_at DESC LIMIT 1", new { incident })
            is [var call] ? call : null;

    /// <summary>A caller's emergency calls and texts, the latest first.</summary>
    public Task<IReadOnlyList<CallRecord>> FromAsync(string caller, DateTimeOffset since, int most) => SelectAsync(
        "caller_key = @caller AND kind IN ('emergency', 'text') AND arrived_at >= @since ORDER BY arrived_at DESC LIMIT @most",
        new { caller = Stored.Text(caller), since = since.ToUnixTimeMilliseconds(), most });

    /// <summary>Calls with their trails, but without timeline, data and recordings.</summary>
    /// <param name="condition">SQL written here in the program; what a user typed goes in <paramref name="values"/>.</param>
    public async Task<IReadOnlyList<CallRecord>> SelectAsync(string condition, object? values = null)
    {
        await writes.FlushAsync().WaitAsync(FlushLimit);
        var calls = (await store.QueryAsync<CallRow>($"SELECT * FROM calls WHERE {condition}", values))
            .Select(row => row.ToRecord())
            .ToList();
        var fixes = await FixesOfAsync(calls);
        foreach (var call in calls)
        {
            call.Trail.AddRange(
                from row in fixes[call.Id]
                let place = Stored.Place(row.PidfLo)
                where place is not null
                select new Fix(place, Words.Read<FixSource>(row.Source), Stored.Time(row.ReceivedAt)));
        }

        return calls;
    }

    /// <summary>By the database's own rules, which on PostgreSQL depend on its locale.</summary>
    public async Task<string> LowerCaseAsync(string text) =>
        (await store.QueryAsync<string>("SELECT lower(@text)", new { text }).WaitAsync(FlushLimit))[0];

    private async Task<ILookup<string, FixRow>> FixesOfAsync(List<CallRecord> calls)
    {
        List<FixRow> rows = [];
        foreach (var some in calls.Chunk(500))
        {
            var test = Stored.IsAmong(store, "@ids");
            rows.AddRange(await store.QueryAsync<FixRow>(
                $"SELECT call, received_at, source, pidf_lo FROM call_locations WHERE call {test} ORDER BY position",
                new { ids = Array.ConvertAll(some, call => call.Id) }));
        }

        return rows.ToLookup(row => row.Call);
    }

    private sealed record FixRow(string Call, long ReceivedAt, string Source, string PidfLo);
}
