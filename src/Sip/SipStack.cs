using Microsoft.Extensions.Logging;

namespace Ng911.Sip;

/// <summary>What stands above the transactions: a proxy, a registrar, a user agent. It is called on the loop.</summary>
public interface ITransactionUser
{
    /// <summary>A new request, other than ACK and CANCEL. If this throws, the sender gets 500.</summary>
    Task HandleAsync(ServerTransaction transaction);

    /// <summary>The ACK of a 2xx, which has no transaction.</summary>
    void HandleAck(SipRequest ack, SipEndPoint source);
}

/// <summary>Transports and transactions on one <see cref="EventLoop"/>. Send and respond only from that loop.</summary>
public sealed partial class SipStack : IDisposable
{
    private readonly Dictionary<TransactionKey, ServerTransaction> _servers = [];
    private readonly Dictionary<(string Branch, string Method), ClientTransaction> _clients = [];
    private readonly ILogger _logger;

    /// <summary>Binds the listeners. Port zero takes any free port.</summary>
    /// <exception cref="IOException">An address cannot be bound.</exception>
    public SipStack(IEnumerable<SipEndPoint> listeners, TimeProvider time, ILogger logger)
        : this(loop => new SocketNetwork(listeners, loop), time, logger)
    {
    }

    internal SipStack(Func<EventLoop, INetwork> network, TimeProvider time, ILogger logger)
    {
        _logger = logger;
        Loop = new EventLoop(time, logger);
        TcpOutages = new TcpOutages(Loop);
        Network = network(Loop);
    }

    public EventLoop Loop { get; }

    public IReadOnlyList<SipEndPoint> Listeners => Network.Listeners;

    /// <summary>Whether any request of ours still lacks its final response.</summary>
    public bool IsAwaitingResponse => _clients.Values.Any(transaction => !transaction.IsAnswered);

    /// <summary>The magic cookie of RFC 3261 §8.1.1.7, then a mark by which this stack knows its own Vias.</summary>
    internal string BranchPrefix { get; } = "z9hG4bK" + Tokens.New()[..12];

    internal INetwork Network { get; }

    internal TcpOutages TcpOutages { get; }

    internal int TransactionCount => _servers.Count + _clients.Count;

    public void Start(ITransactionUser user) => Network.Start((parsed, flow) => Receive(parsed, flow, user));

    /// <summary>Sends a request to its top Route, or else its Request-URI. An ACK gets no transaction and no response.</summary>
    /// <param name="peer">Sends here instead, as to a phone behind NAT.</param>
    public OutgoingRequest Send(SipRequest request, Action<SipResponse> onResponse, SipEndPoint? peer = null) =>
        SendStamped(request, onResponse, peer, null);

    /// <summary>Whether a URI's address and port are those of one of our listeners.</summary>
    public bool IsOurs(AbsoluteUri? uri) => uri is SipUri { Address: { } address } sip && Listeners.Any(listener =>
        listener.EndPoint.Port == (sip.Port ?? SipEndPoint.DefaultPort)
        && (LocalAddresses.IsWildcard(listener.Address) ? LocalAddresses.IsOurs(address) : listener.Address.Equals(address)));

    public void Dispose()
    {
        Network.Dispose();
        Loop.Dispose();
    }

    internal OutgoingRequest SendStamped(
        SipRequest request, Action<SipResponse> onResponse, SipEndPoint? peer, Action<SipRequest, SipEndPoint>? stamp)
    {
        var outgoing = new OutgoingRequest(this, request, onResponse, stamp);
        outgoing.Start(peer);
        return outgoing;
    }

    internal ClientTransaction StartTransaction(SipRequest request, byte[] bytes, Flow flow, Action<SipResponse> user)
    {
        ClientTransaction transaction = request.Method == "INVITE"
            ? new InviteClientTransaction(this, request, flow, user)
            : new NonInviteClientTransaction(this, request, flow, user);
        _clients[transaction.Key] = transaction;
        transaction.Start(bytes);
        return transaction;
    }

    internal void Forget(ServerTransaction transaction) => _servers.Remove(transaction.Key);

    internal void Forget(ClientTransaction transaction) => _clients.Remove(transaction.Key);

    private void Receive(SipParseResult parsed, Flow flow, ITransactionUser user)
    {
        if (parsed.Message is SipRequest { TopVia: { } via } sent
            && via.ReceivedFrom(flow.Remote.EndPoint) is var stamped && !ReferenceEquals(stamped, via))
        {
            sent.Headers.ReplaceFirstValue("Via", stamped.ToString());
        }

        switch (parsed)
        {
            case { Fault: { } fault }:
                Refuse(parsed.Message, parsed.FaultStatus, fault, flow);
                break;
            case { Message: SipResponse response }:
                // RFC 6026 §7.3: a response that matches no transaction is dropped.
                _clients.GetValueOrDefault((response.TopVia!.Branch, response.CSeq.Method))?.Receive(response);
                break;
            case { Message: SipRequest request }:
                Receive(request, flow, user);
                break;
        }
    }

    private void Receive(SipRequest request, Flow flow, ITransactionUser user)
    {
        var known = _servers.GetValueOrDefault(TransactionKey.Of(request));
        if (known?.Receive(request) == false)
        {
            return;
        }

        if (request.Method == "ACK")
        {
            user.HandleAck(request, flow.Remote);
            return;
        }

        ServerTransaction transaction = request.Method == "INVITE"
            ? new InviteServerTransaction(this, request, flow)
            : new NonInviteServerTransaction(this, request, flow);
        _servers.Add(transaction.Key, transaction);
        if (request.Method == "CANCEL")
        {
            Cancel(transaction);
            return;
        }

        _ = HandleAsync(transaction, user);
        if (request.Method == "INVITE" && !transaction.HasResponded)
        {
            transaction.Respond(100);
        }
    }

    private async Task HandleAsync(ServerTransaction transaction, ITransactionUser user)
    {
        try
        {
            await user.HandleAsync(transaction);
        }
        catch (Exception error)
        {
            LogFailure(_logger, error, transaction.Request.Method, transaction.Request.CallId);
            transaction.Respond(500);
        }
    }

    // RFC 3261 §9.2. Only the host that sent an INVITE may cancel it.
    private void Cancel(ServerTransaction cancel)
    {
        if (_servers.GetValueOrDefault(cancel.Key with { Method = "INVITE" }) is { } invite
            && invite.Source.Address.Equals(cancel.Source.Address))
        {
            cancel.Respond(cancel.Request.CreateResponse(200, tag: invite.Tag));
            invite.Cancel();
        }
        else
        {
            cancel.Respond(481);
        }
    }

    // Noise that does not look like SIP gets no answer, so that we are of no use as a reflector.
    private void Refuse(SipMessage? message, int status, string fault, Flow flow)
    {
        if (message is SipRequest { Method: not "ACK" } request && (request.Headers.Has("Via") || request.Headers.Has("Call-ID")))
        {
            LogRefused(_logger, flow.Remote, fault);
            new ResponsePath(Network, flow, request.TopVia).Send(request.CreateResponse(status, fault).ToBytes());
        }
    }

    [LoggerMessage(LogLevel.Warning, "Refused an unreadable request from {Source}: {Fault}")]
    private static partial void LogRefused(ILogger logger, SipEndPoint source, string fault);

    [LoggerMessage(LogLevel.Error, "Handling {Method} {CallId} failed")]
    private static partial void LogFailure(ILogger logger, Exception error, string method, string callId);
}
