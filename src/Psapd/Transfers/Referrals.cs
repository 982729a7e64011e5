using System.Text;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Legs;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>A REFER to the conference adds a party, or with <c>method=BYE</c> removes one (RFC 4579 §5.5, §5.11).</summary>
internal sealed class Referrals(Exchange exchange, Destinations destinations)
{
    public void Handle(SipLeg referrer, ServerTransaction refer)
    {
        if (!referrer.Serves)
        {
            refer.Respond(403, "Only those who attend the call may add to it");
        }
        else if (refer.Request.Headers.Addresses("Refer-To").ToList() is not [{ Uri: var target }])
        {
            refer.Respond(400, "A REFER needs exactly one Refer-To");
        }
        else
        {
            _ = FollowAsync(referrer, refer, target);
        }
    }

    private async Task FollowAsync(SipLeg referrer, ServerTransaction refer, AbsoluteUri target)
    {
        var call = referrer.Call;
        var isRemoval = "BYE".Equals((target as SipUri)?.Parameters["method"], StringComparison.OrdinalIgnoreCase);

        // A phone hangs up as soon as it has the 202, so that is sent only once the new party holds the call open.
        var found = isRemoval ? default : await FindAsync(target, call);
        var leg = found.Value is { } destination && !call.IsEnded
            ? call.Invite(destination, destination.CallTaker is null ? LegRole.Responder : LegRole.CallTaker)
            : null;
        var outcome = isRemoval
            ? Remove(call, (SipUri)target)
            : (found.Refusal?.Status ?? 487, found.Refusal?.Reason ?? "The call is over");
        if (leg is null && !isRemoval)
        {
            // Refused outright, since a phone that gets 202 may leave, and its leaving would end the call.
            call.Note("not-connected", target.ToString(), $"{outcome.Item1} {outcome.Item2}");
            refer.Respond(outcome.Item1, outcome.Item2);
            return;
        }

        var subscription = exchange.Agent.Accept(refer, () => Fragment(leg?.Progress ?? outcome), call.Id);
        if (leg is null)
        {
            subscription.End();
            return;
        }

        leg.Changed += () => (leg.Progress.Status >= 200 ? subscription.End : (Action)subscription.Notify)();
    }

    private static BodyPart Fragment((int Status, string Reason) progress) =>
        new("message/sipfrag;version=2.0", Encoding.UTF8.GetBytes($"SIP/2.0 {progress.Status} {progress.Reason}\r\n"));

    private static (int, string) Remove(Call call, SipUri target)
    {
        var party = call.Legs.FirstOrDefault(leg => leg.Role != LegRole.Caller && !leg.IsCovert
            && (leg.Address.Equals(target.WithoutHeaders()) || (leg.CallTaker is not null && leg.Name == target.User)));
        party?.HangUp();
        return party is null ? (404, "No such party") : (200, "OK");
    }

    // An attended transfer names the dialog in which the referrer consulted the new party (RFC 5589 §7). When that dialog is
    // with us, the new party's own is the one to replace.
    private async Task<Result<Destination>> FindAsync(AbsoluteUri target, Call call)
    {
        var replaces = (target as SipUri)?.Headers
            .FirstOrDefault(header => header.Key.Equals("Replaces", StringComparison.OrdinalIgnoreCase)).Value;
        if (replaces is not null && exchange.Switchboard.LegOf(exchange.Agent.FindReplaced(replaces)) is { } consulting)
        {
            return consulting.Call != call && consulting.Call.Caller is OutgoingLeg consulted
                ? consulted.Destination with { Replaces = consulted.IsConnected ? consulted.Session!.ReplacesAtPeer : null }
                : new Refusal(481, "That is not a consultation");
        }

        var found = await destinations.FindAsync(target, call.Place);
        return found.Value is { } destination ? destination with { Replaces = replaces } : found;
    }
}
