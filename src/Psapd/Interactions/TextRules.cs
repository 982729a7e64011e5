using System.Diagnostics;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>What each command does to a text conversation. <see cref="Checks"/> has allowed it.</summary>
internal static class TextRules
{
    private const string Wait = "9-1-1: we have your text. All call-takers are busy. Send your location and what is happening.";
    private const string Goodbye = "9-1-1 has ended this conversation. If you still need help, text or call again.";

    public static void Apply(Step step, Command command)
    {
        var (text, conversation) = (step.Interaction, step.Interaction.Conversation!);
        switch (command)
        {
            case Answer answer:
                OfferUnlessHeld(step, answer.By.Name);
                Confirm(step, Station.Console);
                break;
            case AddParty { Destination.Account: { } colleague }:
                Offer(step, colleague);
                break;
            case AddParty transfer:
                step.Raise(new HandoverBegun(step.Note("transferring", transfer.By.Name, transfer.Destination.Name).Id));
                break;
            case Release release:
                step.Note(LineKinds.Left, release.By.Name, Words.Of(SessionEndCause.Local));
                ReplyAutomatically(step, Goodbye, isLast: true);
                PartyRules.End(step, CallOutcome.Completed);
                ChangeHands(step);
                break;
            case Say say:
                Reply(step, say);
                break;
            case Offer offer:
                Offer(step, offer.Account);
                break;
            case AskToWait when text.IsToldToWait:
                break;
            case AskToWait:
                text.IsToldToWait = true;
                step.Note(LineKinds.Queued);
                ReplyAutomatically(step, Wait, isLast: false);
                break;
            case ReceiveLine line:
                NoteIncoming(step, line.Id, LineKinds.Text, line.Author, line.Party, line.Text);
                break;
            case ReceiveFile received:
                step.Record.Recordings.Add(received.File);
                step.Raise(new FileAdded(received.File));
                NoteIncoming(
                    step, received.Id, received.File.Kind, LineAuthor.Caller, step.Record.CallerLabel, received.File.File);
                break;
            case Attend:
                CompleteMessage(step);
                break;
            case ConfirmHolder confirm:
                Confirm(step, confirm.Station);
                break;
            case CountMiss:
                PartyRules.CountMiss(step, text.Holder!.Name);
                break;
            case Requeue requeue:
                Requeue(step, requeue.Why, requeue.IsHolderAbsent);
                break;
            case StopWithholding:
                conversation.IsWithheld = false;
                break;
            case ReportRelayed relayed:
                conversation.RelayedUpTo = relayed.LineId;
                step.Raise(new ProgressNoted());
                break;
            case ReportReplyLost lost:
                MarkLost(step, lost);
                break;
            case CompleteHandover handover:
                conversation.TakenFrom = null;
                ChangeHands(step, (SipUri)handover.To.Uri, handover.LastLineId);
                PartyRules.End(step, CallOutcome.Transferred);
                break;
            case StopForwarding:
                ChangeHands(step);
                break;
            default:
                throw new UnreachableException($"{nameof(TextRules)} has no case for {command.GetType().Name}.");
        }
    }

    /// <summary>A party as a conversation has it: always on text, and with its role for an id.</summary>
    public static Party PartyFor(LegRole role, string name, int status) => new()
    {
        Id = Words.Of(role),
        Name = name,
        Role = role,
        Account = role == LegRole.CallTaker ? name : null,
        Status = status,
        Media = PartyMedia.Text,
    };

    private static void NoteIncoming(Step step, string id, string kind, LineAuthor author, string party, string text)
    {
        step.Note(kind, party, text, author, id);

        // The version goes up when the command is over.
        step.Interaction.Conversation!.LastTextVersion = step.Interaction.Version + 1;
    }

    private static void CompleteMessage(Step step)
    {
        var text = step.Interaction;
        if (text.Caller is null)
        {
            text.Parties.Insert(0, PartyFor(LegRole.Caller, step.Record.CallerLabel, 200));
        }

        if (text.State == InteractionState.Ended)
        {
            Requeue(step, "a text crossed with the release", isHolderAbsent: false);
        }

        // A new text is held back from nobody.
        text.Conversation!.IsWithheld = false;
        step.Raise(new MessageCompleted());
    }

    private static void Offer(Step step, string account)
    {
        ChangeHands(step);
        var holder = PartyRules.Invite(step, step.DestinationOf(account), LegRole.CallTaker);
        holder.Status = 180;
        holder.Media = PartyMedia.Text;
    }

    private static void OfferUnlessHeld(Step step, string account)
    {
        if (step.Interaction.Holder?.Account != account)
        {
            Offer(step, account);
        }
    }

    private static void Confirm(Step step, Station? station)
    {
        var (holder, conversation) = (step.Interaction.Holder!, step.Interaction.Conversation!);
        if (!holder.IsConnected)
        {
            conversation.TakenFrom = null;
            PartyRules.Connect(step, holder);
        }

        if (station is { } known && known != conversation.Station)
        {
            conversation.Station = known;
            step.Raise(new ProgressNoted());
        }
    }

    private static void Reply(Step step, Say say)
    {
        // One who lost the conversation by their absence gets it back by writing, unless another has taken it.
        if (step.Interaction.Conversation!.TakenFrom == say.By.Name)
        {
            OfferUnlessHeld(step, say.By.Name);
        }

        if (step.Interaction.Holder?.Account == say.By.Name)
        {
            Confirm(step, say.Station);
        }

        step.Raise(new ReplyWritten(step.Note(LineKinds.Text, say.By.Name, say.Text, LineAuthor.CallTaker), IsLast: false));
    }

    private static void ReplyAutomatically(Step step, string words, bool isLast)
    {
        if (!step.Interaction.IsNonInteractive)
        {
            step.Raise(new ReplyWritten(step.Note(LineKinds.Text, step.Context.PsapName, words), isLast));
        }
    }

    private static void Requeue(Step step, string why, bool isHolderAbsent)
    {
        var (holder, conversation) = (step.Interaction.Holder?.Account, step.Interaction.Conversation!);
        if (isHolderAbsent)
        {
            PartyRules.CountMiss(step, holder!);
            conversation.TakenFrom = holder;
            conversation.IsWithheld = true;
            step.Raise(new HolderFoundAbsent(holder!));
        }

        step.Note(LineKinds.Returned, holder, why);
        step.Record.Outcome = null;
        step.Record.EndedAt = null;
        step.Raise(new RecordChanged());
        ChangeHands(step);
    }

    // A network may report the same loss twice.
    private static void MarkLost(Step step, ReportReplyLost lost)
    {
        var (timeline, id) = (step.Record.Timeline, $"lost-{lost.LineId}");
        if (timeline.Find(line => line.Id == lost.LineId) is { Kind: LineKinds.Text } reply
            && !timeline.Exists(line => line.Id == id))
        {
            step.Note(LineKinds.Undelivered, reply.Party, $"“{reply.Text}” ({lost.Fault})", id: id);
        }
    }

    private static void ChangeHands(Step step, SipUri? forwardTo = null, string? relayedUpTo = null)
    {
        var conversation = step.Interaction.Conversation!;
        step.Interaction.Parties.RemoveAll(party => party.Role == LegRole.CallTaker);
        conversation.ForwardTo = forwardTo;
        conversation.RelayedUpTo = relayedUpTo;
        conversation.Station = Station.Unknown;
        conversation.Turn++;
        step.Raise(new HandsChanged());
    }
}
