using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Ng911.Sip;

/// <summary>One request to one address: chooses the transport, and starts the transaction.</summary>
/// <param name="stamp">Adds the headers that name our own address, once it is known which one the peer sees.</param>
internal sealed class Attempt(
    SipStack stack, SipRequest request, Action<SipResponse> user, Action<SipRequest, Flow>? stamp)
{
    // RFC 3261 §18.1.1: above this, a request should go over a transport with congestion control.
    private const int LargestForUdp = 1300;

    // A firewall that drops TCP silently must not cost an emergency call more than this.
    private static readonly TimeSpan TcpPatience = TimeSpan.FromMilliseconds(400);

    private readonly string _branch = stack.BranchPrefix + (request.Method == "ACK" ? SameForEachCopy(request) : Tokens.New());
    private ClientTransaction? _transaction;
    private NextHop? _hop;
    private bool _isCancelled;
    private bool _isAbandoned;
    private bool _hasHungUp;

    /// <summary>How many responses the user has had.</summary>
    public int Responses { get; private set; }

    /// <summary>A final response that we make up ourselves.</summary>
    public static SipResponse Failure(SipRequest request, int status, string? reason)
    {
        var unsent = request.Clone();
        unsent.Headers.Push("Via", "SIP/2.0/UDP unsent.invalid;branch=z9hG4bK");
        var response = unsent.CreateResponse(status, reason);
        response.IsLocal = true;
        return response;
    }

    public void Cancel()
    {
        _isCancelled = true;
        (_transaction as InviteClientTransaction)?.Cancel();
    }

    /// <inheritdoc cref="InviteClientTransaction.Retire"/>
    public void Retire(Remnant upstream) => (_transaction as InviteClientTransaction)?.Retire(upstream);

    /// <summary>The request has gone elsewhere. It is not sent again, and its user hears no more of it.</summary>
    public void Abandon()
    {
        _isAbandoned = true;
        _transaction?.StopRetransmitting();
        Cancel();
    }

    public void Send(NextHop hop, bool mayTryTcp = true)
    {
        var network = stack.Network;
        _hop = hop;
        var flow = _isCancelled ? null
            : network.Open(hop.EndPoint, host: hop.Host)
            ?? (hop.IsTransportFixed ? null : network.Open(hop.Over(SipTransport.Tcp)));
        if (flow is null)
        {
            stack.Loop.Run(() => Report(
                _isCancelled ? Failure(request, 487, null) : Failure(request, 503, $"No listener can reach {hop.EndPoint}")));
            return;
        }

        var sent = request.Clone();
        stack.Peers.Add(flow.Remote.Address);
        stamp?.Invoke(sent, flow);
        sent.Headers.Push("Via", ViaOn(flow));
        var bytes = sent.ToBytes();
        if (bytes.Length > LargestForUdp && mayTryTcp && !flow.IsReliable && !hop.IsTransportFixed && sent.Method != "ACK"
            && stack.TcpOutages.MayTry(hop.EndPoint, bytes.Length)
            && network.Open(hop.Over(SipTransport.Tcp), flow.Local) is { } tcp)
        {
            sent.Headers.ReplaceFirstValue("Via", ViaOn(tcp));
            TryTcp(sent, tcp, hop);
        }
        else
        {
            Transmit(sent, bytes, flow, Report);
        }
    }

    // RFC 3261 §16.11, §13.2.2.4: no transaction remembers an ACK's branch, yet a repeated ACK must look like the first.
    private static string SameForEachCopy(SipRequest ack)
    {
        var identity = $"{ack.Headers.FirstValue("Via")}\n{ack.CallId}\n{ack.From.Tag}\n{ack.To.Tag}\n{ack.CSeq.Number}";
        return Convert.ToHexStringLower(XxHash128.Hash(MemoryMarshal.AsBytes(identity.AsSpan())).AsSpan(0, 12));
    }

    // The branch stays the same, so a peer that gets both copies sees one transaction.
    private void TryTcp(SipRequest sent, Flow tcp, NextHop hop)
    {
        Transmit(sent, sent.ToBytes(), tcp, response =>
        {
            if (Responses > 0 || response is not { IsLocal: true, Status: 503 })
            {
                Report(response);
                return;
            }

            stack.TcpOutages.Note(hop.EndPoint);
            Send(hop, mayTryTcp: false);
        });
        if (tcp is TcpFlow { HasConnected: false } connecting && sent.Body.Length < TcpOutages.TooLargeForUdp)
        {
            stack.Loop.After(TcpPatience, connecting.AbortUnlessConnected);
        }
    }

    private void Transmit(SipRequest sent, byte[] bytes, Flow flow, Action<SipResponse> onResponse)
    {
        if (sent.Method == "ACK")
        {
            flow.Send(bytes);
        }
        else
        {
            _transaction = stack.StartTransaction(sent, bytes, flow, onResponse);
        }
    }

    private void Report(SipResponse response)
    {
        if (!_isAbandoned)
        {
            Responses++;
            user(response);
        }
        else if (response.IsSuccess && request.Method == "INVITE")
        {
            HangUp(response);
        }
    }

    // RFC 3261 §16.7 would pass this 2xx on for the caller to end. But the caller has been put through elsewhere, and much
    // equipment drops a call on a second answer. The route is that of the proxies beyond us alone.
    private void HangUp(SipResponse answer)
    {
        var sent = _transaction!.Request;
        var beyond = answer.Headers.Values("Record-Route").SkipLast(sent.Headers.Values("Record-Route").Count()).ToList();
        answer.Headers.Remove("Record-Route");
        beyond.ForEach(route => answer.Headers.Add("Record-Route", route));
        var dialog = Dialog.AsClient(sent, answer, _hop!.EndPoint);
        stack.Send(dialog.CreateRequest("ACK", sent.CSeq.Number), _ => { }, dialog.Peer);
        if (!_hasHungUp)
        {
            _hasHungUp = true;
            stack.Send(dialog.CreateRequest("BYE"), _ => { }, dialog.Peer);
        }
    }

    private string ViaOn(Flow flow) => $"SIP/2.0/{flow.Remote.TransportName} {flow.Local.EndPoint};branch={_branch};rport";
}
