namespace Ng911.Sip;

/// <summary>
/// One request being proxied: the response context of RFC 3261 §16.7, with targets tried one after another. Provisional and 2xx
/// responses go upstream by themselves; after a failure, the owner tries another target or calls <see cref="Fail"/>.
/// </summary>
public sealed class Relay
{
    private readonly Proxy _proxy;
    private readonly ServerTransaction _upstream;
    private readonly SipEndPoint? _sender;
    private OutgoingRequest? _downstream;
    private Alarm? _timerC;
    private RouteToken? _token;

    internal Relay(Proxy proxy, ServerTransaction upstream, SipEndPoint? sender)
    {
        (_proxy, _upstream, _sender) = (proxy, upstream, sender);
        upstream.Cancelled += Cancel;
    }

    /// <summary>Whether the sender has given up, so that no further target should be tried.</summary>
    public bool IsCancelled { get; private set; }

    /// <summary>Forwards a copy of the request by way of <paramref name="nextHop"/>, leaving its Request-URI as it is.</summary>
    /// <returns>The final response.</returns>
    public Task<SipResponse> RouteViaAsync(SipRequest request, SipUri nextHop) => RouteViaAsync(request, nextHop, null);

    /// <summary>The same, but gives up early, with a local 408, on a hop that is silent, down or rings too long.</summary>
    public Task<SipResponse> RouteViaAsync(SipRequest request, SipUri nextHop, Patience? patience)
    {
        var copy = WithoutRoutes(request);
        copy.Headers.Push("Route", $"<{nextHop.WithoutHeaders().With("lr")}>");
        return ForwardAsync(copy, null, recordRoute: true, patience);
    }

    /// <summary>Forwards a copy of the request with <paramref name="target"/> as its Request-URI.</summary>
    /// <param name="peer">Where the target really is, if that is not what its URI says.</param>
    /// <returns>The final response.</returns>
    public Task<SipResponse> RetargetAsync(SipRequest request, SipUri target, SipEndPoint? peer = null)
    {
        var copy = WithoutRoutes(request);
        copy.Uri = target.WithoutHeaders();
        return ForwardAsync(copy, peer, recordRoute: true);
    }

    /// <summary>Passes a target's failure to the sender.</summary>
    public void Fail(SipResponse failure)
    {
        if (IsCancelled && failure.IsLocal)
        {
            _upstream.Respond(487);
        }
        else if (failure.IsLocal || failure.Status == 503)
        {
            // RFC 3261 §16.7 step 6: a 503 would tell the sender that we ourselves are out of service.
            _upstream.Respond(failure.Status == 503 ? 500 : failure.Status);
        }
        else
        {
            _upstream.Respond(failure);
        }
    }

    /// <returns>The final response, which has been passed upstream.</returns>
    internal async Task<SipResponse> ForwardInDialogAsync(SipRequest request, DialogRoute route)
    {
        var mayFallBack = request.Method == "BYE" && route.Fallback is not null;
        var sending = ForwardAsync(mayFallBack ? request.Clone() : request, route.Peer, recordRoute: false);
        if (mayFallBack)
        {
            // The address that a peer gave may lie behind a NAT that we could not see. A call must still be able to end.
            await Task.WhenAny(sending, _proxy.Stack.Loop.DelayAsync(Patience.ResponseTimeoutFor(request)));
            if (!sending.IsCompleted || (await sending).IsLocal)
            {
                sending = ForwardAsync(request, route.Fallback, recordRoute: false);
            }
        }

        var response = await sending;
        if (!response.IsSuccess)
        {
            Fail(response);
        }

        return response;
    }

    // The owner chooses the next hop, so any Route that the sender preloaded is removed.
    private static SipRequest WithoutRoutes(SipRequest request)
    {
        var copy = request.Clone();
        copy.Headers.Remove("Route");
        return copy;
    }

    private Task<SipResponse> ForwardAsync(SipRequest request, SipEndPoint? peer, bool recordRoute, Patience? patience = null)
    {
        _proxy.Stack.Loop.AssertOnLoop();
        if (IsCancelled)
        {
            return Task.FromResult(_upstream.CreateResponse(487));
        }

        var final = new TaskCompletionSource<SipResponse>();
        var startsDialog = recordRoute && request.Method is "INVITE" or "SUBSCRIBE" or "REFER";
        Proxy.CountHop(request);
        _downstream = _proxy.Stack.SendStamped(
            request,
            response => Receive(response, final),
            peer,
            startsDialog ? (sent, flow) => RecordRoute(sent, flow, isPinned: flow.Remote == peer) : null,
            patience);
        return final.Task;
    }

    private void RecordRoute(SipRequest request, Flow flow, bool isPinned)
    {
        var sender = _sender;
        if (sender is null && _upstream.IsFromBehindNat)
        {
            sender = _upstream.Source;
            _proxy.RecentDialogs.NoteNat(_upstream);
        }

        // A request that is sent again over UDP keeps its token, since the copy over TCP may be the one that is answered.
        if (_token?.Downstream.EndPoint != flow.Remote)
        {
            EndAttempt();
            var upstream = new Hop(sender ?? _upstream.ReturnAddress, IsPinned: sender is not null);
            _token = _proxy.RecordRoutes.NewToken(upstream, new Hop(flow.Remote, isPinned));
        }

        _proxy.RecordRoutes.Add(request, _token, _upstream, flow.Local);
    }

    // A target that did not take the call has seen our Record-Route, so its token is revoked.
    private void EndAttempt()
    {
        if (_token is not null)
        {
            _proxy.RecentDialogs.End(_token.Id);
            _token = null;
        }
    }

    private void Receive(SipResponse response, TaskCompletionSource<SipResponse> final)
    {
        var request = _upstream.Request;
        var relayed = response.WithViasOf(request.Headers);
        if (!final.Task.IsCompleted)
        {
            _timerC?.Cancel();
            var isRinging = !response.IsFinal && request.Method == "INVITE";
            _timerC = isRinging ? _proxy.Stack.Loop.After(Timers.C, _downstream!.Cancel) : null;
        }

        if (response is { IsFinal: true, IsSuccess: false })
        {
            EndAttempt();
        }
        else if (response.IsSuccess && _token is not null && !final.Task.IsCompleted && request.Method == "INVITE")
        {
            _proxy.RecentDialogs.Add(request, response, _token, _proxy.RecordRoutes);
            var vias = new HeaderList(request.Headers.Named("Via"));
            _downstream!.Retire(new RetiredTransaction(_upstream.Path, HeaderBlock.Join([], vias, [])));
        }

        if (response.Status is > 100 and < 300)
        {
            _upstream.Respond(relayed);
        }

        if (response.IsFinal)
        {
            _downstream = final.Task.IsCompleted ? _downstream : null;
            final.TrySetResult(relayed);
        }
    }

    // RFC 3261 §16.10.
    private void Cancel()
    {
        IsCancelled = true;
        if (_downstream is null)
        {
            _upstream.Respond(487);
        }
        else
        {
            _downstream.Cancel();
        }
    }
}
