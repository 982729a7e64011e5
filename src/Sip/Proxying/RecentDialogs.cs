namespace Ng911.Sip;

/// <summary>
/// The route sets of answered calls, for equipment that ignores Record-Route and sends its ACK and BYE to us with no Route, as
/// SIPp's built-in scenarios and some old gateways do.
/// </summary>
internal sealed class RecentDialogs(EventLoop loop)
{
    // Calls whose BYE never passed are forgotten a generation at a time.
    private const int LargestGeneration = 50_000;

    private Dictionary<string, Ends> _young = [];
    private Dictionary<string, Ends> _old = [];

    public void Add(SipRequest invite, SipEndPoint? caller, SipResponse answer, SipEndPoint? callee, RecordRoutes ours)
    {
        if (_young.Count >= LargestGeneration)
        {
            (_old, _young) = (_young, []);
        }

        var downstream = answer.Headers.Values("Record-Route")
            .TakeWhile(route => NameAddress.Read(route) is { } address && !ours.Verify(address.Uri, invite.CallId, out _));
        _young[invite.CallId] = new Ends(
            new End(invite.From.Tag, invite.Contact, [.. invite.Headers.Values("Record-Route")], caller),
            new End(answer.To.Tag, answer.Contact, [.. downstream.Reverse()], callee));
    }

    /// <param name="isNeededAgain">The BYE was routed from here. It may be challenged, and sent again in the same way.</param>
    public void NoteEnding(string callId, bool isNeededAgain)
    {
        if (isNeededAgain)
        {
            loop.After(Timers.T4, () => NoteEnding(callId, isNeededAgain: false));
        }
        else
        {
            _young.Remove(callId);
            _old.Remove(callId);
        }
    }

    /// <summary>Addresses a request as its sender should have.</summary>
    public bool TryRoute(SipRequest request, out SipEndPoint? peer)
    {
        var tags = (request.From.Tag, request.To.Tag);
        var end = (_young.GetValueOrDefault(request.CallId) ?? _old.GetValueOrDefault(request.CallId)) switch
        {
            var (caller, callee) when tags == (caller.Tag, callee.Tag) => callee,
            var (caller, callee) when tags == (callee.Tag, caller.Tag) => caller,
            _ => null,
        };
        peer = end?.Peer;
        if (end?.Contact is null)
        {
            return false;
        }

        request.Uri = end.Contact;
        request.Headers.Remove("Route");
        request.Headers.AddRange(end.Routes.Select(route => new Header("Route", route)));
        return true;
    }

    private sealed record End(string? Tag, SipUri? Contact, string[] Routes, SipEndPoint? Peer);

    private sealed record Ends(End Caller, End Callee);
}
