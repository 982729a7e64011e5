using Ng911.Platform.Storage;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Callbacks;

/// <param name="Reason">The call's outcome, <c>unavailable</c> or <c>media-dead</c>.</param>
/// <param name="Attempts">Callbacks that were not answered.</param>
internal sealed record CallbackEntry(CallRecord Call, string Reason, DateTimeOffset AddedAt, long Attempts);

/// <summary>
/// Callers who lost their call. One stays listed until they speak to someone, or a call-taker strikes them
/// off. Used on the loop only.
/// </summary>
internal sealed class CallbackList(Store store, WriteQueue writes, CallHistory history, TimeProvider time) : ISubscriber
{
    /// <summary>On the board, which every console is sent whole at each change.</summary>
    public const int MostShown = 500;

    /// <summary>The reason of a caller who was turned away because nobody could be reached.</summary>
    public const string Unavailable = "unavailable";

    private const string MediaDead = "media-dead";

    private readonly Dictionary<string, CallbackEntry> _entries = [];

    public event Action? Changed;

    /// <summary>The longest waiting first.</summary>
    public IEnumerable<CallbackEntry> Entries => _entries.Values.OrderBy(entry => entry.AddedAt);

    public int Count => _entries.Count;

    public async Task RestoreAsync()
    {
        var calls = (await history.SelectAsync("id IN (SELECT call FROM callbacks)")).ToDictionary(call => call.Id);
        foreach (var row in await store.QueryAsync<(string Call, string Reason, long AddedAt, long Attempts)>(
            "SELECT call, reason, added_at, attempts FROM callbacks"))
        {
            if (calls.GetValueOrDefault(row.Call) is { } call)
            {
                _entries.TryAdd(call.Id, new CallbackEntry(call, row.Reason, Stored.Time(row.AddedAt), row.Attempts));
            }
        }

        Changed?.Invoke();
    }

    public void On(Interaction interaction, InteractionEvent happened)
    {
        var call = interaction.Record;
        switch (happened)
        {
            case Ended when !interaction.IsText:
                NoteEnd(call);
                break;
            case CallerReached:
                RemoveAll(EntriesFor(call));
                break;
            case SilenceChanged { Party.Role: LegRole.Caller, IsSilent: true } when call.IsEmergencyWork:
                Put(new CallbackEntry(call, MediaDead, time.GetUtcNow(), 0));
                break;
            case SilenceChanged { Party.Role: LegRole.Caller }:
                Remove(call.Id);
                break;
        }
    }

    public void NoteEnd(CallRecord call)
    {
        if (call is { Kind: CallKind.Callback, Outcome: CallOutcome.Unanswered })
        {
            foreach (var entry in EntriesFor(call))
            {
                Put(entry with { Attempts = entry.Attempts + 1 });
            }
        }
        else if (call.IsOwedCallback)
        {
            Add(call, Words.Of(call.Outcome!.Value));
        }
    }

    /// <summary>Someone who keeps redialling is listed once, in their first place, with their latest location.</summary>
    public void Add(CallRecord call, string reason)
    {
        var earlier = EntriesFor(call);
        RemoveAll(earlier);
        var addedAt = earlier.Select(entry => entry.AddedAt).Append(time.GetUtcNow()).Min();
        Put(new CallbackEntry(call, reason, addedAt, 0));
    }

    public CallbackEntry? Find(string callId) => _entries.GetValueOrDefault(callId);

    public bool Remove(string callId)
    {
        if (!_entries.Remove(callId))
        {
            return false;
        }

        writes.Add("DELETE FROM callbacks WHERE call = @callId", new { callId });
        Changed?.Invoke();
        return true;
    }

    private void RemoveAll(List<CallbackEntry> entries)
    {
        foreach (var entry in entries)
        {
            Remove(entry.Call.Id);
        }
    }

    // Anonymous callers cannot be told apart, except that a callback carries the incident of the call that it returns.
    private List<CallbackEntry> EntriesFor(CallRecord call) =>
    [
        .. _entries.Values.Where(entry => call.CallerKey is null
            ? entry.Call.CallerKey is null && entry.Call.Identifiers.IncidentId == call.Identifiers.IncidentId
            : entry.Call.CallerKey == call.CallerKey),
    ];

    private void Put(CallbackEntry entry)
    {
        _entries[entry.Call.Id] = entry;
        writes.Add(
            """
            INSERT INTO callbacks (call, reason, added_at, attempts)
            VALUES (@Id, @Reason, @addedAt, @Attempts)
            ON CONFLICT (call) DO UPDATE SET reason = @Reason, attempts = @Attempts
            """,
            new { entry.Call.Id, entry.Reason, addedAt = entry.AddedAt.ToUnixTimeMilliseconds(), entry.Attempts });
        Changed?.Invoke();
    }
}
