using System.Diagnostics.Metrics;
using Ng911.Emergency;
using Ng911.Platform.Hosting;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>The conversations in progress, and who has each. Used on the loop only.</summary>
internal sealed class TextDesk
{
    private const string Wait = "9-1-1: we have your text. All call-takers are busy. Send your location and what is happening.";
    private const string Goodbye = "9-1-1 has ended this conversation. If you still need help, text or call again.";

    // Long enough for a console to reload, or a phone to restart.
    private static readonly TimeSpan AbsenceLimit = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan FollowFor = TimeSpan.FromHours(1);
    private static readonly TimeSpan ReviewEvery = TimeSpan.FromSeconds(1);

    // In order of arrival, so that one which returns to the queue has its old place.
    private readonly List<Conversation> _conversations = [];
    private readonly Exchange _exchange;
    private readonly ConversationStore _store;
    private readonly TextRelay _relay;
    private readonly Replies _replies;
    private readonly CallMetrics _metrics;
    private readonly Attendance _attendance;
    private readonly SoftState<Conversation> _released;
    private readonly Counter<long> _returned;
    private Alarm? _review;

    public TextDesk(
        Exchange exchange,
        ConversationStore store,
        TextRelay relay,
        Replies replies,
        Attendance attendance,
        CallMetrics metrics,
        Telemetry telemetry)
    {
        (_exchange, _store, _relay, _replies, _metrics) = (exchange, store, relay, replies, metrics);
        (_attendance, _released) = (attendance, new(exchange.Loop, FollowFor, 10_000));
        _returned = telemetry.Metrics.CreateCounter<long>(
            "ng911.psap.conversations_stranded", description: "Text conversations taken from a call-taker who was not there.");
        _returned.Add(0);

        // At once, and so ahead of the distributor, or a queue of voice calls would keep everyone from ever being free for a
        // text.
        exchange.Roster.Changed += Distribute;
    }

    /// <summary>Raised after anything about any conversation has changed.</summary>
    public event Action? Changed;

    public IReadOnlyList<Conversation> All => _conversations;

    /// <summary>Those that are this PSAP's to answer.</summary>
    public IEnumerable<Conversation> Open => _conversations.Where(conversation => conversation.ForwardTo is null);

    /// <summary>Safe to read from any thread.</summary>
    public int Count => _conversations.Count;

    public Conversation? Find(string id) => Open.FirstOrDefault(conversation => conversation.Id == id);

    /// <summary>A person's conversation, even if it has been transferred.</summary>
    public Conversation? With(string texter) => _conversations.FindLast(conversation => conversation.Texter == texter);

    public IEnumerable<Conversation> HeldBy(string account) => Open.Where(conversation => conversation.Holder == account);

    public void Touched() => Changed?.Invoke();

    public async Task RestoreAsync()
    {
        var stored = await _store.LoadAsync();
        _conversations.InsertRange(0, [.. stored.Where(old => !_conversations.Exists(known => known.Id == old.Id))]);
        Review();
        Touched();
    }

    /// <summary>The conversation is offered to nobody until <see cref="Attend"/>.</summary>
    public Conversation Begin(CallRecord record, string texter)
    {
        var conversation = new Conversation(_exchange, record, texter);
        _conversations.Add(conversation);
        _store.Save(conversation);
        _exchange.Log.Open(record);
        conversation.Note("arrived", record.CallerLabel, Words.Of(record.Kind));
        return conversation;
    }

    /// <summary>Sees that what is new in a conversation reaches someone.</summary>
    public void Attend(Conversation conversation)
    {
        if (!_conversations.Contains(conversation))
        {
            _conversations.Add(conversation);
            Requeue(conversation, "a text crossed with the release");
        }

        // A new text is held back from nobody.
        conversation.TakenFrom = conversation.TakenFrom is var (holder, _) ? (holder, TimeSpan.Zero) : null;
        Distribute();
        _relay.Run(conversation);
        ReviewLater();
    }

    public void Offer(Conversation conversation, string account)
    {
        conversation.Pass(account);
        _store.Save(conversation);
        conversation.Note("invited", account, "call-taker");
        _relay.Run(conversation);
    }

    /// <summary>The holder has shown that they have it.</summary>
    public void Take(Conversation conversation)
    {
        if (conversation is { IsTaken: false, Holder: { } holder, Record: var record })
        {
            (conversation.IsTaken, conversation.TakenFrom, conversation.AttendedAt) = (true, null, _exchange.Loop.Elapsed);
            _store.Save(conversation);
            (record.AnsweredAt, record.AnsweredBy) = (record.AnsweredAt ?? _exchange.Now, record.AnsweredBy ?? holder);
            _exchange.Log.Update(record);
            conversation.Note("joined", holder, "call-taker");
        }
    }

    /// <summary>The holder has answered or replied in person, and so shown where they work on it.</summary>
    public void Take(Conversation conversation, Station station)
    {
        Take(conversation);
        SetStation(conversation, station);
    }

    /// <summary>Gives a conversation back to a call-taker who lost it by their absence, unless another has taken it.</summary>
    public void Reclaim(Conversation conversation, string account)
    {
        if (conversation.TakenFrom?.Holder == account && conversation.Holder != account)
        {
            Offer(conversation, account);
        }
    }

    public void Release(Conversation conversation, string by)
    {
        conversation.Note("left", by, "local");
        _ = conversation.IsNonInteractive ? null : _replies.SendLastAsync(conversation, Goodbye);
        End(conversation, CallOutcome.Completed);
        Forget(conversation);
        _released.Set(conversation.Texter, conversation);
    }

    /// <summary>
    /// A network may report a reply lost after its conversation was released. If a call-taker wrote it, the texter lacks what we
    /// believe them to have been told, so the conversation opens again.
    /// </summary>
    public void MarkLostAfterRelease(string texter, string lineId, string fault)
    {
        if (_released.Find(texter) is not { Record.Outcome: not null } conversation || !conversation.MarkLost(lineId, fault))
        {
            return;
        }

        var author = conversation.Record.Timeline.Find(line => line.Id == lineId)!.Party;
        if (author != _exchange.Options.Name && With(texter) is null)
        {
            _conversations.Add(conversation);
            Requeue(conversation, "a reply was not delivered");
            Attend(conversation);
        }
    }

    /// <summary>Another PSAP has the transcript up to a line. All after that follows it there.</summary>
    public void Transferred(Conversation conversation, SipUri psap, string lastLine)
    {
        conversation.TakenFrom = null;
        conversation.Pass(null, psap, lastLine);
        _store.Save(conversation);
        End(conversation, CallOutcome.Transferred);
        Attend(conversation);
    }

    /// <summary>Puts a conversation back in the queue, also one that had been transferred.</summary>
    public void Requeue(Conversation conversation, string why)
    {
        conversation.Note("returned", conversation.Holder, why);
        (conversation.Record.Outcome, conversation.Record.EndedAt) = (null, null);
        _exchange.Log.Update(conversation.Record);
        conversation.Pass(null);
        _store.Save(conversation);
    }

    private void End(Conversation conversation, CallOutcome outcome)
    {
        (conversation.Record.Outcome, conversation.Record.EndedAt) = (outcome, _exchange.Now);
        conversation.Note("ended", text: Words.Of(outcome));
        _exchange.Log.Update(conversation.Record);
        _metrics.Ended(conversation.Record);
    }

    private void Forget(Conversation conversation)
    {
        _conversations.Remove(conversation);
        conversation.Pass(null);
        _store.Save(conversation);
        Distribute();
    }

    private void Distribute()
    {
        foreach (var conversation in Open.Where(conversation => conversation.Holder is null).ToList())
        {
            if (BestFor(conversation) is { } callTaker)
            {
                Offer(conversation, callTaker.Name);
            }
            else
            {
                AskToWait(conversation);
            }
        }
    }

    private CallTaker? BestFor(Conversation conversation)
    {
        var needs = new Needs(conversation.Record.Languages, ["text"]);
        return _exchange.Roster.Available
            .Where(callTaker => HeldBy(callTaker.Name).Count() < _exchange.Options.MaxTexts)
            .Where(callTaker => !IsWithheld(conversation, callTaker.Name))
            .MinBy(callTaker => (
                conversation.Misses.GetValueOrDefault(callTaker.Name),
                _exchange.Roster.IsAbsent(callTaker.Name),
                needs.Mismatch(callTaker, _exchange.Options.Language),
                HeldBy(callTaker.Name).Count(),
                callTaker.Noted.Order));
    }

    private bool IsWithheld(Conversation conversation, string account) => conversation.TakenFrom is var (holder, until)
        && holder == account && _exchange.Loop.Elapsed < until && _exchange.Roster.IsAbsent(account);

    private void AskToWait(Conversation conversation)
    {
        if (!conversation.Record.Timeline.Exists(line => line.Kind == "queued"))
        {
            conversation.Note("queued");
            _ = conversation.IsNonInteractive ? null : _replies.SendAsync(conversation, _exchange.Options.Name, Wait);
        }
    }

    private void ReviewLater()
    {
        if (_review is not { IsSet: true } && _conversations.Count > 0)
        {
            _review = _exchange.Loop.After(ReviewEvery, Review);
        }
    }

    private void Review()
    {
        _review?.Cancel();
        foreach (var conversation in _conversations.ToList())
        {
            Review(conversation, _exchange.Loop.Elapsed - conversation.AttendedAt);
            _relay.Run(conversation);
        }

        Distribute();
        ReviewLater();
    }

    private void Review(Conversation conversation, TimeSpan unattended)
    {
        switch (conversation)
        {
            case { ForwardTo: not null } when TextRelay.NextOf(conversation) is { } stuck:
                if (unattended >= AbsenceLimit && _exchange.Now - stuck.At >= AbsenceLimit)
                {
                    Requeue(conversation, $"{conversation.ForwardTo} takes no more texts");
                }

                break;
            case { ForwardTo: not null } when unattended >= FollowFor:
                conversation.Session?.Close();
                Forget(conversation);
                break;
            case { Holder: { } holder, IsTaken: false } when unattended >= _exchange.Options.RingTimeout:
                PassOn(conversation, holder);
                break;
            case { Holder: { } holder, IsTaken: true }:
                ReviewHolder(conversation, holder, unattended);
                break;
        }
    }

    private void ReviewHolder(Conversation conversation, string holder, TimeSpan unattended)
    {
        if (conversation.Station == Station.Unknown && _exchange.Roster.HasConsole(holder))
        {
            SetStation(conversation, Station.Console);
        }

        var fault = _attendance.EquipmentFault(conversation, holder);
        if (fault is null)
        {
            conversation.AttendedAt = _exchange.Loop.Elapsed;
        }

        if (fault is not null && unattended >= AbsenceLimit)
        {
            TakeAway(conversation, holder, fault);
        }
        else if (_attendance.IsNeglected(conversation, holder))
        {
            TakeAway(conversation, holder, "a text went unanswered, and the call-taker did nothing meanwhile");
        }
    }

    private void SetStation(Conversation conversation, Station station)
    {
        if (conversation.Station != station)
        {
            conversation.Station = station;
            _store.Save(conversation);
        }
    }

    // It waits in the queue for anyone else. After a while the absent holder is tried again, as a last resort.
    private void TakeAway(Conversation conversation, string holder, string why)
    {
        conversation.Misses[holder] = conversation.Misses.GetValueOrDefault(holder) + 1;
        conversation.TakenFrom = (holder, _exchange.Loop.Elapsed + AbsenceLimit);
        _exchange.Roster.NoteAbsent(holder);
        _returned.Add(1);
        Requeue(conversation, why);
    }

    // With nobody else free it stays on offer to the same call-taker, who may yet look.
    private void PassOn(Conversation conversation, string holder)
    {
        conversation.Misses[holder] = conversation.Misses.GetValueOrDefault(holder) + 1;
        conversation.AttendedAt = _exchange.Loop.Elapsed;
        AskToWait(conversation);
        var next = BestFor(conversation);
        if (next is null ? _attendance.EquipmentFault(conversation, holder) is not null : next.Name != holder)
        {
            Requeue(conversation, "it was not answered");
        }
    }
}
