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
    private static readonly TimeSpan TcpConnectTimeout = TimeSpan.FromMilliseconds(400);

    private readonly string _branch = stack.BranchPrefix + (request.Method == "ACK" ? StableBranchOf(request) : Tokens.New());
    private ClientTransaction? _transaction;
    private NextHop? _hop;
    private bool _isCancelled;
    private bool _isAbandoned;
    private bool _hasHungUp;

    /// <summary>How many responses have been passed to the transaction user.</summary>
    public int Responses { get; private set; }

    /// <summary>Generates a local final response.</summary>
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
    public void Retire(RetiredTransaction upstream) => (_transaction as InviteClientTransaction)?.Retire(upstream);

    /// <summary>
    /// Stops this attempt because another target is being tried. Nothing is retransmitted, and no more responses are reported.
    /// </summary>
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

    // RFC 3261 §16.11, §13.2.2.4: an ACK has no transaction to remember its branch, so the branch is derived from the ACK, to be
    // the same on each retransmission.
    private static string StableBranchOf(SipRequest ack)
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
            stack.Loop.After(TcpConnectTimeout, connecting.AbortUnlessConnected);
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

    // An abandoned target has answered. RFC 3261 §16.7 would pass its 2xx upstream, but the caller is already connected
    // elsewhere, and much equipment drops a call on a second answer. So we send ACK and BYE, by way of the downstream proxies
    // only.
    private void HangUp(SipResponse answer)
    {
        var sent = _transaction!.Request;
        var downstream = answer.Headers.Values("Record-Route").SkipLast(sent.Headers.Values("Record-Route").Count()).ToList();
        answer.Headers.Remove("Record-Route");
        foreach (var route in downstream)
        {
            answer.Headers.Add("Record-Route", route);
        }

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
