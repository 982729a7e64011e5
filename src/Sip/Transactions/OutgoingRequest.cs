using System.Net;

namespace Ng911.Sip;

/// <summary>
/// A request on its way to the next hop: finds the address, chooses the transport, and starts the transaction. Its user gets
/// every response, ending with a final one that is made up if need be, and never before <see cref="SipStack.Send"/> has
/// returned.
/// </summary>
public sealed class OutgoingRequest
{
    // RFC 3261 §18.1.1: above this, a request should go over a transport with congestion control.
    private const int LargestForUdp = 1300;

    // A firewall that drops TCP silently must not cost an emergency call more than this.
    private static readonly TimeSpan TcpPatience = TimeSpan.FromMilliseconds(400);

    private readonly SipStack _stack;
    private readonly SipRequest _request;
    private readonly Action<SipResponse> _user;
    private readonly Action<SipRequest, SipEndPoint>? _stamp;
    private readonly string _branch;
    private ClientTransaction? _transaction;
    private bool _isCancelled;

    /// <param name="stamp">Adds the headers that name our own address, once it is known which one the peer sees.</param>
    internal OutgoingRequest(SipStack stack, SipRequest request, Action<SipResponse> user, Action<SipRequest, SipEndPoint>? stamp)
    {
        (_stack, _request, _user, _stamp) = (stack, request, user, stamp);
        _branch = stack.BranchPrefix + Tokens.New();
    }

    /// <summary>Cancels an INVITE. It still gets a final response, which may be a 2xx that crossed the CANCEL.</summary>
    public void Cancel()
    {
        _isCancelled = true;
        (_transaction as InviteClientTransaction)?.Cancel();
    }

    /// <param name="peer">A registered or NAT-bound address that overrides the URI; a connection only while it is open.</param>
    internal void Start(SipEndPoint? peer)
    {
        if (peer is not null && (peer.Transport == SipTransport.Udp || _stack.Network.IsConnected(peer)))
        {
            Send(new NextHop(peer, IsTransportFixed: true));
        }
        else if (NextHop.UriOf(_request) is not { } uri)
        {
            FailLater(416, "The next hop is not a SIP URI");
        }
        else if (uri.Address is { } address)
        {
            Send(uri, address);
        }
        else
        {
            _ = ResolveAsync(uri);
        }
    }

    private async Task ResolveAsync(SipUri uri)
    {
        var addresses = await _stack.Network.ResolveAsync(uri.Host).ConfigureAwait(false);
        var families = _stack.Listeners.Select(listener => listener.Address.AddressFamily);
        var usable = Array.Find(addresses, address => families.Contains(address.AddressFamily));
        _stack.Loop.Run(() =>
        {
            if (usable is null)
            {
                FailLater(503, $"{uri.Host} has no usable address");
            }
            else
            {
                Send(uri, usable);
            }
        });
    }

    private void Send(SipUri uri, IPAddress address)
    {
        if (NextHop.Of(uri, address) is { } hop)
        {
            Send(hop);
        }
        else
        {
            FailLater(503, $"The transport of {uri} is not supported");
        }
    }

    private void Send(NextHop hop, bool mayTryTcp = true)
    {
        if (_isCancelled)
        {
            FailLater(487, null);
            return;
        }

        var network = _stack.Network;
        var flow = network.Open(hop.EndPoint) ?? (hop.IsTransportFixed ? null : network.Open(hop.Over(SipTransport.Tcp)));
        if (flow is null)
        {
            FailLater(503, $"No listener can reach {hop.EndPoint}");
            return;
        }

        var request = _request.Clone();
        _stamp?.Invoke(request, flow.Local);
        request.Headers.Push("Via", ViaOn(flow));
        var bytes = request.ToBytes();
        if (bytes.Length > LargestForUdp && mayTryTcp && !flow.IsReliable && !hop.IsTransportFixed && request.Method != "ACK"
            && _stack.TcpOutages.MayTry(hop.EndPoint, bytes.Length)
            && network.Open(hop.Over(SipTransport.Tcp), flow.Local) is { } tcp)
        {
            request.Headers.ReplaceFirstValue("Via", ViaOn(tcp));
            TryTcp(request, tcp, hop);
        }
        else
        {
            Transmit(request, bytes, flow, _user);
        }
    }

    // The branch stays the same, so a peer that gets both copies sees one transaction.
    private void TryTcp(SipRequest request, Flow tcp, NextHop hop)
    {
        var isHeard = false;
        Transmit(request, request.ToBytes(), tcp, response =>
        {
            if (isHeard || response is not { IsLocal: true, Status: 503 })
            {
                isHeard = true;
                _user(response);
                return;
            }

            _stack.TcpOutages.Note(hop.EndPoint);
            Send(hop, mayTryTcp: false);
        });
        if (tcp is TcpFlow { HasConnected: false } connecting && request.Body.Length < TcpOutages.TooLargeForUdp)
        {
            _stack.Loop.After(TcpPatience, connecting.AbortUnlessConnected);
        }
    }

    private void Transmit(SipRequest request, byte[] bytes, Flow flow, Action<SipResponse> user)
    {
        if (request.Method == "ACK")
        {
            flow.Send(bytes);
        }
        else
        {
            _transaction = _stack.StartTransaction(request, bytes, flow, user);
        }
    }

    private string ViaOn(Flow flow) =>
        $"SIP/2.0/{(flow.IsReliable ? "TCP" : "UDP")} {flow.Local.EndPoint};branch={_branch};rport";

    private void FailLater(int status, string? reason)
    {
        var request = _request.Clone();
        request.Headers.Push("Via", $"SIP/2.0/UDP unsent.invalid;branch={_branch}");
        var response = request.CreateResponse(status, reason);
        response.IsLocal = true;
        _stack.Loop.Run(() => _user(response));
    }
}
