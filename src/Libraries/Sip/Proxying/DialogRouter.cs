using System.Net;

namespace Ng911.Sip;

/// <summary>The way on for a request inside a dialog.</summary>
/// <param name="Peer">Where to send it, if not where its URI says.</param>
internal sealed record DialogRoute(SipEndPoint? Peer)
{
    /// <summary>Our neighbour on that side, if the request is going somewhere else.</summary>
    public SipEndPoint? Fallback { get; init; }

    public ulong? TokenId { get; init; }

    /// <summary>Null before the answer, and after a restart.</summary>
    public ProxiedDialog? Dialog { get; init; }

    public DialogEnd? Sender { get; init; }

    public DialogEnd? Receiver { get; init; }
}

/// <summary>
/// Decides whether a request belongs to a dialog of ours, and where it may go (RFC 3261 §16.4). It must come from that dialog's
/// side or from a known peer, and goes nowhere but to the dialog's other side. Used on the loop only.
/// </summary>
internal sealed class DialogRouter(SipStack stack, RecordRoutes recordRoutes, RecentDialogs dialogs)
{
    // Each one taken off copies the rest of its field, and no real route names us more than a few times.
    private const int MostOwnRoutes = 8;

    // For this long after a start, calls that an earlier release recorded can still hang up.
    private static readonly TimeSpan UpgradeWindow = TimeSpan.FromHours(4);

    /// <summary>Takes our own Route values off the request. Null if it may not be relayed.</summary>
    public DialogRoute? Route(SipRequest request, SipEndPoint? source)
    {
        var marks = TakeOwnRoutes(request, source);
        var leadsOn = NextHop.UriOf(request) is { } next && !stack.IsOurs(next);
        if (marks is [{ Token: { } first } entry, ..] && marks[^1].Token is { } last)
        {
            return ByToken(request, source, entry.IsFromCaller, first, last, leadsOn);
        }

        if (marks.Count > 0 && leadsOn)
        {
            return request.Method != "MESSAGE" && IsKnown(source) ? new DialogRoute(marks[^1].UnboundPeer) : null;
        }

        // SIPp's built-in scenarios and some old gateways ignore Record-Route, and send us their ACK and BYE with no Route.
        return ByMemory(request, source, isFromCaller: true) ?? ByMemory(request, source, isFromCaller: false);
    }

    // A pinned connection came from a port of its own, so once it has closed its peer is sought at any port.
    private static bool Names(SipUri uri, Hop hop) =>
        hop.EndPoint.Address.Equals(uri.Address) && !uri.Parameters.Has("maddr") && NextHop.TransportOf(uri) is { } transport
        && (hop.IsPinned || (uri.Port ?? SipEndPoint.DefaultPortOf(transport)) == hop.EndPoint.EndPoint.Port);

    private static bool IsSameHost(SipUri one, SipUri? other) =>
        one.Host.Equals(other?.Host, StringComparison.OrdinalIgnoreCase) && one.Port == other!.Port
        && one.Parameters["maddr"] == other.Parameters["maddr"];

    private DialogRoute? ByToken(
        SipRequest request, SipEndPoint? source, bool isFromCaller, RouteToken first, RouteToken last, bool leadsOn)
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

        if (!leadsOn || (request.Method == "MESSAGE" && !MayAddressText(request, source, isFromHop && !sendersHop.IsPinned)))
        {
            return ByMemory(request, source, isFromCaller);
        }

        var hop = receiver?.Hop ?? (isFromCaller ? last.Downstream : last.Upstream);
        return Toward(request, hop, receiver) with { TokenId = first.Id, Dialog = dialog, Sender = sender, Receiver = receiver };
    }

    private DialogRoute? ByMemory(SipRequest request, SipEndPoint? source, bool isFromCaller)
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

    // A MESSAGE makes no dialog, so an element further on takes one for a new text whatever its tags, and trusts it as ours.
    // A phone's is therefore addressed by us, to the other end of an answered call.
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
            if (Names(next, hop))
            {
                return new DialogRoute(Peer: null);
            }

            // After a restart a server's name is not remembered, but over TLS it must be used, and the server must prove it.
            var isCertified = receiver is null && next.Address is null && hop.EndPoint.Transport == SipTransport.Tls
                && NextHop.TransportOf(next) == SipTransport.Tls && !next.Parameters.Has("maddr");
            if (isCertified || IsSameHost(next, receiver?.NextHop))
            {
                return new DialogRoute(Peer: null) { Fallback = hop.EndPoint.Transport == SipTransport.Udp ? hop.EndPoint : null };
            }
        }

        if (!isOpen)
        {
            request.Headers.Push("Route", $"<{hop.EndPoint.ToUri().With("lr")}>");
        }

        return new DialogRoute(hop.EndPoint);
    }

    private bool IsKnown(SipEndPoint? source) => source is null || stack.Peers.Has(source.Address);

    private List<Mark> TakeOwnRoutes(SipRequest request, SipEndPoint? source)
    {
        List<Mark> marks = [];
        if (MarkIn(request.Uri, request, source) is { } strict)
        {
            marks.Add(strict);
            if (request.Headers.Addresses("Route").ToList() is [.. var earlier, var target])
            {
                // A strict router put our Record-Route in the request line, and the real target last.
                request.Uri = target.Uri;
                request.Headers.Remove("Route");
                earlier.ForEach(route => request.Headers.Add("Route", route.ToString()));
            }
        }

        for (var taken = 0; taken < MostOwnRoutes && request.Headers.FirstValue("Route") is { } top; taken++)
        {
            var uri = NameAddress.Read(top)?.Uri;
            if (uri is not null && MarkIn(uri, request, source) is { } mark)
            {
                marks.Add(mark);
            }
            else if (!stack.IsOurs(uri))
            {
                break;
            }

            request.Headers.Pop("Route");
        }

        return marks;
    }

    private Mark? MarkIn(AbsoluteUri uri, SipRequest request, SipEndPoint? source)
    {
        if (recordRoutes.Verify(uri, request.CallId, request.From.Tag) is { } token)
        {
            // If both ends have chosen the same tag, only the source tells them apart.
            var isCallee = request.From.Tag == request.To.Tag && IsCallee(token, source?.EndPoint);
            return new Mark(token, IsFromCaller: !isCallee, null);
        }

        if (recordRoutes.Verify(uri, request.CallId, request.To.Tag) is { } reversed)
        {
            return new Mark(reversed, IsFromCaller: false, null);
        }

        return stack.Loop.Elapsed < UpgradeWindow && recordRoutes.VerifyUnbound(uri, request.CallId, out var peer)
            ? new Mark(null, false, peer)
            : null;

        static bool IsCallee(RouteToken token, IPEndPoint? source) => token.Downstream.EndPoint.EndPoint.Equals(source)
            || (!token.Upstream.EndPoint.Address.Equals(source?.Address) && token.Downstream.EndPoint.Address.Equals(source?.Address));
    }

    /// <summary>One of our Record-Route values, found in a request.</summary>
    private readonly record struct Mark(RouteToken? Token, bool IsFromCaller, SipEndPoint? UnboundPeer);
}
