using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>Something that a command has brought about. Each <see cref="ISubscriber"/> is told of each, in order.</summary>
internal abstract record InteractionEvent;

internal sealed record Arrived : InteractionEvent;

/// <summary>Ends the events of every command that changed anything.</summary>
internal sealed record Changed(InteractionState From, InteractionState To) : InteractionEvent;

/// <summary>For the first time, a call-taker or a responder is connected.</summary>
internal sealed record Answered : InteractionEvent;

/// <summary>A caller who called us must now be answered, by the queue or because someone attends them.</summary>
internal sealed record CallerAccepted : InteractionEvent;

/// <summary>The caller and someone who attends them are on the line together.</summary>
internal sealed record CallerReached : InteractionEvent;

internal sealed record Dismissed(CallOutcome Outcome) : InteractionEvent;

internal sealed record DismissalCancelled : InteractionEvent;

internal sealed record Ended(CallOutcome Outcome) : InteractionEvent;

// Parties.

/// <summary>One who has called us, or one whom we must now ring.</summary>
internal sealed record PartyAdded(Party Party) : InteractionEvent;

/// <summary>The call-taker for whom it rings has pressed Answer in the console.</summary>
internal sealed record PickUpRequested(Party Party) : InteractionEvent;

internal sealed record PartyProgressed(Party Party) : InteractionEvent;

/// <param name="IsAnswer">They are a call-taker, and nobody had answered the call.</param>
internal sealed record PartyConnected(Party Party, bool IsAnswer) : InteractionEvent;

internal sealed record PartyLeft(Party Party, SessionEndCause Cause) : InteractionEvent
{
    /// <summary>Whether they were rung and did not take the call.</summary>
    public bool WasMissed => !Party.IsConnected && Cause != SessionEndCause.Local;
}

internal sealed record SilenceChanged(Party Party, bool IsSilent) : InteractionEvent;

internal sealed record KeyPressed(char Key) : InteractionEvent;

/// <summary>A whole line of text, for the parties of a call who may hear its sender.</summary>
/// <param name="Speaker">Null for a supervisor who is not on the call.</param>
internal sealed record LineSaid(string From, string Text, Party? Speaker) : InteractionEvent;

// The record. A position is an index in its timeline, its trail or its data.

/// <summary>The record's own fields have changed, such as its caller or its outcome.</summary>
internal sealed record RecordChanged : InteractionEvent;

internal sealed record LineAdded(CallEvent Line, int Position) : InteractionEvent;

internal sealed record Located(Fix Fix, int Position) : InteractionEvent;

internal sealed record DataAdded(DataBlock Block, int Position) : InteractionEvent;

internal sealed record FileAdded(CallRecording File) : InteractionEvent;

// Conversations.

/// <summary>It has gone to another call-taker, to another PSAP, or to nobody.</summary>
internal sealed record HandsChanged : InteractionEvent;

/// <summary>The holder's station, or how far the relaying has come, has changed.</summary>
internal sealed record ProgressNoted : InteractionEvent;

internal sealed record HolderFoundAbsent(string Account) : InteractionEvent;

/// <summary>The texter has sent something that the holder or the other PSAP should now get.</summary>
internal sealed record MessageCompleted : InteractionEvent;

/// <param name="IsLast">The goodbye, after which the texter's session is closed.</param>
internal sealed record ReplyWritten(CallEvent Line, bool IsLast) : InteractionEvent;

/// <summary>A call-taker has asked that another PSAP get the transcript, up to and with this line.</summary>
internal sealed record HandoverBegun(string LastLineId) : InteractionEvent;
