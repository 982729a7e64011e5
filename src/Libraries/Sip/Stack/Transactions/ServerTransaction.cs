namespace Ng911.Sip;

/// <summary>A request that came in, and the way to answer it (RFC 3261 §17.2). Used on the loop only.</summary>
public abstract class ServerTransaction
{
    private readonly ResponsePath _path;
    private byte[]? _lastResponse;
    private string? _tag;

    private protected ServerTransaction(SipStack stack, SipRequest request, Flow flow)
    {
        (Stack, Request, Source, Local, Key) = (stack, request, flow.Remote, flow.Local, TransactionKey.Of(request));
        _path = new ResponsePath(stack.Network, flow, request.TopVia);
        (ReceivedAt, CertifiedNames) = (stack.Loop.Elapsed, flow.CertifiedNames);
    }

    /// <summary>Raised when a CANCEL comes before the final response. With no listener, the stack answers 487.</summary>
    public event Action? Cancelled;

    public SipRequest Request { get; }

    /// <summary>The address that the request came from, whatever its headers claim.</summary>
    public SipEndPoint Source { get; }

    /// <summary>The DNS names in the verified certificate of the TLS connection that it came by; otherwise none.</summary>
    public IReadOnlyList<string> CertifiedNames { get; }

    /// <summary>
    /// Where its sender listens: the source address, with the Via's port if the request came over a connection.
    /// </summary>
    public SipEndPoint ReturnAddress =>
        IsReliable
            ? Source with { EndPoint = new(Source.Address, Request.TopVia!.Port ?? SipEndPoint.DefaultPortOf(Source.Transport)) }
            : Source;

    /// <summary>
    /// Whether the sender is behind NAT, so that the address that it gives for later requests cannot be reached.
    /// </summary>
    public bool IsFromBehindNat => Nat.IsBehindNat(Request, Source.Address);

    /// <summary>The address that it came to.</summary>
    public SipEndPoint Local { get; }

    /// <summary>On the clock of <see cref="EventLoop.Elapsed"/>.</summary>
    public TimeSpan ReceivedAt { get; }

    /// <summary>Whether a final response has been sent.</summary>
    public bool IsAnswered { get; private set; }

    /// <summary>The To tag of this transaction's own responses.</summary>
    internal string Tag => _tag ??= Request.To.Tag ?? Tokens.New();

    internal bool HasResponded => _lastResponse is not null;

    internal ResponsePath Path => _path;

    internal TransactionKey Key { get; }

    internal SipStack Stack { get; }

    private protected bool IsReliable => Source.Transport != SipTransport.Udp;

    public SipResponse CreateResponse(int status, string? reason = null)
    {
        var response = Request.CreateResponse(status, reason, status > 100 ? Tag : null);
        return Request.Method == "OPTIONS"
            ? response.With(Reachability.UptimeHeader, Syntax.Digits((int)Stack.Loop.Elapsed.TotalSeconds))
            : response;
    }

    public void Respond(int status, string? reason = null) => Respond(CreateResponse(status, reason));

    /// <summary>Sends a response, unless the transaction's state no longer allows it.</summary>
    public abstract void Respond(SipResponse response);

    /// <summary>Handles a retransmission of the request, or the ACK of an INVITE.</summary>
    internal abstract void Receive(SipRequest request);

    /// <summary>
    /// Sends 503 without keeping any state. The sender retransmits its request until it gets a response, so no timers are needed
    /// (RFC 3261 §8.2.7).
    /// </summary>
    internal void RejectStatelessly(string reason, string tag)
    {
        // RFC 3261 §21.5.4: the sender treats us as out of service for the Retry-After time, so it is short.
        _tag = tag;
        Send(CreateResponse(503, reason).With("Retry-After", "1"));
    }

    internal void Cancel()
    {
        if (IsAnswered)
        {
            return;
        }

        if (Cancelled is null)
        {
            Respond(487);
        }
        else
        {
            Cancelled();
        }
    }

    private protected void Send(SipResponse response)
    {
        if (response.IsFinal)
        {
            (IsAnswered, Cancelled) = (true, null);
        }

        _lastResponse = response.ToBytes();
        SendAgain();
    }

    /// <summary>Ends the transaction, keeping only what the stack needs to handle retransmissions of the request.</summary>
    private protected void Retire(bool repeatsResponse) =>
        Stack.Retire(this, new RetiredTransaction(_path, repeatsResponse ? _lastResponse : null, _tag));

    // RFC 6026 §7.1: a response that cannot be sent leaves the state as it is.
    private protected void SendAgain()
    {
        if (_lastResponse is not null)
        {
            _path.Send(_lastResponse);
        }
    }
}
