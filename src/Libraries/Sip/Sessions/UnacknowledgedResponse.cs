namespace Ng911.Sip;

/// <summary>
/// A response that we repeat until it is acknowledged: a 2xx by ACK (RFC 3261 §13.3.1.4), a 1xx by PRACK (RFC 3262 §3).
/// </summary>
internal sealed class UnacknowledgedResponse
{
    private readonly Retransmission _retransmission;
    private readonly Alarm _timeout;

    public UnacknowledgedResponse(EventLoop loop, ServerTransaction invite, SipResponse response, Action timedOut)
    {
        Response = response;
        invite.Respond(response);
        _retransmission = new Retransmission(loop, response.IsFinal ? Timers.T2 : Timers.Timeout, () => invite.Respond(response));
        _timeout = loop.After(Timers.Timeout, () =>
        {
            _retransmission.Stop();
            timedOut();
        });
    }

    public SipResponse Response { get; }

    public void Stop()
    {
        _retransmission.Stop();
        _timeout.Cancel();
    }
}
