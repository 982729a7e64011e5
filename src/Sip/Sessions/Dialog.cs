namespace Ng911.Sip;

/// <summary>What two user agents remember between requests (RFC 3261 §12).</summary>
internal sealed class Dialog
{
    private readonly string _local;
    private readonly string _remote;
    private readonly string[] _routes;
    private uint? _remoteSequence;
    private AbsoluteUri _target;

    private Dialog(string callId, string local, string remote, IEnumerable<string> routes, AbsoluteUri target)
    {
        (CallId, _local, _remote, _routes, _target) = (callId, local, remote, [.. routes], target);
        (LocalTag, RemoteTag) = (NameAddress.Read(local)!.Tag!, NameAddress.Read(remote)!.Tag);
    }

    public string CallId { get; }

    public string LocalTag { get; }

    public string? RemoteTag { get; }

    public uint LocalSequence { get; set; }

    /// <summary>Where the other end really is, when no proxy stands between us and its Contact cannot be trusted.</summary>
    public SipEndPoint? Peer { get => _routes.Length == 0 ? field : null; private init; }

    /// <summary>RFC 3261 §12.1.1.</summary>
    public static Dialog AsServer(ServerTransaction transaction)
    {
        var (request, source) = (transaction.Request, transaction.Source);
        var local = transaction.CreateResponse(200).Headers["To"]!;
        var contact = request.Contact ?? source.ToUri();
        var routes = request.Headers.Values("Record-Route");
        return new Dialog(request.CallId, local, request.Headers["From"]!, routes, contact.WithoutHeaders())
        {
            _remoteSequence = request.CSeq.Number,
            Peer = source.Transport != SipTransport.Udp || IsBehindNat(request, contact, source) ? source : null,
        };
    }

    /// <summary>RFC 3261 §12.1.2.</summary>
    public static Dialog AsClient(SipRequest request, SipResponse response, SipEndPoint? peer) => new(
        request.CallId,
        request.Headers["From"]!,
        response.Headers["To"]!,
        response.Headers.Values("Record-Route").Reverse(),
        response.Contact?.WithoutHeaders() ?? NextHop.UriOf(request) ?? request.Uri)
    {
        LocalSequence = request.CSeq.Number,
        Peer = peer,
    };

    /// <summary>RFC 3261 §12.2.1.1. An ACK passes the number of its INVITE.</summary>
    public SipRequest CreateRequest(string method, uint? sequence = null)
    {
        var request = SipRequest.Create(method, _target, _local, _remote, CallId, sequence ?? ++LocalSequence);
        request.Headers.AddRange(_routes.Select(route => new Header("Route", route)));
        return request;
    }

    /// <summary>RFC 3261 §12.2.2: false, with the request refused, if it is older than one already seen.</summary>
    public bool Admit(ServerTransaction transaction)
    {
        if (transaction.Request.CSeq.Number < _remoteSequence)
        {
            transaction.Respond(500, "CSeq is out of order");
            return false;
        }

        _remoteSequence = transaction.Request.CSeq.Number;
        return true;
    }

    public void RefreshTarget(SipMessage message) => _target = message.Contact?.WithoutHeaders() ?? _target;

    // The sender calls itself by one address in both Via and Contact, but its packet came from another.
    private static bool IsBehindNat(SipRequest request, SipUri contact, SipEndPoint source) =>
        contact.Address is { } claimed && !claimed.Equals(source.Address) && contact.Host == request.TopVia!.Host;
}
