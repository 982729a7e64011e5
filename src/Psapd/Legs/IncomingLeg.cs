using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Shared;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>A party who called us.</summary>
internal sealed class IncomingLeg : SipLeg
{
    private IncomingLeg(Call call, LegRole role, string name, CallTaker? callTaker)
        : base(call, role, name, callTaker)
    {
    }

    public override AbsoluteUri Address => Incoming.Invite.From.Uri;

    private IncomingSession Incoming => (IncomingSession)Session!;

    /// <summary>Null, with the INVITE refused, if no media can be agreed.</summary>
    public static IncomingLeg? Take(ServerTransaction invite, Call call, LegRole role, string name, CallTaker? callTaker = null)
    {
        var leg = new IncomingLeg(call, role, name, callTaker);
        if (leg.Participant.Open(Ng911.Media.MediaKind.Audio) is null)
        {
            // Not 488: with 5xx, the ESRP tries another PSAP.
            invite.Respond(503, "No media port is free");
        }
        else if (call.Exchange.Agent.Take(invite, leg.MediaFor(invite), call.Id) is { } session)
        {
            leg.Attach(session);
            return leg;
        }

        leg.Participant.Dispose();
        return null;
    }

    public void Ring() => Incoming.Ring();

    public void Answer(params IEnumerable<BodyPart> parts)
    {
        if (!IsConnected && End is null)
        {
            Incoming.Answer(parts);
            Connect();
        }
    }

    private OfferAnswer MediaFor(ServerTransaction invite) => CallMedia.For(
        Participant,
        Exchange.MediaAddressToward(invite.Source.Address),
        invite.Source.Address,
        SrtpAttempts.ToAnswer(Exchange.Options.Srtp, invite.Request, CallTaker is not null),
        CallMedia.Audio,
        CallMedia.Text,
        CallMedia.Video);
}
