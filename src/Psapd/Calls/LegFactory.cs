using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>Makes the leg for each kind of party.</summary>
internal sealed class LegFactory(
    EventLoop loop, UserAgent agent, PsapOptions options, InCallRequests requests, Invitations invitations, Roster roster)
{
    private readonly SipLegServices _services = new(loop, agent, options, requests.Handle);

    /// <summary>For a party whom we have invited: their browser's headset if it is on, and otherwise SIP.</summary>
    public Leg ToRing(VoiceCall call, Party party)
    {
        var callTaker = party.Account is null ? null : roster.Find(party.Account);
        return Listened(callTaker?.Browser is null
            ? new OutgoingLeg(call, party, callTaker, _services, invitations, roster)
            : new HeadsetLeg(call, party, callTaker, loop, options));
    }

    /// <summary>For an INVITE. Null, with the INVITE refused, if no media can be agreed.</summary>
    /// <param name="refuse">Sends the refusal, if more is to be done than that.</param>
    public IncomingLeg? Take(
        ServerTransaction invite,
        VoiceCall call,
        LegRole role,
        string name,
        string? account = null,
        bool isOutsider = false,
        Action<SipResponse>? refuse = null)
    {
        var party = new Party
        {
            Id = Tokens.New()[..8],
            Name = name,
            Role = role,
            Account = account,
            Address = invite.Request.From.Uri,
            IsOutsider = isOutsider,
        };
        var leg = new IncomingLeg(call, party, _services);
        return leg.TryTake(invite, refuse ?? invite.Respond) ? (IncomingLeg)Listened(leg) : null;
    }

    // These are raised on the mixer's thread.
    private Leg Listened(Leg leg)
    {
        leg.Participant.TextTyped += text => loop.Queue(() => leg.Call.Send(new ReportTyping(leg.Party.Name, text)));
        if (leg.Party.Role == LegRole.Caller)
        {
            leg.Participant.DigitPressed += key => loop.Queue(() => leg.Call.Send(new ReportKey(key)));
        }

        return leg;
    }
}
