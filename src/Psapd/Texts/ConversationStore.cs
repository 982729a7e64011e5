using Ng911.Platform.Storage;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Keeps conversations across a restart.</summary>
internal sealed class ConversationStore(Store store, WriteQueue writes, Exchange exchange)
{
    // Well within the 4 seconds after which a text gateway tries another PSAP.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    /// <summary>The column <c>taken</c> is 0 until it is taken, and then 1 more than the holder's station.</summary>
    public void Save(Conversation conversation) => writes.Add(
        """
        INSERT INTO conversations (call, texter, holder, taken, forward_to, relayed_up_to)
        VALUES (@Id, @texter, @Holder, @taken, @forwardTo, @RelayedUpTo)
        ON CONFLICT (call) DO UPDATE SET holder = @Holder, taken = @taken, forward_to = @forwardTo, relayed_up_to = @RelayedUpTo
        """,
        new
        {
            conversation.Id,
            texter = Stored.Text(conversation.Texter),
            conversation.Holder,
            taken = conversation.IsTaken ? 1 + (int)conversation.Station : 0,
            forwardTo = conversation.ForwardTo?.ToString(),
            conversation.RelayedUpTo,
        });

    /// <summary>
    /// Completes once all that was written so far is on disk, or sooner if the database is away: texts go on then.
    /// </summary>
    public Task StoredAsync() => Task.WhenAny(writes.FlushAsync(), Task.Delay(Patience, exchange.Loop.Time));

    /// <summary>Those that were open, or whose texts were following a transfer.</summary>
    public async Task<List<Conversation>> LoadAsync()
    {
        List<Conversation> found = [];
        var rows = await store.QueryAsync<(string Id, string Texter, string? Holder, long Taken, string? To, string? UpTo)>(
            """
            SELECT call, texter, holder, taken, forward_to, relayed_up_to
            FROM conversations JOIN calls ON calls.id = call
            WHERE outcome IS NULL OR forward_to IS NOT NULL
            ORDER BY arrived_at
            """);
        foreach (var row in rows)
        {
            var conversation = new Conversation(exchange, (await exchange.Log.History.FindAsync(row.Id))!, row.Texter);
            conversation.Pass(row.Holder, SipUri.Read(row.To ?? ""), row.UpTo);
            conversation.IsTaken = row.Taken != 0;
            conversation.Station = (Station)Math.Max(row.Taken - 1, 0);
            found.Add(conversation);
        }

        return found;
    }

    /// <summary>The ids of the texts that came since a time.</summary>
    public Task<IReadOnlyList<string>> ReceivedAsync(DateTimeOffset since) => store.QueryAsync<string>(
        $"""
        SELECT call_events.id
        FROM conversations JOIN calls ON calls.id = conversations.call JOIN call_events ON call_events.call = calls.id
        WHERE (ended_at IS NULL OR ended_at >= @since) AND call_events.id LIKE '{Conversation.Incoming}%'
        """,
        new { since = since.ToUnixTimeMilliseconds() });
}
