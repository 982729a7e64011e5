namespace Ng911.Sip;

/// <summary>One request on one flow (RFC 3261 §17.1): what the two client machines share.</summary>
internal abstract class ClientTransaction(SipStack stack, SipRequest request, Flow flow, Action<SipResponse> user)
{
    private Retransmission? _retransmission;
    private Alarm? _timeout;
    private bool _isTerminated;

    public SipRequest Request { get; } = request;

    public Flow Flow { get; } = flow;

    /// <summary>RFC 3261 §17.1.3.</summary>
    public (string Branch, string Method) Key { get; } = (request.TopVia!.Branch, request.Method);

    public bool IsAnswered { get; private set; }

    protected SipStack Stack { get; } = stack;

    protected Action<SipResponse> User { get; } = user;

    /// <summary>The longest gap between retransmissions.</summary>
    protected abstract TimeSpan LongestInterval { get; }

    /// <summary>Enters Calling or Trying: timers A and B, or E and F.</summary>
    public void Start(byte[] bytes)
    {
        Flow.Closed += Fail;
        _retransmission = Flow.IsReliable ? null : new Retransmission(Stack.Loop, LongestInterval, () => Flow.Send(bytes));
        TimeOutAfter(Timers.Timeout);
        if (Flow.Send(bytes) is { } cause)
        {
            Stack.Loop.Run(() => Fail(cause));
        }
    }

    public abstract void Receive(SipResponse response);

    /// <summary>RFC 3261 §8.1.3.1: to the user, a transport failure is a 503 and silence is a 408.</summary>
    public void Fail(string cause) => Abandon(503, $"{Flow.Remote}: {cause}");

    public void StopRetransmitting()
    {
        _retransmission?.Stop();
        _retransmission = null;
    }

    protected void TimeOutAfter(TimeSpan limit)
    {
        _timeout?.Cancel();
        _timeout = Stack.Loop.After(limit, () => Abandon(408, $"{Flow.Remote} did not answer"));
    }

    protected void SlowDown() => _retransmission?.SlowDown();

    /// <summary>The peer has the request. From now on it can answer over a new connection if this one closes.</summary>
    protected void StopWaiting()
    {
        Flow.Closed -= Fail;
        StopRetransmitting();
        _timeout?.Cancel();
    }

    /// <summary>After the final response, keeps the transaction for a while to absorb retransmissions.</summary>
    protected void TerminateAfter(TimeSpan wait)
    {
        IsAnswered = true;
        _timeout = Stack.Loop.After(wait, Terminate);
    }

    protected void Terminate()
    {
        _isTerminated = true;
        StopWaiting();
        Stack.Forget(this);
    }

    private void Abandon(int status, string reason)
    {
        if (!_isTerminated)
        {
            Terminate();
            var response = Request.CreateResponse(status, reason);
            response.IsLocal = true;
            User(response);
        }
    }
}
