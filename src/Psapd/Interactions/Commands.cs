using Ng911.Location;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>Something that is asked of an interaction, or reported to it. <see cref="Checks"/> may refuse it.</summary>
internal abstract record Command;

/// <summary>Who asks: the holder of an account, or a party by a request in their own dialog.</summary>
internal sealed record Actor(string Name, bool IsSupervisor = false, string? PartyId = null)
{
    public static Actor Of(Party party) => new(party.Name, PartyId: party.Id);
}

/// <summary>A command that only a supervisor, or someone who is on the interaction, may give.</summary>
internal abstract record Control(Actor By) : Command;

/// <summary>A control that a conversation does not have.</summary>
internal abstract record VoiceControl(Actor By) : Control(By);

// From people, by the console or by a phone.

/// <summary>Takes a call or a conversation that rings for the sender, or waits in the queue.</summary>
internal sealed record Answer(Actor By, CallTakerStatus Status) : Command;

/// <param name="IsTransfer">The sender leaves once the new party answers.</param>
internal sealed record AddParty(Actor By, Destination Destination, bool IsGuest = false, bool IsTransfer = false) : Control(By)
{
    /// <summary>
    /// The sender was checked before the destination was looked up. A responder is rung even if the sender has left since.
    /// </summary>
    public bool WasAuthorised { get; init; }
}

internal sealed record RemoveParty(Actor By, string PartyId) : VoiceControl(By);

internal sealed record Mute(Actor By, string PartyId, bool IsMuted) : VoiceControl(By);

internal sealed record Hold(Actor By, bool IsHeld) : VoiceControl(By);

/// <param name="SeenVersion">A conversation is not released if a text has come since.</param>
internal sealed record Release(Actor By, int? SeenVersion = null) : Control(By);

internal sealed record Say(Actor By, string Text, Station Station) : Control(By);

/// <summary>A supervisor listens, whispers or takes part.</summary>
internal sealed record Supervise(Actor By, LegRole Role, CallTakerStatus Status) : VoiceControl(By);

// From the distributor, the IVR and the PSAP's own housekeeping.

/// <summary>The first command of each interaction.</summary>
internal sealed record Arrive : Command;

/// <summary>Rings a call-taker for a call that they have asked to place.</summary>
internal sealed record RingPlacer(string Account) : Command;

internal sealed record Offer(string Account) : Command;

/// <summary>Nobody is free, or phones have rung too long: the caller is told to wait.</summary>
internal sealed record AskToWait : Command;

/// <summary>Plays a last message and then ends the call, which meanwhile is offered to nobody.</summary>
internal sealed record Dismiss(CallOutcome Outcome) : Command;

/// <summary>Takes a dismissal back, which returns the call to its place in the queue.</summary>
internal sealed record CancelDismissal : Command;

internal sealed record End(CallOutcome Outcome) : Command;

// From legs.

/// <summary>Adds a party who has called us.</summary>
internal sealed record Join(Party Party) : Command;

internal abstract record PartyReport(string PartyId) : Command;

internal sealed record ReportProgress(string PartyId, int Status, string Reason) : PartyReport(PartyId);

internal sealed record ReportMedia(string PartyId, PartyMedia Media) : PartyReport(PartyId);

/// <summary>A BYE has come and is not yet answered. A caller's may be refused.</summary>
internal sealed record ReportBye(string PartyId, bool IsByFault) : PartyReport(PartyId);

/// <summary>The status and the reason count only for a party who was never connected.</summary>
internal sealed record ReportLeft(string PartyId, SessionEndCause Cause, int Status = 487, string Reason = "Request Terminated")
    : PartyReport(PartyId);

/// <summary>A whole line of text that a party sent by MESSAGE.</summary>
internal sealed record ReportMessage(string PartyId, string Text) : PartyReport(PartyId);

/// <summary>Real-time text. It names its sender, since it can come after they have left.</summary>
internal sealed record ReportTyping(string Name, string Text) : Command;

internal sealed record ReportKey(char Key) : Command;

// About the record. These are never refused, even after the end, and so are not for users to send.

internal abstract record RecordCommand : Command;

internal sealed record Note(string Kind, string? Party = null, string? Text = null) : RecordCommand;

internal sealed record Locate(Place Place, FixSource Source) : RecordCommand;

internal sealed record AddData(DataBlock Block, string Title) : RecordCommand;

/// <summary>The caller says that they are reporting an incident that we already have.</summary>
internal sealed record JoinIncident(string IncidentId) : RecordCommand;

/// <summary>Takes on the caller and the incident of a call that another PSAP has handed over.</summary>
internal sealed record Adopt(CallRecord Other, IReadOnlyList<AbsoluteUri> LocationUris) : RecordCommand;

internal sealed record SetGateway(SipUri Gateway) : RecordCommand;

/// <summary>Something that is shown with the interaction has changed, such as its incident.</summary>
internal sealed record Refresh : RecordCommand;

// About a conversation. These are taken also after a transfer or the end.

internal abstract record TextCommand : Command;

/// <summary>A line from the texter's side. Its id is the same each time that the text is sent.</summary>
internal sealed record ReceiveLine(string Id, LineAuthor Author, string Party, string Text) : TextCommand;

internal sealed record ReceiveFile(string Id, CallRecording File) : TextCommand;

/// <summary>A message is complete: sees that it reaches someone, also if it crossed with the release.</summary>
internal sealed record Attend : TextCommand;

/// <summary>The holder's phone has accepted a text, or their console is open.</summary>
internal sealed record ConfirmHolder(Station? Station = null) : TextCommand;

/// <summary>The holder has not answered in time. It stays on offer to them.</summary>
internal sealed record CountMiss : TextCommand;

/// <param name="IsHolderAbsent">It is then withheld from them until <see cref="StopWithholding"/> or a new text.</param>
internal sealed record Requeue(string Why, bool IsHolderAbsent = false) : TextCommand;

internal sealed record StopWithholding : TextCommand;

internal sealed record ReportRelayed(string LineId) : TextCommand;

internal sealed record ReportReplyLost(string LineId, string Fault) : TextCommand;

/// <summary>Another PSAP has the transcript up to a line. All after that follows it there.</summary>
/// <param name="Turn">The conversation's when the transfer began.</param>
internal sealed record CompleteHandover(Destination To, string LastLineId, int Turn) : TextCommand;

/// <summary>The texter has long been silent, so their next text starts afresh.</summary>
internal sealed record StopForwarding : TextCommand;
