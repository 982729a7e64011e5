using System.Net;
using Microsoft.Extensions.Logging;

namespace Ng911.Sip;

/// <summary>The layer above the transactions: a proxy, a registrar or a user agent. It is called on the loop.</summary>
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
    /// <summary>The reason phrase of the 503 from a stack that is not open. The service may be back within seconds.</summary>
    public const string ClosedReason = "Stopping or standing by";

    private readonly Dictionary<TransactionKey, ServerTransaction> _servers = [];
    private readonly Dictionary<(string Branch, string Method), ClientTransaction> _clients = [];

    // Server transactions in their last state (timers J and L), with the response to repeat to a retransmitted request. A
    // retransmission of an accepted INVITE gets no response (RFC 6026 §7.1).
    private readonly RetiredTransactions _answered;

    // Proxied INVITEs that were accepted (timer M), by our branch, with the Vias that they came with.
    private readonly RetiredTransactions _accepted;
    private readonly RejectedRequests _rejected;
    private readonly AdmissionControl _admission;
    private readonly Strangers _strangers;
    private readonly ILogger _logger;

    /// <summary>Binds the listeners. Port zero takes any free port.</summary>
    /// <exception cref="IOException">An address cannot be bound.</exception>
    public SipStack(IEnumerable<SipEndPoint> listeners, TimeProvider time, ILogger logger)
        : this(listeners, new SipStackOptions(), time, logger)
    {
    }

    /// <inheritdoc cref="SipStack(IEnumerable{SipEndPoint}, TimeProvider, ILogger)"/>
    public SipStack(IEnumerable<SipEndPoint> listeners, SipStackOptions options, TimeProvider time, ILogger logger)
        : this((loop, strangers) => new SocketNetwork(listeners, options, loop, strangers, logger), options, time, logger)
    {
    }

    internal SipStack(Func<EventLoop, Strangers, INetwork> network, SipStackOptions options, TimeProvider time, ILogger logger)
    {
        (_logger, Options) = (logger, options);
        Loop = new EventLoop(time, logger);
        (_answered, _accepted, _rejected) = (new(Loop), new(Loop), new(Loop));
        TcpOutages = new TcpOutages(Loop);
        Reachability = new Reachability(this, options.ProbeInterval, logger);
        _admission = new AdmissionControl(Loop, options.MostRequestsPerSecond);
        Peers = new KnownPeers(options.Trusted);
        _strangers = new Strangers(Peers, time);
        Network = network(Loop, _strangers);
    }

    public SipStackOptions Options { get; }

    /// <summary>While this is false, every request outside a dialog gets 503, so that its sender goes elsewhere.</summary>
    public bool IsOpen { get; set; } = true;

    /// <summary>The requests that are accepted even while <see cref="IsOpen"/> is false.</summary>
    public Func<SipRequest, bool> IsTakenWhileClosed { get; set; } = _ => false;

    /// <summary>How many requests have been refused for overload.</summary>
    public long ShedCount { get; private set; }

    /// <summary>How many datagrams and connections of strangers were beyond their budget.</summary>
    public long StrangerDropCount => _strangers.DroppedCount;

    /// <summary>How many malformed messages of trusted peers have been repaired.</summary>
    public long RepairedCount { get; private set; }

    /// <summary>How many next hops do not answer their probes.</summary>
    public int DownCount => Reachability.DownCount;

    /// <summary>Whether any request that came in still lacks its final response.</summary>
    public bool OwesResponse
    {
        get
        {
            Loop.AssertOnLoop();
            return _servers.Values.Any(transaction => !transaction.IsAnswered);
        }
    }

    public EventLoop Loop { get; }

    public IReadOnlyList<SipEndPoint> Listeners => Network.Listeners;

    /// <summary>Whether any request of ours still lacks its final response.</summary>
    public bool IsAwaitingResponse
    {
        get
        {
            Loop.AssertOnLoop();
            return _clients.Values.Any(transaction => !transaction.IsAnswered);
        }
    }

    /// <summary>
    /// The magic cookie of RFC 3261 §8.1.1.7, then a random prefix by which this stack recognises its own Vias.
    /// </summary>
    internal string BranchPrefix { get; } = "z9hG4bK" + Tokens.New()[..12];

    internal INetwork Network { get; }

    internal KnownPeers Peers { get; }

    internal TcpOutages TcpOutages { get; }

    internal Reachability Reachability { get; }

    internal int TransactionCount => _servers.Count + _clients.Count + _answered.Count + _accepted.Count + _rejected.Count;

    public void Start(ITransactionUser user) => Network.Start((parsed, flow) => Receive(parsed, flow, user));

    /// <summary>Sends a request to its top Route, or else its Request-URI. An ACK gets no transaction and no response.</summary>
    /// <param name="peer">Sends here instead, as to a phone behind NAT.</param>
    public OutgoingRequest Send(SipRequest request, Action<SipResponse> onResponse, SipEndPoint? peer = null) =>
        SendStamped(request, onResponse, peer, null);

    /// <summary>Marks an address as a known peer, such as a phone whose registration was restored after a restart.</summary>
    public void Know(IPAddress address) => Peers.Add(address);

    /// <summary>False if the source is a stranger and strangers have reached their rate limit for log lines.</summary>
    public bool MayLogAbout(SipEndPoint source) => _strangers.MayLogAbout(source.Address);

    /// <summary>Whether a URI's address and port are those of one of our listeners.</summary>
    public bool IsOurs(AbsoluteUri? uri) => uri is SipUri { Address: { } address } sip && Listeners.Any(listener =>
        listener.EndPoint.Port == (sip.Port ?? SipEndPoint.DefaultPortOf(NextHop.TransportOf(sip) ?? SipTransport.Udp))
        && (address.Equals(Options.Advertised)
            || (LocalAddresses.IsWildcard(listener.Address)
                ? LocalAddresses.IsOurs(address)
                : address.Equals(listener.Address))));

    public void Dispose()
    {
        Network.Dispose();
        Loop.Dispose();
    }

    internal OutgoingRequest SendStamped(
        SipRequest request,
        Action<SipResponse> onResponse,
        SipEndPoint? peer,
        Action<SipRequest, Flow>? stamp,
        Patience? patience = null)
    {
        Loop.AssertOnLoop();
        var outgoing = new OutgoingRequest(this, request, onResponse, stamp, patience);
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

    internal void Retire(ServerTransaction transaction, RetiredTransaction retired)
    {
        Forget(transaction);
        _answered.Add(transaction.Key.Text, retired);
    }

    internal void Retire(InviteClientTransaction transaction, RetiredTransaction upstream) =>
        _accepted.Add(transaction.Key.Branch, upstream);

    private void Receive(SipParseResult parsed, Flow flow, ITransactionUser user)
    {
        Loop.AssertOnLoop();
        if (parsed.Fault is { } flaw && Peers.IsTrusted(flow.Remote.Address) && MessageRepair.TryRepair(parsed))
        {
            RepairedCount++;
            LogRepaired(_logger, flow.Remote, flaw);
            parsed = new SipParseResult(parsed.Message);
        }

        if (parsed.Message is SipRequest { TopVia: { } via } sent
            && via.ReceivedFrom(flow.Remote.EndPoint) is var stamped && !ReferenceEquals(stamped, via))
        {
            sent.ReplaceTopVia(stamped);
        }

        switch (parsed)
        {
            case { Fault: { } fault }:
                Refuse(parsed.Message, parsed.FaultStatus, fault, flow);
                break;
            case { Message: SipResponse response }:
                Receive(response, flow);
                break;
            case { Message: SipRequest request }:
                Receive(request, flow, user);
                break;
        }
    }

    // RFC 6026 §7.3: a response that matches no transaction is dropped.
    private void Receive(SipResponse response, Flow flow)
    {
        var (branch, method) = (response.TopVia!.Branch, response.CSeq.Method);
        if (_clients.TryGetValue((branch, method), out var transaction))
        {
            // A peer may answer from another of its addresses. Only that peer knows the branch, so the address is trusted too.
            Peers.Add(flow.Remote.Address);
            transaction.Receive(response);
        }
        else if (response.IsSuccess && method == "INVITE" && _accepted.TryFind(branch, out var upstream))
        {
            // RFC 6026 §8.2: retransmissions of the 2xx, and the 2xx of other forks, still go upstream.
            var vias = new HeaderList();
            HeaderBlock.Read(upstream.Bytes, vias, out _);
            upstream.Path.Send(response.WithViasOf(vias).ToBytes());
        }
    }

    private void Receive(SipRequest request, Flow flow, ITransactionUser user)
    {
        var key = TransactionKey.Of(request);
        if (_servers.TryGetValue(key, out var known))
        {
            known.Receive(request);
        }
        else if (request.Method == "ACK")
        {
            user.HandleAck(request, flow.Remote);
        }
        else if (key.Text is var text && _answered.TryFind(text, out var answered))
        {
            if (!answered.Bytes.IsEmpty)
            {
                answered.Path.Send(answered.Bytes.ToArray());
            }
        }
        else
        {
            Begin(request, text, flow, user);
        }
    }

    private void Begin(SipRequest request, string key, Flow flow, ITransactionUser user)
    {
        ServerTransaction transaction = request.Method == "INVITE"
            ? new InviteServerTransaction(this, request, flow)
            : new NonInviteServerTransaction(this, request, flow);
        if (request is { Method: not "CANCEL", IsInDialog: false } && (_rejected.Has(key) || !Admits(transaction)))
        {
            transaction.RejectStatelessly(IsOpen ? "Overloaded" : ClosedReason, _rejected.Add(key));
            return;
        }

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

    // OPTIONS is answered under any load, or our neighbours would mark us down. Strangers are limited by their own budget.
    private bool Admits(ServerTransaction transaction)
    {
        if (!IsOpen)
        {
            return IsTakenWhileClosed(transaction.Request);
        }

        var source = transaction.Source.Address;
        if (transaction.Request.Method != "OPTIONS" && Peers.Has(source) && !_admission.Admits(source, Network.Backlog))
        {
            ShedCount++;
            return false;
        }

        return true;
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
        else if (_answered.TryFind((cancel.Key with { Method = "INVITE" }).Text, out var answered)
            && answered.Path.Peer.Equals(cancel.Source.Address))
        {
            cancel.Respond(cancel.Request.CreateResponse(200, tag: answered.Tag));
        }
        else
        {
            cancel.Respond(481);
        }
    }

    // Traffic that does not look like SIP gets no answer, so that we cannot be used as a reflector.
    private void Refuse(SipMessage? message, int status, string fault, Flow flow)
    {
        if (message is SipRequest { Method: not "ACK" } request && (request.Headers.Has("Via") || request.Headers.Has("Call-ID")))
        {
            if (MayLogAbout(flow.Remote))
            {
                LogRefused(_logger, flow.Remote, fault);
            }

            new ResponsePath(Network, flow, request.TopVia).Send(request.CreateResponse(status, fault).ToBytes());
        }
    }

    [LoggerMessage(LogLevel.Warning, "Refused an unreadable request from {Source}: {Fault}")]
    private static partial void LogRefused(ILogger logger, SipEndPoint source, string fault);

    [LoggerMessage(LogLevel.Warning, "Repaired a malformed message from {Source}: {Fault}")]
    private static partial void LogRepaired(ILogger logger, SipEndPoint source, string fault);

    [LoggerMessage(LogLevel.Error, "Handling {Method} {CallId} failed")]
    private static partial void LogFailure(ILogger logger, Exception error, string method, string callId);
}
