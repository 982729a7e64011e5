using System.Net;
using Ng911.Location;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Transfers;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd.Legs;

/// <summary>A party whom we ring. An INVITE that their phone cannot take is sent again with less in it.</summary>
internal sealed class OutgoingLeg(Call call, LegRole role, Destination destination)
    : SipLeg(call, role, destination.Name, destination.CallTaker)
{
    private static readonly TimeSpan SilenceLimit = TimeSpan.FromSeconds(2);

    // People outside the PSAP are not sitting by the phone, and their network is further away.
    private static readonly TimeSpan OutsideRingLimit = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan OutsideSilenceLimit = TimeSpan.FromSeconds(6);

    private readonly SrtpPolicy[] _srtpAttempts =
        SrtpAttempts.ToRing(call.Exchange.Options.Srtp, destination.CallTaker is not null);

    private int _srtpAttempt;
    private Queue<Binding> _otherPhones = [];
    private Binding? _phone;
    private Offering _offering;
    private bool _isHeard;
    private bool _refusesPidf;

    private enum Offering
    {
        Everything,
        PlainSdp,
        AudioAlone,
    }

    public Destination Destination => destination;

    public override AbsoluteUri Address => destination.Uri;

    /// <summary>
    /// Whether this is the queue's offer to a phone that has given no sign of life, as an unplugged one on UDP does.
    /// </summary>
    public bool IsOfferUnheard => destination.IsFromQueue && !_isHeard && Progress.Status < 200 && CallTaker!.IsUnresponsive;

    public override void Start()
    {
        Exchange.Loop.After(CallTaker is null ? OutsideRingLimit : Exchange.Options.RingTimeout, () => GiveUp(480, "No answer"));
        _otherPhones = new(CallTaker?.Phones ?? []);
        if (!TryOpenAudio(Exchange.MediaAddressToward(PeerAt(_otherPhones.FirstOrDefault()))))
        {
            Exchange.Loop.Run(() => GiveUp(503, "No media port is free"));
        }
        else
        {
            RingNextPhone();
        }
    }

    /// <summary>Withdraws the INVITE that is ringing, and sends one that asks the phone to answer by itself.</summary>
    public void RingAgainToAnswer()
    {
        if (!destination.AnswersItself)
        {
            destination = destination with { AnswersItself = true };
            Invite(_offering);
        }
    }

    /// <summary>Stops ringing, if the party has not answered.</summary>
    public void GiveUp(int status, string reason)
    {
        if (Progress.Status < 200)
        {
            Drop(new SessionEnd(SessionEndCause.Refused), status, reason);
        }
    }

    protected override void Ended(SessionEnd end)
    {
        // Phones that cannot read an INVITE do not all say 415, and one too large for a datagram never leaves.
        var isUnreadable = end.Response is { IsLocal: true, Status: 503 }
            or { Status: 400 or 406 or 413 or 415 or 488 or 493 or 500 or 501 or 513 or 606 };
        var parts = Session!.Invite.Parts();
        if (End is null && isUnreadable && parts.Count > 1)
        {
            _refusesPidf = end.Response is { IsLocal: false } && parts.Skip(1).All(part => part.MediaType == PidfLo.MediaType);
            Invite(Offering.PlainSdp);
        }
        else if (End is null && isUnreadable && _offering != Offering.AudioAlone
            && Call.MediaOnOffer.Count(kind => kind.IsOffered) > 1)
        {
            _refusesPidf = false;
            Invite(Offering.AudioAlone);
        }
        else if (End is null && end.Response is { Status: 488 or 606 } && _srtpAttempt + 1 < _srtpAttempts.Length)
        {
            _srtpAttempt++;
            InviteAfresh();
        }
        else if (End is null && end.Response is { IsLocal: true } && _otherPhones.Count > 0)
        {
            RingNextPhone();
        }
        else
        {
            base.Ended(end);
        }
    }

    private void RingNextPhone()
    {
        var phone = _phone = _otherPhones.TryDequeue(out var next) ? next : null;
        _srtpAttempt = 0;
        InviteAfresh();
        Exchange.Loop.After(CallTaker is null ? OutsideSilenceLimit : SilenceLimit, () => CheckSilence(phone));
    }

    private void CheckSilence(Binding? phone)
    {
        if (_isHeard || Progress.Status >= 200 || _phone != phone)
        {
            return;
        }

        if (_otherPhones.Count > 0)
        {
            RingNextPhone();
        }
        else if (destination.IsFromQueue)
        {
            // It is given its full time while nobody else could take the call; the distributor withdraws
            // the offer when someone can.
            Exchange.Roster.NoteResponse(CallTaker!, isHeard: false);
        }
        else if (Serves && !Call.IsAttended)
        {
            GiveUp(408, "Nothing answers at that address");
        }
        else
        {
            Exchange.Loop.After(SilenceLimit, () => CheckSilence(phone));
        }
    }

    private void InviteAfresh()
    {
        _refusesPidf = false;
        Invite(_phone is not null && CallTaker!.PlainPhones.Contains(_phone.Contact) ? Offering.PlainSdp : Offering.Everything);
    }

    private void Invite(Offering offering)
    {
        Detach()?.HangUp();
        _offering = offering;
        var peer = PeerAt(_phone);
        var (invite, parts) =
            Exchange.Invitations.For(Call, Role, destination, _phone?.Contact, isPlain: offering != Offering.Everything);
        var can = offering == Offering.AudioAlone ? [Call.MediaOnOffer[0]] : Call.MediaOnOffer;
        var address = Exchange.MediaAddressToward(peer);
        TryOpenAudio(address);
        var media = CallMedia.For(Participant, address, peer, _srtpAttempts[_srtpAttempt], can);
        var session = Exchange.Agent.Call(invite, media, parts, _phone?.Peer, Call.Id);
        Attach(session);
        session.Progressed += response =>
        {
            Heard();
            Report(response.Status, response.Reason);
        };
        session.Answered += _ =>
        {
            if (_refusesPidf && _phone is not null)
            {
                CallTaker!.PlainPhones.Add(_phone.Contact);
            }

            IsAudioOnly = offering == Offering.AudioAlone;
            Heard();
            Connect();
        };
    }

    private IPAddress? PeerAt(Binding? phone) => phone?.Source.Address ?? ((destination.Via ?? destination.Uri) as SipUri)?.Address;

    private void Heard()
    {
        _isHeard = true;
        if (CallTaker is not null)
        {
            Exchange.Roster.NoteResponse(CallTaker, isHeard: true);
        }
    }
}
