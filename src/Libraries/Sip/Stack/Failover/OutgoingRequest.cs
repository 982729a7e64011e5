using System.Net;

namespace Ng911.Sip;

/// <summary>
/// A request on its way to the next hop: resolves the hop's addresses and tries them in turn (RFC 3263 §4.3). The callback gets
/// every response from the target that takes the request. It always gets a final response, generated locally if necessary, and is
/// never called before <see cref="SipStack.Send"/> returns.
/// </summary>
public sealed class OutgoingRequest
{
    private readonly SipStack _stack;
    private readonly SipRequest _request;
    private readonly SipUri? _nextHop;
    private readonly Action<SipResponse> _onResponse;
    private readonly Action<SipRequest, Flow>? _stamp;
    private readonly Patience? _patience;
    private IReadOnlyList<NextHop> _targets = [];
    private int _tried;
    private Attempt? _attempt;
    private Reachability.Peer? _peer;
    private Alarm? _timeout;
    private SipResponse? _refusal;
    private TimeSpan? _acknowledgedAt;
    private bool _isCancelled;

    /// <param name="stamp">Adds the headers that name our own address, once it is known which one the peer sees.</param>
    /// <param name="patience">Timeouts from a proxy that is choosing a route. With them, the next hops are also probed.</param>
    internal OutgoingRequest(
        SipStack stack,
        SipRequest request,
        Action<SipResponse> onResponse,
        Action<SipRequest, Flow>? stamp,
        Patience? patience)
    {
        (_stack, _onResponse, _stamp, _patience) = (stack, onResponse, stamp, patience);
        _nextHop = NextHop.UriOf(request);
        var isStrict = request.IsInDialog && request.Headers.Has("Route") && _nextHop?.Parameters.Has("lr") == false;
        _request = isStrict ? ForStrictRouter(request, _nextHop!) : request;
    }

    // An in-dialog request never fails over, because only one peer knows the dialog.
    private bool HasNextTarget => _tried < _targets.Count && !_isCancelled && !_request.IsInDialog;

    private bool HasAlternative =>
        HasNextTarget || _patience is { HasAlternative: true } || _refusal?.Reason == SipStack.ClosedReason;

    /// <summary>Cancels an INVITE. It still gets a final response, which may be a 2xx that crossed the CANCEL.</summary>
    public void Cancel()
    {
        _stack.Loop.AssertOnLoop();
        _isCancelled = true;
        _attempt?.Cancel();
    }

    /// <inheritdoc cref="InviteClientTransaction.Retire"/>
    internal void Retire(RetiredTransaction upstream) => _attempt!.Retire(upstream);

    /// <param name="peer">A registered or NAT address that overrides the URI. A connection is used only while it is open.</param>
    internal void Start(SipEndPoint? peer)
    {
        if (peer is not null && (peer.Transport == SipTransport.Udp || _stack.Network.IsConnected(peer)))
        {
            Begin([new NextHop(peer, IsTransportFixed: true)]);
        }
        else if (_nextHop is not { } uri)
        {
            FailLater(416, "The next hop is not a SIP URI");
        }
        else if (NextHop.TransportOf(uri) is null)
        {
            FailLater(503, $"The transport of {uri} is not supported");
        }
        else if (AddressIn(uri) is { } address)
        {
            Begin([NextHop.Of(uri, address)]);
        }
        else
        {
            _ = LocateAsync(uri);
        }
    }

    // RFC 3261 §12.2.1.1, §16.6 step 6: a strict router (no lr) expects its own URI in the request line, and the target as the
    // last Route.
    private static SipRequest ForStrictRouter(SipRequest request, SipUri router)
    {
        var copy = request.Clone();
        copy.Headers.Add("Route", $"<{request.Uri}>");
        copy.Headers.Pop("Route");
        copy.Uri = router.WithoutHeaders();
        return copy;
    }

    // RFC 3263 §4. Outside a dialog, maddr would let a URI lead somewhere other than the host that was checked.
    private IPAddress? AddressIn(SipUri uri) =>
        _request.IsInDialog && IPAddress.TryParse(uri.Parameters["maddr"], out var named) ? named : uri.Address;

    private async Task LocateAsync(SipUri uri)
    {
        var found = await _stack.Network.LocateAsync(uri).ConfigureAwait(false);
        var families = _stack.Listeners.Select(listener => listener.Address.AddressFamily);
        _stack.Loop.Run(() =>
        {
            if (found.Where(hop => families.Contains(hop.EndPoint.Address.AddressFamily)).ToList() is [_, ..] usable)
            {
                Begin([.. usable.OrderBy(_stack.Reachability.IsDown)]);
            }
            else
            {
                FailLater(503, $"{uri.Host} has no usable address");
            }
        });
    }

    private void Begin(IReadOnlyList<NextHop> targets)
    {
        _targets = targets;
        TryNext();
    }

    private void TryNext()
    {
        var target = _targets[_tried++];
        _acknowledgedAt = null;
        _peer = _patience is null ? null : _stack.Reachability.Use(target);
        if (_isCancelled)
        {
            FailLater(487, null);
        }
        else if (_peer is { IsDown: true } && _patience is { HasAlternative: true, IsLastResort: false })
        {
            // The targets that are down come last, so there is none left to try.
            FailLater(503, $"{target.EndPoint} does not answer probes");
        }
        else
        {
            _attempt = new Attempt(_stack, _request, Receive, _stamp);
            _timeout = null;
            if (HasAlternative)
            {
                _timeout = _stack.Loop.After(Patience.ResponseTimeoutFor(_request), OnNoResponse);
                _peer?.Lost += OnNoResponse;
            }

            _peer?.RunningSince += GiveUpIfRestarted;
            _attempt.Send(target);
        }
    }

    private void Receive(SipResponse response)
    {
        if (!response.IsFinal)
        {
            if (_timeout is not null && _attempt!.Responses == 1 && _request.Method == "INVITE")
            {
                _timeout.Cancel();
                _timeout = _patience?.Ringing is { } ringing
                    ? _stack.Loop.After(ringing, () => GiveUp("was not answered in time"))
                    : null;
            }

            _acknowledgedAt ??= _stack.Loop.Elapsed;
            _onResponse(response);
            return;
        }

        _timeout?.Cancel();
        _peer?.Lost -= OnNoResponse;
        _peer?.RunningSince -= GiveUpIfRestarted;
        var isOutage = response.IsLocal || response.Status == 503;
        if (HasNextTarget && (isOutage || (_patience is not null && response.Status >= 400)))
        {
            _refusal = isOutage ? BestFailure(response) : response;
            TryNext();
        }
        else
        {
            _onResponse(isOutage && !_isCancelled ? BestFailure(response) : response);
        }
    }

    // A refusal from an earlier target, such as 486, is passed upstream instead of this target's timeout or 503, because it tells
    // the sender more.
    private SipResponse BestFailure(SipResponse outage) =>
        _refusal is { IsLocal: false } && (outage.IsLocal || _refusal.Status != 503) ? _refusal : outage;

    private void OnNoResponse()
    {
        _peer?.Suspect();
        GiveUp("did not answer");
    }

    // A request that got a provisional response is not retransmitted, so a peer that has restarted since will never see it.
    private void GiveUpIfRestarted(TimeSpan startedAt)
    {
        if (_acknowledgedAt < startedAt)
        {
            GiveUp("has restarted");
        }
    }

    private void GiveUp(string cause)
    {
        _attempt!.Abandon();
        Receive(Attempt.Failure(_request, 408, $"{_targets[_tried - 1].EndPoint} {cause}"));
    }

    private void FailLater(int status, string? reason) =>
        _stack.Loop.Run(() => _onResponse(Attempt.Failure(_request, status, reason)));
}
