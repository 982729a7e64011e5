namespace Ng911.Sip;

/// <summary>What two user agents remember between requests (RFC 3261 §12).</summary>
internal sealed class Dialog
{
    private readonly Header _callId;
    private readonly string _local;
    private readonly string _remote;
    private readonly string[] _routes;
    private uint? _remoteSequence;
    private AbsoluteUri _target;

    private Dialog(SipRequest request, string local, string remote, IEnumerable<string> routes, AbsoluteUri target)
    {
        (_callId, _local, _remote, _routes, _target) = (request.Headers.Find("Call-ID")!, local, remote, [.. routes], target);
        (LocalTag, RemoteTag) = (NameAddress.Read(local)!.Tag!, NameAddress.Read(remote)!.Tag);
    }

    public string CallId => _callId.Value;

    public string LocalTag { get; }

    public string? RemoteTag { get; }

    public uint LocalSequence { get; set; }

    /// <summary>Where the next hop really is, when the address that it gives for itself cannot be trusted.</summary>
    public SipEndPoint? Peer { get; private set; }

    /// <summary>RFC 3261 §12.1.1.</summary>
    public static Dialog AsServer(ServerTransaction transaction)
    {
        var (request, source) = (transaction.Request, transaction.Source);
        var local = transaction.CreateResponse(200).Headers["To"]!;
        var contact = request.Contact ?? source.ToUri();
        var routes = request.Headers.Values("Record-Route");
        return new Dialog(request, local, request.Headers["From"]!, routes, contact.WithoutHeaders())
        {
            _remoteSequence = request.CSeq.Number,
            Peer = PeerOf(transaction, isDirect: !routes.Any()),
        };
    }

    /// <summary>RFC 3261 §12.1.2.</summary>
    public static Dialog AsClient(SipRequest request, SipResponse response, SipEndPoint? peer) => new(
        request,
        request.Headers["From"]!,
        response.Headers["To"]!,
        response.Headers.Values("Record-Route").Reverse(),
        response.Contact?.WithoutHeaders() ?? NextHop.UriOf(request) ?? request.Uri)
    {
        LocalSequence = request.CSeq.Number,
        Peer = response.Headers.Has("Record-Route") ? null : peer,
    };

    /// <summary>RFC 3261 §12.2.1.1. An ACK passes the number of its INVITE.</summary>
    public SipRequest CreateRequest(string method, uint? sequence = null)
    {
        var request = SipRequest.Create(method, _target, _local, _remote, _callId, sequence ?? ++LocalSequence);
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

    /// <summary>Also follows a phone that has changed networks, to the source of its request.</summary>
    public void RefreshTarget(ServerTransaction transaction)
    {
        RefreshTarget(transaction.Request);
        if (_routes.Length == 0)
        {
            Peer = PeerOf(transaction, isDirect: true) ?? (transaction.Source == Peer ? Peer : null);
        }
    }

    private static SipEndPoint? PeerOf(ServerTransaction transaction, bool isDirect) =>
        transaction.IsFromBehindNat || (isDirect && transaction.Source.Transport != SipTransport.Udp) ? transaction.Source : null;
}
