namespace Ng911.Sip;

/// <summary>A call that we placed (RFC 3261 §13.2). The INVITE always carries an offer.</summary>
public sealed class OutgoingSession : Session
{
    private readonly OutgoingRequest _sending;
    private readonly SipEndPoint? _peer;
    private readonly Dictionary<string, Fork> _forks = [];

    internal OutgoingSession(UserAgent agent, SipRequest invite, OfferAnswer media, SipEndPoint? peer, string? contactUser)
        : base(agent, invite, media, contactUser)
    {
        _peer = peer;
        _sending = agent.Send(invite, peer, contactUser, Receive);
    }

    /// <summary>Raised for each provisional response, 100 included.</summary>
    public event Action<SipResponse>? Progressed;

    /// <summary>Raised when the peer has answered and media is agreed.</summary>
    public event Action<SipResponse>? Answered;

    internal override string LocalTag => Invite.From.Tag!;

    private protected override bool HasEarlyAnswer =>
        _forks.Count == 1 && _forks.Values.Single() is { Answer: not null, Acknowledged.Count: > 0 };

    private protected override void AbandonSetUp() => _sending.Cancel();

    private void Receive(SipResponse response)
    {
        if (response.IsSuccess)
        {
            ReceiveSuccess(response);
        }
        else if (response.IsFinal)
        {
            End(new SessionEnd(SessionEndCause.Refused, response));
        }
        else if (!IsEnded)
        {
            ReceiveProvisional(response);
        }
    }

    private void ReceiveProvisional(SipResponse response)
    {
        if (response.Status > 100 && response.To.Tag is not null)
        {
            var fork = ForkOf(response);
            Dialog = fork.Dialog;
            fork.Answer ??= SessionDescription.Of(response);

            // RFC 3262 §4: a repeated reliable response gets no second PRACK.
            if (response.Headers.Lists("Require", "100rel") && response.Headers["RSeq"] is { } number
                && fork.Acknowledged.Add(number))
            {
                _ = SendAsync("PRACK", prack => prack.Headers.Add("RAck", $"{number} {response.CSeq}"));
            }
        }

        Progressed?.Invoke(response);
    }

    private void ReceiveSuccess(SipResponse response)
    {
        var fork = ForkOf(response);
        if (fork.IsConfirmed)
        {
            Acknowledge(fork.Dialog, response);
            return;
        }

        // RFC 3261 §13.2.2.4: the 2xx sets the route set anew.
        var sequence = fork.Dialog.LocalSequence;
        (fork.Dialog, fork.IsConfirmed) = (Dialog.AsClient(Invite, response, _peer), true);
        fork.Dialog.LocalSequence = sequence;
        Acknowledge(fork.Dialog, response);
        if (IsEnded || IsEstablished)
        {
            // The 2xx crossed our CANCEL, or a second phone has answered too.
            _ = Agent.RequestAsync(fork.Dialog.CreateRequest("BYE"), fork.Dialog.Peer);
            return;
        }

        (Dialog, IsEstablished, PeerAllowsUpdate) = (fork.Dialog, true, response.Headers.Lists("Allow", "UPDATE"));
        if ((HasEarlyUpdate && _forks.Count == 1)
            || ((SessionDescription.Of(response) ?? fork.Answer) is { } answer && Media.Accept(answer)))
        {
            Timer.Accepted(response);
            Answered?.Invoke(response);
        }
        else
        {
            HangUp(SessionEndCause.Lost);
        }
    }

    private Fork ForkOf(SipResponse response)
    {
        var tag = response.To.Tag ?? "";
        return _forks.GetValueOrDefault(tag) ?? (_forks[tag] = new Fork(Dialog.AsClient(Invite, response, _peer)));
    }

    /// <summary>One of the phones that a proxy may have rung for us.</summary>
    private sealed class Fork(Dialog dialog)
    {
        public Dialog Dialog { get; set; } = dialog;

        public bool IsConfirmed { get; set; }

        public SessionDescription? Answer { get; set; }

        public HashSet<string> Acknowledged { get; } = [];
    }
}
