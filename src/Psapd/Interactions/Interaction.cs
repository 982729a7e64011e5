using System.Diagnostics.CodeAnalysis;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>Where an interaction stands. <see cref="Rules"/> moves it after each command.</summary>
internal enum InteractionState
{
    /// <summary>It has no caller yet.</summary>
    New,

    /// <summary>Nobody attends the caller, or is being rung to.</summary>
    Waiting,

    /// <summary>A call-taker, a responder or the caller is being rung.</summary>
    Ringing,

    Active,

    /// <summary>The caller hears an announcement, while the others can confer.</summary>
    Held,

    /// <summary>A last message plays, after which the call ends.</summary>
    Closing,

    /// <summary>Another PSAP has the conversation, and new texts are passed on to it.</summary>
    Forwarded,

    /// <summary>A call stays so. A conversation opens again if a text crosses with its release.</summary>
    Ended,
}

/// <summary>
/// A voice call or a text conversation, as plain data. Anyone may read it on the loop; only <see cref="Rules"/> changes it.
/// </summary>
internal sealed class Interaction
{
    public required CallRecord Record { get; init; }

    /// <summary>Its place in the order of arrival, which it keeps when it returns to the queue.</summary>
    public long Order { get; set; }

    public InteractionState State { get; set; }

    /// <summary>Goes up with each change, so that a console can tell when to look again.</summary>
    public int Version { get; set; }

    public List<Party> Parties { get; init; } = [];

    public Needs Needs { get; init; } = Needs.None;

    /// <summary>How often each call-taker has missed or refused it.</summary>
    public Dictionary<string, int> Misses { get; init; } = [];

    /// <summary>Whether the caller has been told to wait. On a call this is cleared when someone attends them.</summary>
    public bool IsToldToWait { get; set; }

    public bool IsHeld { get; set; }

    /// <summary>Set while a last message plays: how the call will be logged, even if the caller hangs up first.</summary>
    public CallOutcome? Dismissal { get; set; }

    /// <summary>For a call that a call-taker places: whom to ring once they are on the line.</summary>
    public Destination? Callee { get; set; }

    /// <summary>Whether anyone has been invited who knows the conference's address and may not know the caller.</summary>
    public bool HasHadOutsiders { get; set; }

    /// <summary>The Geolocation values that came with the call, which a rebid asks again.</summary>
    public IReadOnlyList<AbsoluteUri> LocationUris { get; set; } = [];

    /// <summary>By a party's name: the real-time text that they have typed since their last whole line.</summary>
    public Dictionary<string, string> Typing { get; init; } = [];

    /// <summary>Null for a voice call.</summary>
    public Conversation? Conversation { get; init; }

    public string Id => Record.Id;

    [MemberNotNullWhen(true, nameof(Conversation))]
    public bool IsText => Conversation is not null;

    /// <summary>Whether it is this PSAP's to answer.</summary>
    public bool IsOpen => State is not (InteractionState.Forwarded or InteractionState.Ended);

    public bool IsInQueue => State == InteractionState.Waiting && (Record.IsEmergencyWork || IsText);

    public Party? Caller => Parties.Find(party => party.Role == LegRole.Caller);

    /// <summary>Those who attend the caller, or are being rung to.</summary>
    public IEnumerable<Party> Attendants => Parties.Where(party => party is { Serves: true, Media.HasFailed: false });

    public bool IsAttended => Attendants.Any(party => party.IsConnected);

    /// <summary>Whether nobody is listening to the caller: unattended, or on hold by the console or by every attendant.</summary>
    public bool IsKeptWaiting => IsHeld || Attendants.Where(party => party.IsConnected).All(party => party.Media.IsHolding);

    /// <summary>The call-taker to whom a conversation is offered, or who has taken it.</summary>
    public Party? Holder => IsText ? Parties.Find(party => party.Role == LegRole.CallTaker) : null;

    public static Interaction ForText(CallRecord record, string texter) =>
        new() { Record = record, Needs = new Needs(record.Languages, ["text"]), Conversation = new() { Texter = texter } };

    public Party? Find(string partyId) => Parties.Find(party => party.Id == partyId);

    public List<Party> PartiesOf(string account) => Parties.FindAll(party => party.Account == account);
}
