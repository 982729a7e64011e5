using System.Diagnostics;
using Ng911.Media;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>What each command does to a voice call. <see cref="Checks"/> has allowed it.</summary>
internal static class CallRules
{
    public static void Apply(Step step, Command command)
    {
        var call = step.Interaction;
        switch (command)
        {
            case Answer answer:
                PickUp(step, answer.By.Name);
                break;
            case AddParty add:
                PartyRules.Invite(step, add.Destination, RoleFor(add), relieves: add.IsTransfer ? add.By.Name : null);
                break;
            case RemoveParty remove:
                HangUp(step, [call.Find(remove.PartyId)!]);
                break;
            case Mute mute:
                call.Find(mute.PartyId)!.IsMuted = mute.IsMuted;
                step.Note(mute.IsMuted ? "muted" : "unmuted", call.Find(mute.PartyId)!.Name);
                break;
            case Hold hold:
                SetHold(step, hold.IsHeld, hold.By.Name);
                break;
            case Release release:
                HangUp(step, call.PartiesOf(release.By.Name));
                break;
            case Say say:
                Say(step, say.By.Name, say.Text, call.PartiesOf(say.By.Name).FirstOrDefault());
                break;
            case Supervise supervise:
                Supervise(step, supervise.By.Name, supervise.Role);
                break;
            case RingPlacer placer:
                RingToAnswer(step, placer.Account, LegRole.CallTaker);
                break;
            case Offer offer:
                PartyRules.Invite(step, step.DestinationOf(offer.Account) with { IsFromQueue = true }, LegRole.CallTaker);
                break;
            case AskToWait when call.IsToldToWait || call.IsAttended:
                break;
            case AskToWait:
                call.IsToldToWait = true;
                step.Note(LineKinds.Queued);
                step.Raise(new CallerAccepted());
                break;
            case Dismiss dismiss:
                call.Dismissal = dismiss.Outcome;
                HangUp(step, call.Parties.FindAll(party => party != call.Caller));
                step.Raise(new Dismissed(dismiss.Outcome));
                break;
            case CancelDismissal:
                call.Dismissal = null;
                step.Note(LineKinds.Queued);
                step.Raise(new DismissalCancelled());
                break;
            case End end:
                End(step, end.Outcome);
                break;
            case Join join:
                PartyRules.Add(step, join.Party);
                NoteAudioFault(step, join.Party, before: null);
                break;
            case PartyReport report:
                TakeReport(step, call.Find(report.PartyId)!, report);
                break;
            case ReportTyping typing:
                // Text can trail its sender's leaving, since it comes from the mixer's thread.
                Type(step, typing.Name, typing.Text, endsLine: !call.Parties.Exists(party => party.Name == typing.Name));
                break;
            case ReportKey key:
                // A caller who cannot speak may answer a call-taker's questions by key, so each press is shown.
                step.Note("key", call.Caller?.Name, key.Key.ToString());
                step.Raise(new KeyPressed(key.Key));
                break;
            default:
                throw new UnreachableException($"{nameof(CallRules)} has no case for {command.GetType().Name}.");
        }
    }

    private static LegRole RoleFor(AddParty add) => add switch
    {
        { Destination.Account: not null } => LegRole.CallTaker,
        { IsGuest: true } => LegRole.Guest,
        _ => LegRole.Responder,
    };

    private static void TakeReport(Step step, Party party, PartyReport report)
    {
        switch (report)
        {
            case ReportProgress { Status: 200 } when !party.IsConnected:
                party.HasResponded = true;
                Connect(step, party);
                break;
            case ReportProgress progress when !party.IsConnected:
                party.HasResponded = true;
                if (progress.Status != party.Status)
                {
                    party.Status = progress.Status;
                    party.Reason = progress.Reason;
                    step.Raise(new PartyProgressed(party));
                }

                break;
            case ReportMedia media:
                SetMedia(step, party, media.Media);
                break;
            case ReportBye bye:
                party.WasCutOff = bye.IsByFault;
                break;
            case ReportLeft left:
                Leave(step, party, left);
                break;
            case ReportMessage message:
                Say(step, party.Name, message.Text, party);
                break;
        }
    }

    private static void PickUp(Step step, string account)
    {
        if (step.Interaction.PartiesOf(account).Find(party => !party.IsConnected) is { } ringing)
        {
            step.Raise(new PickUpRequested(ringing));
        }
        else
        {
            RingToAnswer(step, account, LegRole.CallTaker);
        }
    }

    // SIP has no way to pick up a phone from elsewhere, so it is rung and told to answer by itself.
    private static void RingToAnswer(Step step, string account, LegRole role) =>
        PartyRules.Invite(step, step.DestinationOf(account) with { AnswersItself = true }, role);

    private static void Supervise(Step step, string account, LegRole role)
    {
        if (step.Interaction.PartiesOf(account) is not [var own, ..])
        {
            RingToAnswer(step, account, role);
            return;
        }

        own.Role = role;
        step.Party = own;
        step.HasQuietChange = true;
        if (own.IsConnected)
        {
            Connect(step, own);
        }
    }

    private static void Connect(Step step, Party party)
    {
        var call = step.Interaction;
        var isNew = !party.IsConnected;
        PartyRules.Connect(step, party);
        if (party.Serves && call.Callee is { } callee)
        {
            call.Callee = null;
            PartyRules.Invite(step, callee, LegRole.Caller);
        }

        if (call.IsAttended && call.Caller is { IsConnected: false, IsInbound: true })
        {
            step.Raise(new CallerAccepted());
        }
        else if (call.IsAttended && call.Caller is { IsConnected: true, Media.IsSilent: false })
        {
            step.Raise(new CallerReached());
        }

        if (isNew && party.Relieves is { } account)
        {
            SetHold(step, isHeld: false, account);
            HangUp(step, call.PartiesOf(account));
        }
    }

    private static void SetHold(Step step, bool isHeld, string by)
    {
        if (isHeld != step.Interaction.IsHeld)
        {
            step.Interaction.IsHeld = isHeld;
            step.Note(isHeld ? LineKinds.Held : LineKinds.Resumed, by);
        }
    }

    private static void SetMedia(Step step, Party party, PartyMedia media)
    {
        var before = party.Media;
        party.Media = media;
        step.HasQuietChange = true;
        NoteAudioFault(step, party, before.AudioFault);
        if (media.IsSilent != before.IsSilent)
        {
            step.Note(media.IsSilent ? "media-lost" : "media-restored", party.Name);
            step.Raise(new SilenceChanged(party, media.IsSilent));
        }
    }

    private static void NoteAudioFault(Step step, Party party, string? before)
    {
        if (party.Media.AudioFault is { } fault && fault != before)
        {
            step.Note("no-audio", party.Name, fault);
        }
    }

    private static void Say(Step step, string from, string text, Party? speaker)
    {
        step.Raise(new LineSaid(from, text, speaker));
        step.Note(LineKinds.Text, from, text);
    }

    private static void Type(Step step, string name, string text, bool endsLine)
    {
        var typing = step.Interaction.Typing;
        var line = new TypedLine(whole => step.Note(LineKinds.Text, name, whole));
        line.Type(typing.GetValueOrDefault(name) + text);
        if (endsLine)
        {
            line.Finish();
        }

        (typing[name], step.HasQuietChange) = (line.SoFar, true);
    }

    // One party's leaving can end the call, and so take the others with it.
    private static void HangUp(Step step, List<Party> parties)
    {
        foreach (var party in parties.Where(party => !party.HasLeft))
        {
            Leave(step, party, new ReportLeft(party.Id, SessionEndCause.Local));
        }
    }

    private static void Leave(Step step, Party party, ReportLeft how)
    {
        Remove(step, party, how);
        if (Endings.OutcomeOfLeaving(step.Interaction, party, how.Cause) is { } outcome)
        {
            End(step, outcome);
        }
    }

    private static void Remove(Step step, Party party, ReportLeft how)
    {
        step.Interaction.Parties.Remove(party);
        party.HasLeft = true;
        Type(step, party.Name, "", endsLine: true);
        if (party.IsConnected)
        {
            step.Note(LineKinds.Left, party.Name, Words.Of(how.Cause));
        }
        else
        {
            party.Status = how.Status;
            party.Reason = how.Reason;
            step.Note(LineKinds.NotConnected, party.Name, $"{how.Status} {how.Reason}");
        }

        var left = new PartyLeft(party, how.Cause);
        if (left.WasMissed && party.Account is { } account)
        {
            PartyRules.CountMiss(step, account);
        }

        step.Raise(left);
    }

    private static void End(Step step, CallOutcome outcome)
    {
        foreach (var party in step.Interaction.Parties.ToList())
        {
            Remove(step, party, new ReportLeft(party.Id, SessionEndCause.Local));
        }

        PartyRules.End(step, outcome);
    }
}
