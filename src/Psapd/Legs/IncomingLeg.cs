using System.Net;
using Ng911.Psapd.Interactions;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd.Legs;

/// <summary>A party who called us.</summary>
internal sealed class IncomingLeg(VoiceCall call, Party party, SipLegServices services) : SipLeg(call, party, services)
{
    private IncomingSession Incoming => (IncomingSession)Session!;

    /// <summary>Agrees on media. False, with the INVITE given to <paramref name="refuse"/>, if none can be had.</summary>
    public bool TryTake(ServerTransaction invite, Action<SipResponse> refuse)
    {
        var address = Options.MediaAddressToward(MediaPeerOf(invite));
        if (!TryOpenAudio(address))
        {
            refuse(invite.CreateResponse(503, "No media port is free"));
        }
        else if (Agent.Take(invite, MediaFor(invite, address), Call.Interaction.Id, refuse) is { } session)
        {
            Attach(session);
            return true;
        }

        Participant.Dispose();
        return false;
    }

    /// <summary>Puts the party into the call, once its INVITE is taken.</summary>
    public void Join()
    {
        Party.Media = Media;
        Call.Legs.Add(this);
        Call.Send(new Join(Party));
    }

    public void Ring() => Incoming.Ring();

    public void Answer(params IEnumerable<BodyPart> parts)
    {
        if (Party is { IsConnected: false, HasLeft: false })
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
            .FirstOrDefault(address => Options.MediaAddressFor(address) is not null);
        return offered is null || offered.AddressFamily == source.AddressFamily ? source : offered;
    }

    private OfferAnswer MediaFor(ServerTransaction invite, IPAddress address) => CallMedia.For(
        Participant,
        address,
        invite.Source.Address,
        SrtpAttempts.ToAnswer(Options.Srtp, invite.Request, isCallTaker: Party.Account is not null),
        CallMedia.Audio,
        CallMedia.Text,
        CallMedia.Video);
}
