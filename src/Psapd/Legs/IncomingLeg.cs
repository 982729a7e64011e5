using System.Net;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Sip;
using Ng911.SipHosting;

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
    /// <param name="refuse">Sends the refusal, if more is to be done than that.</param>
    public static IncomingLeg? Take(
        ServerTransaction invite, Call call, LegRole role, string name, CallTaker? callTaker = null, Action<SipResponse>? refuse = null)
    {
        var leg = new IncomingLeg(call, role, name, callTaker);
        var address = call.Exchange.MediaAddressToward(leg.MediaPeerOf(invite));
        refuse ??= invite.Respond;
        if (!leg.TryOpenAudio(address))
        {
            refuse(invite.CreateResponse(503, "No media port is free"));
        }
        else if (call.Exchange.Agent.Take(invite, leg.MediaFor(invite, address), call.Id, refuse) is { } session)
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

    // A proxy may bring us over IPv4 a call whose media is on IPv6, or the other way round.
    private IPAddress MediaPeerOf(ServerTransaction invite)
    {
        var source = invite.Source.Address;
        var offered = SessionDescription.Of(invite.Request)?.Addresses
            .FirstOrDefault(address => Exchange.Options.MediaAddressFor(address) is not null);
        return offered is null || offered.AddressFamily == source.AddressFamily ? source : offered;
    }

    private OfferAnswer MediaFor(ServerTransaction invite, IPAddress address) => CallMedia.For(
        Participant,
        address,
        invite.Source.Address,
        SrtpAttempts.ToAnswer(Exchange.Options.Srtp, invite.Request, CallTaker is not null),
        CallMedia.Audio,
        CallMedia.Text,
        CallMedia.Video);
}
