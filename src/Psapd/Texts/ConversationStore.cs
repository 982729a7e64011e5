using Ng911.Platform.Storage;
using Ng911.Psapd.Data;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Keeps conversations across a restart.</summary>
internal sealed class ConversationStore(
    Store store, WriteQueue writes, CallHistory history, PsapOptions options, TimeProvider time) : ISubscriber
{
    /// <summary>Begins the id of each line that came from the texter's side.</summary>
    public const string IncomingPrefix = "in-";

    // Well within the 4 seconds after which a text gateway tries another PSAP.
    private static readonly TimeSpan StoreLimit = TimeSpan.FromSeconds(2);

    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (interaction.IsText && happened is Arrived or HandsChanged or PartyConnected or ProgressNoted)
        {
            Save(interaction, interaction.Conversation);
        }
    }

    /// <summary>
    /// Completes once all that was written so far is on disk, or sooner if the database is unavailable: texts go on then.
    /// </summary>
    public Task StoredAsync() => Task.WhenAny(writes.FlushAsync(), Task.Delay(StoreLimit, time));

    /// <summary>Those that were open, or whose texts were following a transfer.</summary>
    public async Task<List<Interaction>> LoadAsync()
    {
        List<Interaction> found = [];
        var rows = await store.QueryAsync<(string Id, string Texter, string? Holder, long Taken, string? To, string? UpTo)>(
            """
            SELECT call, texter, holder, taken, forward_to, relayed_up_to
            FROM conversations JOIN calls ON calls.id = call
            WHERE outcome IS NULL OR forward_to IS NOT NULL
            ORDER BY arrived_at
            """);
        foreach (var row in rows)
        {
            var text = Interaction.ForText((await history.FindAsync(row.Id))!, row.Texter);
            var (record, conversation) = (text.Record, text.Conversation!);
            record.Timeline.ForEach(line => line.Author = AuthorOf(line));
            text.IsToldToWait = record.Timeline.Exists(line => line.Kind == LineKinds.Queued);
            text.Parties.Add(TextRules.PartyFor(LegRole.Caller, record.CallerLabel, 200));
            if (row.Holder is { } holder)
            {
                text.Parties.Add(TextRules.PartyFor(LegRole.CallTaker, holder, row.Taken == 0 ? 180 : 200));
            }

            conversation.ForwardTo = SipUri.Read(row.To ?? "");
            conversation.RelayedUpTo = row.UpTo;
            conversation.Station = (Station)Math.Max(row.Taken - 1, 0);
            text.State = Rules.StateOf(text);
            found.Add(text);
        }

        return found;
    }

    /// <summary>The ids of the texts that came since a time.</summary>
    public Task<IReadOnlyList<string>> ReceivedAsync(DateTimeOffset since) => store.QueryAsync<string>(
        $"""
        SELECT call_events.id
        FROM conversations JOIN calls ON calls.id = conversations.call JOIN call_events ON call_events.call = calls.id
        WHERE (ended_at IS NULL OR ended_at >= @since) AND call_events.id LIKE '{IncomingPrefix}%'
        """,
        new { since = since.ToUnixTimeMilliseconds() });

    // The log has no column for it.
    private LineAuthor AuthorOf(CallEvent line) => line switch
    {
        _ when line.Id.StartsWith(IncomingPrefix, StringComparison.Ordinal) =>
            line.Party == Alerts.Author ? LineAuthor.Machine : LineAuthor.Caller,
        { Kind: LineKinds.Text } when line.Party != options.Name => LineAuthor.CallTaker,
        _ => LineAuthor.Psap,
    };

    // The column "taken" is 0 until it is taken, and then 1 more than the holder's station.
    private void Save(Interaction text, Conversation conversation) => writes.Add(
        """
        INSERT INTO conversations (call, texter, holder, taken, forward_to, relayed_up_to)
        VALUES (@Id, @texter, @holder, @taken, @forwardTo, @RelayedUpTo)
        ON CONFLICT (call) DO UPDATE SET holder = @holder, taken = @taken, forward_to = @forwardTo, relayed_up_to = @RelayedUpTo
        """,
        new
        {
            text.Id,
            texter = Stored.Text(conversation.Texter),
            holder = text.Holder?.Account,
            taken = text.IsAttended ? 1 + (int)conversation.Station : 0,
            forwardTo = conversation.ForwardTo?.ToString(),
            conversation.RelayedUpTo,
        });
}
