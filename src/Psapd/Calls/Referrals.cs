using System.Text;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// A REFER to the conference adds a party, or with <c>method=BYE</c> removes one (RFC 4579 §5.5, §5.11). Its sender is told how
/// the new party's call progresses. Used on the loop only.
/// </summary>
internal sealed class Referrals(
    VoiceCalls calls, Destinations destinations, IncidentBook incidents, UserAgent agent) : ISubscriber
{
    private readonly Dictionary<Party, Subscription> _followed = [];

    public void Handle(SipLeg referrer, ServerTransaction refer)
    {
        var by = Actor.Of(referrer.Party);
        if (Checks.RefusalToControl(referrer.Call.Interaction, by) is { } refusal)
        {
            refer.Respond(refusal.Status, refusal.Reason);
        }
        else if (refer.Request.Headers.Addresses("Refer-To").ToList() is not [{ Uri: var target }])
        {
            refer.Respond(400, "A REFER needs exactly one Refer-To");
        }
        else if (target is SipUri named && "BYE".Equals(named.Parameters["method"], StringComparison.OrdinalIgnoreCase))
        {
            Remove(referrer.Call, by, named, refer);
        }
        else
        {
            _ = AddAsync(referrer.Call, by, target, refer);
        }
    }

    public void On(Interaction interaction, InteractionEvent happened)
    {
        switch (happened)
        {
            case PartyProgressed progressed when _followed.TryGetValue(progressed.Party, out var subscription):
                subscription.Notify();
                break;
            case PartyConnected connected when _followed.Remove(connected.Party, out var subscription):
                subscription.End();
                break;
            case PartyLeft left when _followed.Remove(left.Party, out var subscription):
                subscription.End();
                break;
        }
    }

    private static BodyPart Fragment(int status, string reason) =>
        new("message/sipfrag;version=2.0", Encoding.UTF8.GetBytes($"SIP/2.0 {status} {reason}\r\n"));

    // A phone hangs up as soon as it has the 202, so that is sent only once the new party holds the call open.
    private async Task AddAsync(VoiceCall call, Actor by, AbsoluteUri target, ServerTransaction refer)
    {
        var found = await FindAsync(target, call);
        var result = found.Value is null ? null : call.Send(new AddParty(by, found.Value) { WasAuthorised = true });
        if (result?.Party is not { } party)
        {
            var refusal = found.Refusal ?? (call.Interaction.IsOpen ? result!.Refusal! : new Refusal(487, "The call is over"));
            call.Send(new Note(LineKinds.NotConnected, target.ToString(), $"{refusal.Status} {refusal.Reason}"));
            refer.Respond(refusal.Status, refusal.Reason);
            return;
        }

        var subscription = agent.Accept(refer, () => Fragment(party.Status, party.Reason), call.Interaction.Id);
        if (party.Status >= 200)
        {
            subscription.End();
        }
        else
        {
            _followed[party] = subscription;
        }
    }

    private void Remove(VoiceCall call, Actor by, SipUri target, ServerTransaction refer)
    {
        var party = call.Interaction.Parties.Find(each => each.Role != LegRole.Caller && !each.IsCovert
            && (target.WithoutHeaders().Equals(each.Address) || (each.Account is not null && each.Name == target.User)));
        var isRemoved = party is not null && call.Send(new RemoveParty(by, party.Id)).Refusal is null;
        agent.Accept(refer, () => isRemoved ? Fragment(200, "OK") : Fragment(404, "No such party"), call.Interaction.Id).End();
    }

    // An attended transfer names the dialog in which the referrer consulted the new party (RFC 5589 §7). When that dialog is
    // with us, the new party's own is the one to replace.
    private async Task<Result<Destination>> FindAsync(AbsoluteUri target, VoiceCall call)
    {
        var replaces = (target as SipUri)?.Headers
            .FirstOrDefault(header => header.Key.Equals("Replaces", StringComparison.OrdinalIgnoreCase)).Value;
        if (replaces is not null && calls.LegOf(agent.FindReplaced(replaces)) is { } consulting)
        {
            return consulting.Call != call && consulting.Call.Caller is OutgoingLeg consulted
                ? consulted.Destination with { Replaces = consulted.IsConnected ? consulted.Session!.ReplacesAtPeer : null }
                : new Refusal(481, "That is not a consultation");
        }

        var found = await destinations.FindAsync(target, incidents.PlaceOf(call.Interaction.Record));
        return found.Value is { } destination ? destination with { Replaces = replaces } : found;
    }
}
