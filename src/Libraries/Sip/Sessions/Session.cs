namespace Ng911.Sip;

/// <summary>
/// A call with one peer (RFC 3261 §13–15): what incoming and outgoing calls share once they have a dialog. It answers
/// re-INVITE, UPDATE, OPTIONS and BYE itself, and keeps the session timer. Used on the loop only.
/// </summary>
public abstract class Session
{
    private UnacknowledgedResponse? _unacknowledged;
    private bool _awaitsAnswer;
    private bool _isReinviting;
    private bool _isByePending;

    private protected Session(UserAgent agent, SipRequest invite, OfferAnswer media, string? contactUser)
    {
        (Agent, Invite, Media, ContactUser) = (agent, invite, media, contactUser);
        Timer = new SessionTimer(Loop, () => SendUpdate(withOffer: !PeerAllowsUpdate), HangUpUnlessAlive);
    }

    /// <summary>Raised once, however the session ends.</summary>
    public event Action<SessionEnd>? Ended;

    /// <summary>Sees each in-dialog request first. It returns true if it will answer the request itself.</summary>
    public Func<ServerTransaction, bool> Claim { get; set; } = _ => false;

    /// <summary>The INVITE that began the session.</summary>
    public SipRequest Invite { get; }

    public OfferAnswer Media { get; }

    public bool IsEstablished { get; private protected set; }

    public bool IsEnded { get; private set; }

    /// <summary>
    /// Asked before the session is dropped for a missing ACK or refresh. While it returns true (because media still flows, say)
    /// the session stays up: a signalling fault alone should not cut off a caller who can be heard.
    /// </summary>
    public Func<bool> IsAlive { get; set; } = () => false;

    /// <summary>A Reason value (RFC 3326) for our BYE, when a fault rather than a person ends the session.</summary>
    public string? FailureReason { get; set; }

    /// <summary>Whether the peer said that it takes UPDATE (RFC 3311).</summary>
    public bool PeerAllowsUpdate { get; private protected set; }

    /// <summary>The Replaces header (RFC 3891) that asks the peer to replace this established session with a new one.</summary>
    public string ReplacesAtPeer => $"{Dialog!.CallId};to-tag={Dialog.RemoteTag};from-tag={Dialog.LocalTag}";

    internal string? ContactUser { get; }

    internal Dialog? Dialog { get; private protected set; }

    internal abstract string LocalTag { get; }

    private protected UserAgent Agent { get; }

    private protected EventLoop Loop => Agent.Stack.Loop;

    private protected SessionTimer Timer { get; }

    /// <summary>Whether a reliable provisional response has answered the first offer, so that UPDATE may bring another.</summary>
    private protected virtual bool HasEarlyAnswer => false;

    /// <summary>Whether an early UPDATE has renegotiated the media, so that the SDP in the 2xx is out of date.</summary>
    private protected bool HasEarlyUpdate { get; private set; }

    /// <summary>Ends the session in the way that its state calls for: BYE, CANCEL or a refusal.</summary>
    public void HangUp() => HangUp(SessionEndCause.Local);

    /// <summary>Sends a request such as INFO or MESSAGE in the established dialog, and waits for its final response.</summary>
    public Task<SipResponse> SendAsync(string method, Action<SipRequest>? complete = null)
    {
        Loop.AssertOnLoop();
        var request = Dialog!.CreateRequest(method);
        complete?.Invoke(request);
        return Agent.RequestAsync(request, Dialog.Peer, ContactUser);
    }

    /// <summary>Sends a re-INVITE with a fresh offer, as soon as no other exchange is open.</summary>
    public void Reoffer() => SendUpdate(withOffer: true);

    internal void Receive(ServerTransaction transaction)
    {
        if (!Dialog!.Admit(transaction) || (!IsEnded && Claim(transaction)))
        {
            return;
        }

        switch (transaction.Request.Method)
        {
            case "BYE":
                transaction.Respond(200);
                _isByePending = false;
                StopAwaitingAck();
                AbandonSetUp();
                End(new SessionEnd(SessionEndCause.RemoteBye));
                break;
            case var _ when IsEnded:
                transaction.Respond(481);
                break;
            case "INVITE" or "UPDATE":
                Renegotiate(transaction);
                break;
            case "PRACK":
                ReceivePrack(transaction);
                break;
            default:
                Agent.RespondByDefault(transaction);
                break;
        }
    }

    internal void ReceiveAck(SipRequest ack)
    {
        if (_unacknowledged?.Response.CSeq.Number != ack.CSeq.Number)
        {
            return;
        }

        if (_awaitsAnswer && !IsEnded && SessionDescription.Of(ack) is { } answer)
        {
            Media.Accept(answer);
        }

        StopAwaitingAck();
    }

    /// <summary>Ends an INVITE that has no final response yet.</summary>
    private protected abstract void AbandonSetUp();

    private protected virtual void ReceivePrack(ServerTransaction prack) => prack.Respond(481);

    private protected void HangUp(SessionEndCause cause)
    {
        Loop.AssertOnLoop();
        if (IsEnded)
        {
            return;
        }

        if (!IsEstablished)
        {
            AbandonSetUp();
        }
        else if (_unacknowledged is null)
        {
            SendBye();
        }
        else
        {
            // RFC 3261 §15: a BYE must not overtake the 2xx.
            _isByePending = true;
        }

        End(new SessionEnd(cause));
    }

    private protected void End(SessionEnd end)
    {
        if (!_isByePending)
        {
            Agent.Forget(this);
        }

        if (!IsEnded)
        {
            IsEnded = true;
            Timer.Stop();
            Ended?.Invoke(end);
        }
    }

    /// <summary>
    /// Sends the 2xx to an INVITE. With no answer to give, it carries our offer, and the ACK will bring the answer.
    /// </summary>
    private protected void Accept(ServerTransaction invite, SessionDescription? answer, params IEnumerable<BodyPart> parts)
    {
        StopAwaitingAck();
        _awaitsAnswer = answer is null;
        var success = Success(invite, [(answer ?? Media.WideOffer()).ToBody(), .. parts]);
        _unacknowledged = new UnacknowledgedResponse(Loop, invite, success, () =>
        {
            StopAwaitingAck();
            HangUpUnlessAlive();
        });
    }

    /// <summary>RFC 3261 §13.2.2.4: each copy of a 2xx gets an ACK.</summary>
    private protected void Acknowledge(Dialog dialog, SipResponse success) =>
        Agent.Stack.Send(dialog.CreateRequest("ACK", success.CSeq.Number), _ => { }, dialog.Peer);

    private SipResponse Success(ServerTransaction transaction, IReadOnlyList<BodyPart> body)
    {
        var response = Agent.CreateDialogResponse(transaction, 200, ContactUser);
        Timer.Accept(transaction.Request, response);
        response.SetBody(body);
        return response;
    }

    // RFC 3261 §14.2, RFC 3311 §5.2.
    private void Renegotiate(ServerTransaction transaction)
    {
        var isInvite = transaction.Request.Method == "INVITE";
        var offer = SessionDescription.Of(transaction.Request);
        if ((isInvite || offer is not null) && (_isReinviting || _awaitsAnswer))
        {
            transaction.Respond(491);
            return;
        }

        if (!IsEstablished && (isInvite || (offer is not null && !HasEarlyAnswer)))
        {
            transaction.Respond(transaction.CreateResponse(500, "The first offer is still open").With("Retry-After", "1"));
            return;
        }

        var answer = offer is null ? null : Media.Answer(offer);
        if (offer is not null && answer is null)
        {
            transaction.Respond(UserAgent.NotAcceptable(transaction, offer, Media));
            return;
        }

        Dialog!.RefreshTarget(transaction);
        HasEarlyUpdate |= offer is not null && !IsEstablished;
        if (isInvite)
        {
            Accept(transaction, answer);
        }
        else
        {
            transaction.Respond(Success(transaction, answer is null ? [] : [answer.ToBody()]));
        }
    }

    private void SendBye() => _ = SendAsync("BYE", bye =>
    {
        if (FailureReason is { } reason)
        {
            bye.Headers.Add("Reason", reason);
        }
    });

    private void StopAwaitingAck()
    {
        _unacknowledged?.Stop();
        (_unacknowledged, _awaitsAnswer) = (null, false);
        if (_isByePending)
        {
            _isByePending = false;
            SendBye();
            Agent.Forget(this);
        }
    }

    // Any re-INVITE or UPDATE also refreshes the session (RFC 4028 §7.4).
    private void SendUpdate(bool withOffer)
    {
        Loop.AssertOnLoop();
        if (IsEnded)
        {
            return;
        }

        if (withOffer && (!IsEstablished || _isReinviting || _unacknowledged is not null))
        {
            Loop.After(Timers.T1, Reoffer);
            return;
        }

        var request = Dialog!.CreateRequest(withOffer ? "INVITE" : "UPDATE");
        Timer.Describe(request);
        _isReinviting |= withOffer;
        request.SetBody(withOffer ? [Media.Offer().ToBody()] : []);
        var isOpen = true;
        Agent.Send(request, Dialog.Peer, ContactUser, response =>
        {
            if (response.IsSuccess && isOpen)
            {
                Dialog.RefreshTarget(response);
            }

            if (response.IsSuccess && withOffer)
            {
                Acknowledge(Dialog, response);
            }

            if (response.IsFinal && isOpen && !IsEnded)
            {
                isOpen = false;
                _isReinviting &= !withOffer;
                Updated(response, withOffer);
            }
        });
    }

    private void Updated(SipResponse response, bool hadOffer)
    {
        if (response.IsSuccess)
        {
            Timer.Accepted(response);
            if (hadOffer && SessionDescription.Of(response) is { } answer)
            {
                Media.Accept(answer);
            }
        }
        else if (response.Status == 491)
        {
            // RFC 3261 §14.1: both sides offered at once, and the one that placed the call waits longer.
            var wait = TimeSpan.FromSeconds((this is OutgoingSession ? 2.1 : 0) + (1.9 * Random.Shared.NextDouble()));
            Loop.After(wait, () => SendUpdate(hadOffer));
        }
        else if (response.Status == 481)
        {
            HangUp(SessionEndCause.Lost);
        }
        else
        {
            PeerAllowsUpdate &= hadOffer || response.Status is not (405 or 501);
            Timer.Failed(response);
            if (response.IsLocal || response.Status == 408)
            {
                HangUpUnlessAlive();
            }
        }
    }

    private void HangUpUnlessAlive()
    {
        if (!IsEnded && !IsAlive())
        {
            HangUp(SessionEndCause.Lost);
        }
    }
}
