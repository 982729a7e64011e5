using System.Security.Cryptography;

namespace Ng911.Sip;

/// <summary>A call that we were invited to (RFC 3261 §13.3).</summary>
public sealed class IncomingSession : Session
{
    private readonly ServerTransaction _invite;
    private readonly SessionDescription? _answer;
    private UnacknowledgedResponse? _ringing;
    private bool _hasRung;

    internal IncomingSession(UserAgent agent, ServerTransaction invite, OfferAnswer media, SessionDescription? answer, string? contactUser)
        : base(agent, invite.Request, media, contactUser)
    {
        (_invite, _answer, Dialog) = (invite, answer, Dialog.AsServer(invite));
        PeerAllowsUpdate = Invite.Headers.Lists("Allow", "UPDATE");
        invite.Cancelled += () =>
        {
            Finish(487);
            End(new SessionEnd(SessionEndCause.Cancelled));
        };
    }

    internal override string LocalTag => _invite.Tag;

    /// <summary>Sends 180, once; reliably (RFC 3262) if the caller requires it.</summary>
    public void Ring()
    {
        if (_hasRung || _invite.IsAnswered)
        {
            return;
        }

        _hasRung = true;
        var ringing = Agent.CreateDialogResponse(_invite, 180, ContactUser);
        if (!Invite.Headers.Lists("Require", "100rel"))
        {
            _invite.Respond(ringing);
        }
        else if (_answer is not null)
        {
            // Without an offer to answer, a reliable 180 would have to carry ours (RFC 3262 §5), so such a caller gets none.
            ringing.With("Require", "100rel").With("RSeq", Syntax.Digits(RandomNumberGenerator.GetInt32(1, int.MaxValue)));
            _ringing = new UnacknowledgedResponse(Loop, _invite, ringing, () => { });
        }
    }

    /// <summary>Sends 200 with any further body parts, unless the call is already answered or over.</summary>
    public void Answer(params IEnumerable<BodyPart> parts)
    {
        if (!_invite.IsAnswered)
        {
            _ringing?.Stop();
            IsEstablished = true;
            Accept(_invite, _answer, parts);
        }
    }

    /// <summary>Refuses a call that has not been answered.</summary>
    public void Refuse(int status)
    {
        if (!_invite.IsAnswered)
        {
            Finish(status);
            End(new SessionEnd(SessionEndCause.Local));
        }
    }

    private protected override void AbandonSetUp() => Finish(487);

    private protected override void ReceivePrack(ServerTransaction prack)
    {
        var isForRinging = _ringing is not null && prack.Request.Headers["RAck"]?.Split(' ')[0] == _ringing.Response.Headers["RSeq"];
        prack.Respond(isForRinging ? 200 : 481);
        if (isForRinging)
        {
            _ringing!.Stop();
        }
    }

    private void Finish(int status)
    {
        _ringing?.Stop();
        _invite.Respond(status);
    }
}
