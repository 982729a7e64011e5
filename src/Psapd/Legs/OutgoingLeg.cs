using Ng911.Psapd.Calls;
using Ng911.Psapd.Transfers;
using Ng911.Shared;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>A party whom we ring.</summary>
internal sealed class OutgoingLeg(Call call, LegRole role, Destination destination) : SipLeg(call, role, destination.Name, destination.CallTaker)
{
    private static readonly TimeSpan SilenceLimit = TimeSpan.FromSeconds(2);

    // People outside the PSAP are not sitting by the phone.
    private static readonly TimeSpan OutsideRingLimit = TimeSpan.FromSeconds(60);

    private int _phone;
    private bool _isPlain;
    private bool _isHeard;

    public Destination Destination => destination;

    public override AbsoluteUri Address => destination.Uri;

    private Binding? Phone => CallTaker?.Phones.ElementAtOrDefault(_phone);

    public void Start()
    {
        var limit = CallTaker is null ? OutsideRingLimit : Exchange.Options.RingTimeout;
        Exchange.Loop.After(limit, () => GiveUp(480, "No answer"));
        if (Participant.Open(Ng911.Media.MediaKind.Audio) is null)
        {
            Exchange.Loop.Run(() => GiveUp(503, "No media port is free"));
            return;
        }

        Invite(isPlain: Phone is { } phone && CallTaker!.PlainPhones.Contains(phone.Contact));
        if (CallTaker is not null)
        {
            Exchange.Loop.After(SilenceLimit, CheckSilence);
        }
    }

    protected override void Ended(SessionEnd end)
    {
        // Phones that cannot read multipart do not all say 415.
        if (End is null && !_isPlain && end.Response is { IsLocal: false, Status: 400 or 406 or 413 or 415 or 488 or 493 or 500 or 501 or 513 or 606 }
            && Session!.Invite.Parts().Count > 1)
        {
            Invite(isPlain: true);
        }
        else if (End is null && end.Response is { IsLocal: true } && _phone + 1 < CallTaker?.Phones.Count)
        {
            _phone++;
            Invite(isPlain: false);
        }
        else
        {
            base.Ended(end);
        }
    }

    private void Invite(bool isPlain)
    {
        var phone = Phone;
        var peer = phone?.Source.Address ?? ((destination.Via ?? destination.Uri) as SipUri)?.Address;
        var (invite, parts) = Exchange.Invitations.For(Call, Role, destination, phone?.Contact, isPlain);
        var media = CallMedia.For(Participant, Exchange.MediaAddressToward(peer), peer, Call.MediaOnOffer);
        var session = Exchange.Agent.Call(invite, media, parts, phone?.Peer, Call.Id);
        _isPlain = isPlain;
        Attach(session);
        session.Progressed += response =>
        {
            _isHeard = true;
            Report(response.Status, response.Reason);
        };
        session.Answered += _ =>
        {
            if (isPlain && phone is not null)
            {
                CallTaker!.PlainPhones.Add(phone.Contact);
            }

            Connect();
        };
    }

    // An unplugged phone on UDP says nothing at all. It is given its full time only while nobody else could take the call.
    private void CheckSilence()
    {
        if (_isHeard || Progress.Status >= 200)
        {
            return;
        }

        if (destination.IsFromQueue && Exchange.Roster.Available.Any())
        {
            GiveUp(408, "The phone is unreachable");
        }
        else
        {
            Exchange.Loop.After(SilenceLimit / 4, CheckSilence);
        }
    }

    private void GiveUp(int status, string reason)
    {
        if (Progress.Status < 200)
        {
            Drop(new SessionEnd(SessionEndCause.Refused), status, reason);
        }
    }
}
