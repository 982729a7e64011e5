using Ng911.Emergency;

namespace Ng911.SmsGateway.Texts;

/// <summary>Keeps each texter's latest conversation on disk, so that a restart does not send them to another ESRP.</summary>
internal sealed class Conversations(TextDatabase database, TimeProvider time)
{
    public async Task<Conversation?> FindAsync(Texter texter) =>
        await database.QueryAsync<Row>("SELECT * FROM conversations WHERE texter = @Id", new { texter.Id }) is [var row]
            ? new Conversation(new(row.CallId, row.IncidentId), DateTimeOffset.FromUnixTimeMilliseconds(row.ActiveAt))
            {
                Route = row.Route is null ? null : RoutingDecision.Read(row.Route),
                Place = TextDatabase.ReadPlace(row.Place),
                MeasuredAt = TextDatabase.ReadTime(row.MeasuredAt),
                AskedAt = TextDatabase.ReadTime(row.AskedAt),
            }
            : null;

    public Task SaveAsync(Texter texter, Conversation conversation) => database.ExecuteAsync(
        """
        INSERT INTO conversations (texter, call_id, incident_id, route, place, measured_at, asked_at, active_at)
        VALUES (@Texter, @CallId, @IncidentId, @Route, @Place, @MeasuredAt, @AskedAt, @ActiveAt)
        ON CONFLICT (texter) DO UPDATE
        SET call_id = @CallId, incident_id = @IncidentId, route = @Route, place = @Place,
            measured_at = @MeasuredAt, asked_at = @AskedAt, active_at = @ActiveAt
        """,
        new Row
        {
            Texter = texter.Id,
            CallId = conversation.Identifiers.CallId,
            IncidentId = conversation.Identifiers.IncidentId,
            Route = conversation.Route?.ToHeaderValue(),
            Place = TextDatabase.Write(conversation.Place),
            MeasuredAt = conversation.MeasuredAt?.ToUnixTimeMilliseconds(),
            AskedAt = conversation.AskedAt?.ToUnixTimeMilliseconds(),
            ActiveAt = conversation.ActiveAt.ToUnixTimeMilliseconds(),
        });

    /// <summary>A call-taker's question keeps the conversation open, so that the answer reaches them.</summary>
    public Task ProlongAsync(Texter texter) => database.ExecuteAsync(
        "UPDATE conversations SET active_at = @now WHERE texter = @Id",
        new { texter.Id, now = time.GetUtcNow().ToUnixTimeMilliseconds() });

    private sealed class Row
    {
        public required string Texter { get; init; }

        public required string CallId { get; init; }

        public required string IncidentId { get; init; }

        public string? Route { get; init; }

        public string? Place { get; init; }

        public long? MeasuredAt { get; init; }

        public long? AskedAt { get; init; }

        public long ActiveAt { get; init; }
    }
}
