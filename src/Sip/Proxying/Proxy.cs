namespace Ng911.Sip;

/// <summary>
/// A transaction-stateful, record-routing proxy (RFC 3261 §16). Its owner decides where new requests go; requests inside a
/// dialog follow their route set, but only in dialogs that this proxy recorded.
/// </summary>
/// <param name="secret">Signs Record-Route. With the same secret after a restart, calls in progress can still hang up.</param>
public sealed class Proxy(SipStack stack, byte[] secret)
{
    // Each one taken off copies the rest of its field, and no real route names us more than a few times.
    private const int MostOwnRoutes = 8;

    internal SipStack Stack { get; } = stack;

    internal RecordRoutes RecordRoutes { get; } = new(secret);

    internal RecentDialogs RecentDialogs { get; } = new(stack.Loop);

    /// <summary>Begins to proxy a request, or answers it and returns null if it may not be forwarded (RFC 3261 §16.3).</summary>
    /// <param name="sender">The sender's address, when later requests must go there rather than to its Contact.</param>
    public Relay? Begin(ServerTransaction transaction, SipEndPoint? sender = null)
    {
        var request = transaction.Request;
        if (request.Headers.Number("Max-Forwards") == 0)
        {
            transaction.Respond(483);
            return null;
        }

        // Proxy-Require is passed on, not enforced (§16.3 step 5): carriers leave in options, such as privacy or sec-agree, that
        // were meant for their own proxies, and a 420 would lose the call.
        return new Relay(this, transaction, sender);
    }

    /// <summary>
    /// Answers a request that will not be forwarded: 481 inside an unknown dialog, 200 to OPTIONS, otherwise 403.
    /// </summary>
    public static void Decline(ServerTransaction transaction, string reason) => transaction.Respond(transaction.Request switch
    {
        { IsInDialog: true } => transaction.CreateResponse(481),
        { Method: "OPTIONS" } => transaction.CreateResponse(200),
        _ => transaction.CreateResponse(403, reason),
    });

    /// <summary>Whether a request has been through this proxy before. Addresses cannot tell: private ones recur.</summary>
    public bool HasSeen(SipRequest request) =>
        request.Headers.Named("Via").Any(field => field.Value.Contains(Stack.BranchPrefix, StringComparison.Ordinal));

    /// <summary>
    /// Forwards a request inside one of our dialogs. False, with the request unanswered, if it belongs to none.
    /// </summary>
    public bool TryRelayInDialog(ServerTransaction transaction)
    {
        var request = transaction.Request.Clone();
        var followsRoute = TryRoute(request, out var peer);
        if (!followsRoute && !RecentDialogs.TryRoute(request, out peer))
        {
            return false;
        }

        if (request.Method == "BYE")
        {
            RecentDialogs.NoteEnding(request.CallId, isNeededAgain: !followsRoute);
        }

        if (Begin(transaction) is { } relay)
        {
            _ = relay.ForwardInDialogAsync(request, peer);
        }

        return true;
    }

    /// <summary>Forwards the ACK of a 2xx, if it belongs to one of our dialogs.</summary>
    public void RelayAck(SipRequest ack)
    {
        if (ack.IsInDialog && ack.Headers.Number("Max-Forwards") != 0
            && (TryRoute(ack, out var peer) || RecentDialogs.TryRoute(ack, out peer)))
        {
            CountHop(ack);
            Stack.Send(ack, _ => { }, peer);
        }
    }

    internal static void CountHop(SipRequest request) =>
        request.Headers.Set("Max-Forwards", Syntax.Digits(Math.Min(request.Headers.Number("Max-Forwards") ?? 71, 256) - 1));

    private static AbsoluteUri? TopRouteOf(SipRequest request) =>
        request.Headers.FirstValue("Route") is { } top ? NameAddress.Read(top)?.Uri : null;

    // RFC 3261 §16.4.
    private bool TryRoute(SipRequest request, out SipEndPoint? peer)
    {
        var isOurs = RecordRoutes.Verify(request.Uri, request.CallId, out peer);
        if (isOurs && request.Headers.Addresses("Route").ToList() is [.. var earlier, var target])
        {
            // A strict router put our Record-Route in the request line, and the real target last.
            request.Uri = target.Uri;
            request.Headers.Remove("Route");
            earlier.ForEach(route => request.Headers.Add("Route", route.ToString()));
        }

        // Of two Record-Routes of ours, the later one faces the destination.
        for (var taken = 0; taken < MostOwnRoutes && TopRouteOf(request) is { } uri; taken++)
        {
            if (RecordRoutes.Verify(uri, request.CallId, out var facing))
            {
                (isOurs, peer) = (true, facing);
            }
            else if (!Stack.IsOurs(uri))
            {
                break;
            }

            request.Headers.Pop("Route");
        }

        return isOurs && !IsForUs(request);
    }

    private bool IsForUs(SipRequest request) => NextHop.UriOf(request) is not { } next || Stack.IsOurs(next);
}
