using System.Net;
using Ng911.Location;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Transfers;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd.Legs;

/// <summary>A party whom we ring. An INVITE that their phone cannot take is sent again with less in it.</summary>
/// <param name="callTaker">Null for someone outside the PSAP.</param>
internal sealed class OutgoingLeg(
    VoiceCall call, Party party, CallTaker? callTaker, SipLegServices services, Invitations invitations, Roster roster)
    : SipLeg(call, party, services)
{
    private static readonly TimeSpan SilenceLimit = TimeSpan.FromSeconds(2);

    // People outside the PSAP are not sitting by the phone, and their network is further away.
    private static readonly TimeSpan OutsideRingLimit = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan OutsideSilenceLimit = TimeSpan.FromSeconds(6);

    private readonly SrtpPolicy[] _srtpAttempts = SrtpAttempts.ToRing(services.Options.Srtp, callTaker is not null);
    private int _srtpAttempt;
    private Queue<Binding> _otherPhones = [];
    private Binding? _phone;
    private Offering _offering;
    private bool _refusesPidf;

    private enum Offering
    {
        Everything,
        PlainSdp,
        AudioAlone,
    }

    /// <summary>The party's own, except that it answers itself once they have pressed Answer in the console.</summary>
    public Destination Destination { get; private set; } = party.Destination!;

    public override void Start()
    {
        Loop.After(callTaker is null ? OutsideRingLimit : Options.RingTimeout, () => GiveUp(480, "No answer"));
        _otherPhones = new(callTaker?.Phones ?? []);
        if (!TryOpenAudio(Options.MediaAddressToward(PeerAt(_otherPhones.FirstOrDefault()))))
        {
            Loop.Run(() => GiveUp(503, "No media port is free"));
        }
        else
        {
            RingNextPhone();
        }
    }

    /// <summary>Withdraws the INVITE that is ringing, and sends one that asks the phone to answer by itself.</summary>
    public override void PickUp()
    {
        if (!Destination.AnswersItself)
        {
            Destination = Destination with { AnswersItself = true };
            Invite(_offering);
        }
    }

    protected override void SessionEnded(SessionEnd end)
    {
        // Phones that cannot read an INVITE do not all say 415, and one too large for a datagram never leaves.
        var isUnreadable = end.Response is { IsLocal: true, Status: 503 }
            or { Status: 400 or 406 or 413 or 415 or 488 or 493 or 500 or 501 or 513 or 606 };
        var parts = Session!.Invite.Parts();
        if (isUnreadable && parts.Count > 1)
        {
            _refusesPidf = end.Response is { IsLocal: false } && parts.Skip(1).All(part => part.MediaType == PidfLo.MediaType);
            Invite(Offering.PlainSdp);
        }
        else if (isUnreadable && _offering != Offering.AudioAlone
            && Call.MediaOnOffer.Count(kind => kind.IsOffered) > 1)
        {
            _refusesPidf = false;
            Invite(Offering.AudioAlone);
        }
        else if (end.Response is { Status: 488 or 606 } && _srtpAttempt + 1 < _srtpAttempts.Length)
        {
            _srtpAttempt++;
            InviteAfresh();
        }
        else if (end.Response is { IsLocal: true } && _otherPhones.Count > 0)
        {
            RingNextPhone();
        }
        else
        {
            base.SessionEnded(end);
        }
    }

    private void RingNextPhone()
    {
        var phone = _phone = _otherPhones.TryDequeue(out var next) ? next : null;
        _srtpAttempt = 0;
        InviteAfresh();
        Loop.After(callTaker is null ? OutsideSilenceLimit : SilenceLimit, () => CheckSilence(phone));
    }

    private void CheckSilence(Binding? phone)
    {
        if (Party.HasResponded || Party.HasLeft || _phone != phone)
        {
            return;
        }

        if (_otherPhones.Count > 0)
        {
            RingNextPhone();
        }
        else if (Destination.IsFromQueue)
        {
            // It is given its full time while nobody else could take the call; the distributor withdraws
            // the offer when someone can.
            roster.NoteResponse(callTaker!, isHeard: false);
        }
        else if (Party.Serves && !Call.Interaction.IsAttended)
        {
            GiveUp(408, "Nothing answers at that address");
        }
        else
        {
            Loop.After(SilenceLimit, () => CheckSilence(phone));
        }
    }

    private void InviteAfresh()
    {
        _refusesPidf = false;
        Invite(_phone is not null && callTaker!.PlainPhones.Contains(_phone.Contact) ? Offering.PlainSdp : Offering.Everything);
    }

    private void Invite(Offering offering)
    {
        Detach()?.HangUp();
        _offering = offering;
        var peer = PeerAt(_phone);
        var (invite, parts) = invitations.For(
            Call.Interaction, Call.Origin, Party.Role, Destination, _phone?.Contact, isPlain: offering != Offering.Everything);
        var can = offering == Offering.AudioAlone ? [Call.MediaOnOffer[0]] : Call.MediaOnOffer;
        var address = Options.MediaAddressToward(peer);
        TryOpenAudio(address);
        var media = CallMedia.For(Participant, address, peer, _srtpAttempts[_srtpAttempt], can);
        var session = Agent.Call(invite, media, parts, _phone?.Peer, Call.Interaction.Id);
        Attach(session);
        session.Progressed += response =>
        {
            NoteResponse();
            ReportProgress(response.Status, response.Reason);
        };
        session.Answered += _ =>
        {
            if (_refusesPidf && _phone is not null)
            {
                callTaker!.PlainPhones.Add(_phone.Contact);
            }

            IsAudioOnly = offering == Offering.AudioAlone;
            NoteResponse();
            Connect();
        };
    }

    private IPAddress? PeerAt(Binding? phone) =>
        phone?.Source.Address ?? ((Destination.Via ?? Destination.Uri) as SipUri)?.Address;

    private void NoteResponse()
    {
        if (callTaker is not null)
        {
            roster.NoteResponse(callTaker, isHeard: true);
        }
    }
}
