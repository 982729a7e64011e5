using System.Security.Cryptography;

namespace Ng911.Sip;

/// <summary>A call that we were invited to (RFC 3261 §13.3).</summary>
public sealed class IncomingSession : Session
{
    // RFC 3261 §13.3.1.1: a proxy may cancel a call that shows no progress for three minutes.
    private static readonly TimeSpan RingingInterval = TimeSpan.FromMinutes(1);

    private readonly ServerTransaction _invite;
    private readonly SessionDescription? _answer;
    private UnacknowledgedResponse? _ringing;
    private Alarm? _nextRinging;
    private int _sequence = RandomNumberGenerator.GetInt32(1, int.MaxValue / 2);
    private bool _awaitsPrack;

    internal IncomingSession(
        UserAgent agent, ServerTransaction invite, OfferAnswer media, SessionDescription? answer, string? contactUser)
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

    /// <summary>Sends 180 now and each minute until the answer; reliably (RFC 3262) if the caller requires it.</summary>
    public void Ring()
    {
        Loop.AssertOnLoop();
        if (_nextRinging is { IsSet: true } || _invite.IsAnswered)
        {
            return;
        }

        _nextRinging = Loop.After(RingingInterval, Ring);
        var ringing = Agent.CreateDialogResponse(_invite, 180, ContactUser);
        if (!Invite.Headers.Lists("Require", "100rel"))
        {
            _invite.Respond(ringing);
        }
        else if (_answer is not null && !_awaitsPrack)
        {
            // Without an offer to answer, a reliable 180 would have to carry ours (RFC 3262 §5), so such a caller gets none.
            ringing.With("Require", "100rel").With("RSeq", Syntax.Digits(++_sequence));
            (_ringing, _awaitsPrack) = (new UnacknowledgedResponse(Loop, _invite, ringing, () => { }), true);
        }
    }

    /// <summary>Sends 200 with any further body parts, unless the call is already answered or over.</summary>
    public void Answer(params IEnumerable<BodyPart> parts)
    {
        Loop.AssertOnLoop();
        if (!_invite.IsAnswered)
        {
            StopRinging();
            IsEstablished = true;
            Accept(_invite, _answer, parts);
        }
    }

    /// <summary>Refuses a call that has not been answered.</summary>
    public void Refuse(int status)
    {
        Loop.AssertOnLoop();
        if (!_invite.IsAnswered)
        {
            Finish(status);
            End(new SessionEnd(SessionEndCause.Local));
        }
    }

    private protected override void AbandonSetUp() => Finish(487);

    private protected override void ReceivePrack(ServerTransaction prack)
    {
        var isForRinging = _ringing is not null && prack.Request.Headers["RAck"]?.Split(' ')[0] == Syntax.Digits(_sequence);
        prack.Respond(isForRinging ? 200 : 481);
        if (isForRinging)
        {
            _ringing!.Stop();
            _awaitsPrack = false;
        }
    }

    private void StopRinging()
    {
        _ringing?.Stop();
        _nextRinging?.Cancel();
    }

    private void Finish(int status)
    {
        StopRinging();
        _invite.Respond(status);
    }
}
