using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Ivr;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Logging;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>Does to a call's legs and its mixer what the call's events ask. Used on the loop only.</summary>
internal sealed class VoiceEffects : ISubscriber
{
    private readonly Dictionary<VoiceCall, CallAudio> _audio = [];
    private readonly VoiceCalls _calls;
    private readonly LegFactory _legs;
    private readonly CallJournal _journal;
    private readonly PsapOptions _options;
    private readonly Func<VoiceCall, CallAudio> _newAudio;

    public VoiceEffects(
        VoiceCalls calls,
        LegFactory legs,
        Roster roster,
        CallJournal journal,
        Voice voice,
        Screenings screenings,
        EventLoop loop,
        PsapOptions options)
    {
        _calls = calls;
        _legs = legs;
        _journal = journal;
        _options = options;
        _newAudio = call => new CallAudio(call, voice, screenings, loop, options);
        roster.HeadsetChanged += FollowHeadset;
        roster.PhonesGone += StopRinging;
    }

    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (_calls.Find(interaction.Id) is not { } call)
        {
            return;
        }

        switch (happened)
        {
            case Arrived:
                _audio[call] = _newAudio(call);
                break;
            case PartyAdded { Party: { IsInbound: false, HasLeft: false } party }:
                Ring(call, party);
                break;
            case PickUpRequested requested:
                call.LegOf(requested.Party)?.PickUp();
                break;
            case CallerAccepted when call.Caller is IncomingLeg caller:
                caller.Answer();
                break;
            case PartyConnected connected when call.LegOf(connected.Party) is SipLeg { Session: { } session }:
                _journal.MediaStarted(interaction.Record, connected.Party, session.Invite);
                break;
            case PartyLeft left when call.LegOf(left.Party) is { } leg:
                Close(leg, left);
                break;
            case LineSaid said:
                Tell(call, said);
                break;
            case Located located:
                TellResponders(call, located.Fix.Place);
                break;
            case KeyPressed pressed:
                _audio[call].Press(pressed.Key);
                break;
            case Dismissed dismissed:
                _audio[call].SayFarewell(dismissed.Outcome);
                break;
            case DismissalCancelled:
                _audio[call].CancelFarewell();
                break;
            case Changed when interaction.IsOpen:
                _audio[call].Arrange();
                OfferedMedia.Extend(call);
                break;
            case Ended:
                _audio[call].StopScreening();
                _audio.Remove(call);
                _calls.Close(call);
                break;
        }
    }

    private static void Tell(VoiceCall call, LineSaid said)
    {
        var label = call.LegOf(said.Speaker)?.Participant.Label ?? said.From;
        foreach (var leg in call.Legs.FindAll(leg => said.Speaker is null || leg.Party.Hears(said.Speaker)))
        {
            leg.Tell(label, said.Text);
        }
    }

    private void Ring(VoiceCall call, Party party)
    {
        var leg = _legs.ToRing(call, party);
        call.Legs.Add(leg);
        leg.Start();
        if (party.Destination!.IsFromQueue && call.Caller is IncomingLeg caller)
        {
            caller.Ring();
        }
    }

    private void Close(Leg leg, PartyLeft left)
    {
        var record = leg.Call.Interaction.Record;
        leg.Call.Legs.Remove(leg);
        leg.Close(isByFault: left.Cause == SessionEndCause.Local && record.Outcome is CallOutcome.CutOff or CallOutcome.Dropped);
        if (leg is SipLeg && left.Party.IsConnected)
        {
            _journal.MediaEnded(record, left.Party);
        }
    }

    private void TellResponders(VoiceCall call, Place place)
    {
        var responders = call.Legs.OfType<SipLeg>()
            .Where(leg => leg is { IsConnected: true, Party: { Role: LegRole.Responder, IsOutsider: false } })
            .Select(leg => leg.Session!);
        foreach (var session in responders.Where(session => session.PeerAllowsUpdate))
        {
            _ = session.SendAsync(
                "UPDATE", update => ConveyedLocation.Attach(update, place, call.Interaction.Record.Entity, _options.ElementId));
        }
    }

    private void FollowHeadset(CallTaker callTaker)
    {
        foreach (var leg in LegsOf(callTaker).OfType<HeadsetLeg>())
        {
            leg.BrowserChanged();
        }
    }

    private void StopRinging(CallTaker callTaker)
    {
        foreach (var leg in LegsOf(callTaker).OfType<OutgoingLeg>())
        {
            leg.GiveUp(480, "The phone is no longer registered");
        }
    }

    private List<Leg?> LegsOf(CallTaker callTaker) =>
        callTaker.Calls.ConvertAll(each => _calls.Find(each.Call.Id)?.LegOf(each.Party));
}
