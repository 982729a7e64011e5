using System.Net;

namespace Ng911.Sip;

/// <summary>Where to forward an in-dialog request.</summary>
/// <param name="Peer">Where to send it, if not where its URI says.</param>
internal sealed record DialogRoute(SipEndPoint? Peer)
{
    /// <summary>Our neighbour on the receiver's side, to try if the request's own next hop does not answer.</summary>
    public SipEndPoint? Fallback { get; init; }

    public ulong? TokenId { get; init; }

    /// <summary>Null before the answer, and after a restart.</summary>
    public ProxiedDialog? Dialog { get; init; }

    public DialogEnd? Sender { get; init; }

    public DialogEnd? Receiver { get; init; }
}

/// <summary>
/// Decides whether a request belongs to a dialog that we record-routed, and where to forward it (RFC 3261 §16.4). It must come
/// from one side of the dialog or from a known peer, and is forwarded only to the other side. Used on the loop only.
/// </summary>
internal sealed class DialogRouter(SipStack stack, RecordRoutes recordRoutes, RecentDialogs dialogs)
{
    // Removing a Route value copies the rest of its header, and no real route set names us more than a few times.
    private const int MaxOwnRoutes = 8;

    // For this long after a start, calls that an earlier release recorded can still hang up.
    private static readonly TimeSpan UpgradeWindow = TimeSpan.FromHours(4);

    /// <summary>Takes our own Route values off the request. Null if it may not be relayed.</summary>
    public DialogRoute? Route(SipRequest request, SipEndPoint? source)
    {
        var ownRoutes = TakeOwnRoutes(request, source);
        var hasNextHop = NextHop.UriOf(request) is { } next && !stack.IsOurs(next);
        if (ownRoutes is [{ Token: { } first } entry, ..] && ownRoutes[^1].Token is { } last)
        {
            return ByToken(request, source, entry.IsFromCaller, first, last, hasNextHop);
        }

        if (ownRoutes.Count > 0 && hasNextHop)
        {
            return request.Method != "MESSAGE" && IsKnown(source) ? new DialogRoute(ownRoutes[^1].UnboundPeer) : null;
        }

        // SIPp's built-in scenarios and some old gateways ignore Record-Route, and send us their ACK and BYE with no Route.
        return ByStoredDialog(request, source, isFromCaller: true) ?? ByStoredDialog(request, source, isFromCaller: false);
    }

    // A pinned hop connected from an ephemeral port, so once that connection has closed, any port at its address matches.
    private static bool Matches(SipUri uri, Hop hop) =>
        hop.EndPoint.Address.Equals(uri.Address) && !uri.Parameters.Has("maddr") && NextHop.TransportOf(uri) is { } transport
        && (hop.IsPinned || (uri.Port ?? SipEndPoint.DefaultPortOf(transport)) == hop.EndPoint.EndPoint.Port);

    private static bool IsSameHost(SipUri one, SipUri? other) =>
        one.Host.Equals(other?.Host, StringComparison.OrdinalIgnoreCase) && one.Port == other!.Port
        && one.Parameters["maddr"] == other.Parameters["maddr"];

    private DialogRoute? ByToken(
        SipRequest request, SipEndPoint? source, bool isFromCaller, RouteToken first, RouteToken last, bool hasNextHop)
    {
        var (callerTag, calleeTag) = isFromCaller ? (request.From.Tag, request.To.Tag) : (request.To.Tag, request.From.Tag);
        var dialog = dialogs.Find(request.CallId, callerTag) is { } found && found.TokenId == first.Id ? found : null;
        var (sender, receiver) = isFromCaller ? (dialog?.Caller, dialog?.Callee) : (dialog?.Callee, dialog?.Caller);
        var sendersHop = isFromCaller ? first.Upstream : first.Downstream;
        var isFromHop = sendersHop.EndPoint.Address.Equals(source?.Address);
        if (!(isFromHop || IsKnown(source) || sender?.IsAt(source!.Address) == true)
            || (dialog is null && recordRoutes.HasExpired(first))
            || (dialogs.HasEnded(first) && request.Method != "ACK"))
        {
            return null;
        }

        if (dialog is not null && dialog.Callee.Tag != calleeTag)
        {
            dialog.IsForked |= request.Method == "ACK";
            if (!dialog.IsForked)
            {
                return null;
            }

            (dialog, sender, receiver) = (null, null, null);
        }

        if (!hasNextHop || (request.Method == "MESSAGE" && !MayAddressText(request, source, isFromHop && !sendersHop.IsPinned)))
        {
            return ByStoredDialog(request, source, isFromCaller);
        }

        var hop = receiver?.Hop ?? (isFromCaller ? last.Downstream : last.Upstream);
        return Toward(request, hop, receiver) with { TokenId = first.Id, Dialog = dialog, Sender = sender, Receiver = receiver };
    }

    private DialogRoute? ByStoredDialog(SipRequest request, SipEndPoint? source, bool isFromCaller)
    {
        var dialog = dialogs.Find(request.CallId, isFromCaller ? request.From.Tag : request.To.Tag);
        var (sender, receiver) = isFromCaller ? (dialog?.Caller, dialog?.Callee) : (dialog?.Callee, dialog?.Caller);
        if (sender is null || (sender.Tag, receiver!.Tag) != (request.From.Tag, request.To.Tag)
            || !(IsKnown(source) || sender.IsAt(source!.Address)) || !receiver.TryAddress(request))
        {
            return null;
        }

        return Toward(request, receiver.Hop, receiver) with
        {
            TokenId = dialog!.TokenId,
            Dialog = dialog,
            Sender = sender,
            Receiver = receiver,
        };
    }

    // A MESSAGE creates no dialog, so the next element treats it as a new text whatever its tags, and trusts it because it came
    // from us. Only a server may therefore choose its target. A phone's MESSAGE is sent to the other end of its call.
    private bool MayAddressText(SipRequest message, SipEndPoint? source, bool isFromServer) =>
        message.Uri is SipUri && (isFromServer || stack.Options.Trusted is null || stack.Peers.IsTrusted(source!.Address));

    private DialogRoute Toward(SipRequest request, Hop hop, DialogEnd? receiver)
    {
        var isOpen = hop.EndPoint.Transport == SipTransport.Udp || stack.Network.IsConnected(hop.EndPoint);
        if (hop.IsPinned && isOpen)
        {
            return new DialogRoute(hop.EndPoint);
        }

        if (NextHop.UriOf(request) is { } next)
        {
            if (Matches(next, hop))
            {
                return new DialogRoute(Peer: null);
            }

            // After a restart we no longer know the server's name. Over TLS we can use the one in the request, because the
            // server's certificate must prove it.
            var isCertified = receiver is null && next.Address is null && hop.EndPoint.Transport == SipTransport.Tls
                && NextHop.TransportOf(next) == SipTransport.Tls && !next.Parameters.Has("maddr");
            if (isCertified || IsSameHost(next, receiver?.NextHop))
            {
                var fallback = hop.EndPoint.Transport == SipTransport.Udp ? hop.EndPoint : null;
                return new DialogRoute(Peer: null) { Fallback = fallback };
            }
        }

        if (!isOpen)
        {
            request.Headers.Push("Route", $"<{hop.EndPoint.ToUri().With("lr")}>");
        }

        return new DialogRoute(hop.EndPoint);
    }

    private bool IsKnown(SipEndPoint? source) => source is null || stack.Peers.Has(source.Address);

    private List<OwnRoute> TakeOwnRoutes(SipRequest request, SipEndPoint? source)
    {
        List<OwnRoute> ownRoutes = [];
        if (OwnRouteIn(request.Uri, request, source) is { } strict)
        {
            ownRoutes.Add(strict);
            if (request.Headers.Addresses("Route").ToList() is [.. var earlier, var target])
            {
                // A strict router put our Record-Route in the request line, and the real target last.
                request.Uri = target.Uri;
                request.Headers.Remove("Route");
                foreach (var route in earlier)
                {
                    request.Headers.Add("Route", route.ToString());
                }
            }
        }

        for (var taken = 0; taken < MaxOwnRoutes && request.Headers.FirstValue("Route") is { } top; taken++)
        {
            var uri = NameAddress.Read(top)?.Uri;
            if (uri is not null && OwnRouteIn(uri, request, source) is { } ownRoute)
            {
                ownRoutes.Add(ownRoute);
            }
            else if (!stack.IsOurs(uri))
            {
                break;
            }

            request.Headers.Pop("Route");
        }

        return ownRoutes;
    }

    private OwnRoute? OwnRouteIn(AbsoluteUri uri, SipRequest request, SipEndPoint? source)
    {
        if (recordRoutes.Verify(uri, request.CallId, request.From.Tag) is { } token)
        {
            // If both ends have chosen the same tag, only the source address tells them apart.
            var isCallee = request.From.Tag == request.To.Tag && IsCallee(token, source?.EndPoint);
            return new OwnRoute(token, IsFromCaller: !isCallee, null);
        }

        if (recordRoutes.Verify(uri, request.CallId, request.To.Tag) is { } reversed)
        {
            return new OwnRoute(reversed, IsFromCaller: false, null);
        }

        return stack.Loop.Elapsed < UpgradeWindow && recordRoutes.VerifyUnbound(uri, request.CallId, out var peer)
            ? new OwnRoute(null, false, peer)
            : null;

        static bool IsCallee(RouteToken token, IPEndPoint? source) => token.Downstream.EndPoint.EndPoint.Equals(source)
            || (!token.Upstream.EndPoint.Address.Equals(source?.Address)
                && token.Downstream.EndPoint.Address.Equals(source?.Address));
    }

    /// <summary>One of our Record-Route values, found in a request.</summary>
    private readonly record struct OwnRoute(RouteToken? Token, bool IsFromCaller, SipEndPoint? UnboundPeer);
}
