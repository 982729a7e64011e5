namespace Ng911.Sip;

/// <summary>
/// A transaction-stateful, record-routing proxy (RFC 3261 §16). Its owner decides where new requests go; requests inside a
/// dialog follow their route set, but only in dialogs that this proxy recorded.
/// </summary>
/// <param name="secret">Signs Record-Route. With the same secret after a restart, calls in progress can still hang up.</param>
public sealed class Proxy(SipStack stack, byte[] secret)
{
    internal SipStack Stack { get; } = stack;

    internal RecordRoutes RecordRoutes { get; } = new(secret, stack.Loop.Time);

    internal RecentDialogs RecentDialogs { get; } = new();

    private DialogRouter Router => field ??= new(Stack, RecordRoutes, RecentDialogs);

    /// <summary>Begins to proxy a request, or answers it and returns null if it may not be forwarded (RFC 3261 §16.3).</summary>
    /// <param name="sender">The sender's address, when later requests must go there rather than to its Contact.</param>
    public Relay? Begin(ServerTransaction transaction, SipEndPoint? sender = null)
    {
        Stack.Loop.AssertOnLoop();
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

    /// <inheritdoc cref="SipStack.IsOurs"/>
    public bool IsOurs(AbsoluteUri uri) => Stack.IsOurs(uri);

    /// <summary>Sends a request of the proxy's own, whose response does not matter.</summary>
    public void Tell(SipRequest request) => Stack.Send(request, _ => { });

    /// <summary>
    /// Whether a request has been through this proxy before. It checks Via branches, because private addresses are not unique.
    /// </summary>
    public bool HasSeen(SipRequest request) =>
        request.Headers.Named("Via").Any(field => field.Value.Contains(Stack.BranchPrefix, StringComparison.Ordinal));

    /// <summary>
    /// Forwards a request inside one of our dialogs. False, with the request unanswered, if it belongs to none.
    /// </summary>
    public bool TryRelayInDialog(ServerTransaction transaction)
    {
        Stack.Loop.AssertOnLoop();
        var request = transaction.Request.Clone();
        if (Router.Route(request, transaction.Source) is not { } route)
        {
            return false;
        }

        if (Begin(transaction) is { } relay)
        {
            _ = RelayAsync(relay, transaction, request, route);
        }

        return true;
    }

    /// <summary>Forwards the ACK of a 2xx, if it belongs to one of our dialogs, without asking where it came from.</summary>
    public void RelayAck(SipRequest ack) => RelayAck(ack, null);

    /// <summary>Forwards the ACK of a 2xx, if it belongs to one of our dialogs.</summary>
    public void RelayAck(SipRequest ack, SipEndPoint? source)
    {
        Stack.Loop.AssertOnLoop();
        if (ack.IsInDialog && ack.Headers.Number("Max-Forwards") != 0 && Router.Route(ack, source) is { } route)
        {
            CountHop(ack);
            Stack.Send(ack, _ => { }, route.Peer);
        }
    }

    internal static void CountHop(SipRequest request) =>
        request.Headers.Set("Max-Forwards", Syntax.Digits(Math.Min(request.Headers.Number("Max-Forwards") ?? 71, 256) - 1));

    private async Task RelayAsync(Relay relay, ServerTransaction transaction, SipRequest request, DialogRoute route)
    {
        var response = await relay.ForwardInDialogAsync(request, route);
        if (request.Method is "INVITE" or "UPDATE" && response.IsSuccess && route.Receiver is { } receiver)
        {
            route.Sender!.Refresh(transaction);
            receiver.Contact = response.Contact ?? receiver.Contact;
        }
        else if (request.Method == "BYE" && (response.IsSuccess || response.Status is 481 or 408))
        {
            // RFC 3261 §15.1.1. After any other response, such as a challenge, the dialog goes on.
            End(request, route);
        }
    }

    private void End(SipRequest bye, DialogRoute route)
    {
        var dialog = route.Dialog ?? RecentDialogs.Find(bye.CallId, bye.From.Tag) ?? RecentDialogs.Find(bye.CallId, bye.To.Tag);
        if (route.TokenId is { } token && dialog is not { IsForked: true })
        {
            RecentDialogs.End(token);
        }

        if (route.Dialog is { } ended)
        {
            RecentDialogs.Remove(bye.CallId, ended);
        }
    }
}
