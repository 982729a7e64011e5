using Ng911.Media;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// One conference and its parties. Each event changes the list of legs or a flag, and <see cref="Settle"/> then works out all
/// that follows: whether the call belongs in the queue, and who hears what. Used on the loop only.
/// </summary>
internal sealed class Call : ILiveCall
{
    private readonly List<Leg> _legs = [];
    private readonly CallAudio _audio;
    private readonly Recording? _recording;
    private Alarm? _farewell;

    public Call(Exchange exchange, CallRecord record, long order)
    {
        (Exchange, Record, Order) = (exchange, record, order);
        Conference = exchange.Mixer.CreateConference();
        _recording = record.Kind == CallKind.Test ? null : exchange.Log.Record(Conference, record, NoteGap);
        _audio = new CallAudio(this);
        Transcript = new Transcript(this);
    }

    /// <summary>Raised after anything about the call has changed.</summary>
    public event Action? Changed;

    public Exchange Exchange { get; }

    public CallRecord Record { get; }

    public string Id => Record.Id;

    /// <summary>The call's place in the order of arrival.</summary>
    public long Order { get; }

    public int Version { get; private set; }

    public Conference Conference { get; }

    public Transcript Transcript { get; }

    /// <summary>The INVITE of an emergency call, whose location and data go on to those whom we invite.</summary>
    public SipRequest? Origin { get; set; }

    public Needs Needs { get; init; } = Needs.None;

    /// <summary>For a call that a call-taker places: whom to ring once they are on the line.</summary>
    public Destination? Callee { get; set; }

    public IReadOnlyList<Leg> Legs => _legs;

    public Leg? Caller => _legs.Find(leg => leg.Role == LegRole.Caller);

    /// <summary>Where help is needed: the place that a call-taker has set, or else the caller's.</summary>
    public Location.Place? Place =>
        Exchange.Incidents.Of(Record) is { IsCorrected: true } incident ? incident.Place : Record.Location?.Place;

    public bool IsAttended => Attendants.Any(leg => leg.IsConnected);

    /// <summary>
    /// Whether nobody is listening to the caller: unattended, or on hold by the console or by every attendant's phone.
    /// </summary>
    public bool IsKeptWaiting => IsHeld || Attendants.Where(leg => leg.IsConnected).All(leg => leg.IsHolding);

    /// <summary>How often each call-taker has let this call go by.</summary>
    public Dictionary<CallTaker, int> Misses { get; } = [];

    /// <summary>Whether the caller has been answered by the queue and waits to be attended.</summary>
    public bool IsQueued { get; private set; }

    public bool IsHeld { get; private set; }

    /// <summary>Whether anyone has been invited who knows the conference's address and may not know the caller.</summary>
    public bool HasHadOutsiders { get; private set; }

    /// <summary>Set while a last message plays: how the call will be logged, even if the caller hangs up first.</summary>
    public CallOutcome? Dismissal { get; private set; }

    public bool IsEnded => Record.Outcome is not null;

    public string? RecordingFault => _recording?.CurrentFault;

    public IReadOnlyList<MediaCapability> MediaOnOffer => OfferedMedia.For(Caller);

    /// <summary>Those who attend the caller, or are being rung to.</summary>
    private IEnumerable<Leg> Attendants => _legs.Where(leg => leg is { Serves: true, HasFailed: false });

    public void Add(Leg leg)
    {
        _legs.Add(leg);
        leg.Participant.TextTyped += text => Exchange.Loop.Queue(() => Transcript.Type(leg.Name, text));
        if (leg.CallTaker is { } callTaker)
        {
            Exchange.Roster.Join(callTaker, leg);
        }

        if (leg is SipLeg sip)
        {
            CheckAudio(sip);
        }

        Settle();
    }

    public Leg Invite(Destination destination, LegRole role)
    {
        Leg leg = destination.CallTaker?.Browser is null
            ? new OutgoingLeg(this, role, destination)
            : new HeadsetLeg(this, role, destination);
        leg.IsOutsider = role != LegRole.Caller && !destination.MayKnowCaller(role);
        HasHadOutsiders |= leg.IsOutsider;
        Note("invited", leg.Name, Words.Of(role));
        if (leg.IsOutsider && Record.IsEmergencyWork)
        {
            Note("not-briefed", leg.Name, "Not a listed agency: tell them who the caller is, and where, if they need to know");
        }

        if (role != LegRole.Caller)
        {
            Exchange.Log.Journal.Transferred(Record, destination);
        }

        Add(leg);
        leg.Start();
        return leg;
    }

    /// <summary>The distributor has chosen a call-taker.</summary>
    public void Offer(CallTaker callTaker)
    {
        Invite(Destination.Of(callTaker, Exchange.Options) with { IsFromQueue = true }, LegRole.CallTaker);
        (Caller as IncomingLeg)?.Ring();
    }

    /// <summary>Nobody is free, or phones have rung too long: the caller is answered, and told to wait.</summary>
    public void Queue()
    {
        if (!IsQueued && !IsAttended && !IsEnded)
        {
            IsQueued = true;
            Note("queued");
            (Caller as IncomingLeg)?.Answer();
            Settle();
        }
    }

    /// <summary>On hold the caller hears an announcement and is recorded, while the others can confer.</summary>
    public void Hold(bool isHeld, string by)
    {
        if (isHeld != IsHeld)
        {
            IsHeld = isHeld;
            Note(isHeld ? "held" : "resumed", by);
            Settle();
        }
    }

    public void Mute(Leg leg, bool isMuted)
    {
        leg.IsMuted = isMuted;
        Note(isMuted ? "muted" : "unmuted", leg.Name);
        Settle();
    }

    /// <summary>A supervisor goes from listening to whispering or taking part, or back.</summary>
    public void Recast(Leg leg, LegRole role)
    {
        leg.Role = role;
        if (leg.IsConnected)
        {
            Connected(leg);
        }

        Settle();
    }

    public void Press(char digit) => _audio.Press(digit);

    /// <summary>Sends a whole line of text to those who may hear its sender.</summary>
    /// <param name="speaker">Null for a supervisor who is not on the call.</param>
    public void Say(string from, string line, Leg? speaker)
    {
        _legs.FindAll(leg => speaker is null || leg.Hears(speaker)).ForEach(leg => leg.Tell(speaker?.Participant.Label ?? from, line));
        Note("text", from, line);
    }

    /// <summary>The caller says that they are reporting an incident that we already have.</summary>
    public void JoinIncident(string incidentId)
    {
        Note("linked", text: $"{Record.Identifiers.IncidentId} is {incidentId}");
        Record.Identifiers = Record.Identifiers with { IncidentId = incidentId };
        Exchange.Log.Update(Record);
    }

    /// <summary>Plays a last message and then ends the call, which meanwhile is offered to nobody.</summary>
    public void Dismiss(CallOutcome outcome, Sound farewell)
    {
        Dismissal = outcome;
        _legs.FindAll(leg => leg != Caller).ForEach(leg => leg.HangUp());
        Settle();
        Caller?.Participant.Play(farewell);
        _farewell = Exchange.Loop.After(farewell.Length + TimeSpan.FromSeconds(1), () => End(outcome));
    }

    /// <summary>Takes a dismissal back, which returns the call to its place in the queue. False if there was none.</summary>
    public bool Reprieve()
    {
        if (Dismissal is null)
        {
            return false;
        }

        Dismissal = null;
        _farewell?.Cancel();
        Note("queued");
        Settle();
        return true;
    }

    public void Connected(Leg leg)
    {
        Note("joined", leg.Name, Words.Of(leg.Role));
        Exchange.Log.Journal.MediaStarted(Record, leg);
        if (leg.Serves && Record.AnsweredAt is null)
        {
            (Record.AnsweredAt, Record.AnsweredBy) = (Exchange.Now, leg.Name);
            Exchange.Switchboard.Answered(this);
        }

        if (leg.CallTaker is { } callTaker)
        {
            Exchange.Roster.Note(callTaker);
        }

        if (leg.Serves && Callee is { } callee)
        {
            Callee = null;
            Invite(callee, LegRole.Caller);
        }

        if (IsAttended && Caller is { } caller)
        {
            (caller as IncomingLeg)?.Answer();
            Exchange.Callbacks.Reached(this, caller);
        }

        Settle();
    }

    public void Left(Leg leg, bool wasConnected)
    {
        _legs.Remove(leg);
        Transcript.Finish(leg.Name);
        var why = wasConnected ? Words.Of(leg.End!.Cause) : $"{leg.Progress.Status} {leg.Progress.Reason}";
        Note(wasConnected ? "left" : "not-connected", leg.Name, why);
        if (wasConnected)
        {
            Exchange.Log.Journal.MediaEnded(Record, leg);
        }

        if (leg.CallTaker is { } callTaker)
        {
            Misses[callTaker] = Misses.GetValueOrDefault(callTaker) + (leg.WasMissed ? 1 : 0);
            Exchange.Roster.Leave(callTaker, leg, needsWrapUp: wasConnected && leg.Serves && Record.IsEmergencyWork);
        }

        if (Endings.OutcomeOfLeaving(this, leg, wasConnected) is { } outcome)
        {
            End(outcome);
        }

        Settle();
    }

    public void CheckAudio(SipLeg leg)
    {
        if (leg.AudioFault is { } fault && fault != leg.NotedAudioFault)
        {
            Note("no-audio", leg.Name, fault);
        }

        leg.NotedAudioFault = leg.AudioFault;
    }

    public void MediaChanged(SipLeg leg)
    {
        Note(leg.IsSilent ? "media-lost" : "media-restored", leg.Name);
        if (leg == Caller)
        {
            Exchange.Callbacks.MediaChanged(this, leg.IsSilent);
        }

        Settle();
    }

    public void End(CallOutcome outcome)
    {
        if (IsEnded)
        {
            return;
        }

        (Record.Outcome, Record.EndedAt) = (outcome, Exchange.Now);
        Exchange.Distributor.Remove(this);
        _audio.Stop();
        foreach (var leg in _legs.ToList())
        {
            // Q.850's "temporary failure" tells another PSAP on the call that its caller is owed a
            // callback, or another call-taker.
            (leg as SipLeg)?.Session?.FailureReason =
                outcome is CallOutcome.CutOff or CallOutcome.Dropped ? "Q.850;cause=41" : null;
            leg.HangUp();
        }

        Conference.Dispose();
        Note("ended", text: Words.Of(outcome));
        Exchange.Switchboard.Ended(this, _recording);
    }

    public void Note(string kind, string? party = null, string? text = null)
    {
        Exchange.Log.Add(Record, new CallEvent(Exchange.Now, kind, party, text));
        Touch();
    }

    public void Touch()
    {
        Version++;
        Changed?.Invoke();
    }

    public void Settle()
    {
        if (IsEnded)
        {
            return;
        }

        // Hold ends with the last of those who could have lifted it.
        IsHeld &= IsAttended;
        IsQueued &= !IsAttended;
        if (Caller is null || Dismissal is not null || Attendants.Any() || !Record.IsEmergencyWork)
        {
            Exchange.Distributor.Remove(this);
        }
        else
        {
            Exchange.Distributor.Add(this);
        }

        _audio.Arrange();
        OfferedMedia.Extend(this);
        Touch();
    }

    private void NoteGap(string gap) => Exchange.Loop.Queue(() => Note("recording-gap", text: gap));
}
