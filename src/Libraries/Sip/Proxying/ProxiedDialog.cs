using System.Net;

namespace Ng911.Sip;

/// <summary>One end of an answered call, as the proxy between the two sees it.</summary>
/// <param name="routes">The Record-Route values between us and this end, the nearest first.</param>
internal sealed class DialogEnd(string? tag, SipUri? contact, string[] routes, Hop hop)
{
    public string? Tag => tag;

    public SipUri? Contact { get; set; } = contact;

    public Hop Hop { get; set; } = hop;

    /// <summary>
    /// The INVITE's Via hosts, if our neighbour did not record-route. In-dialog requests may come from any of them.
    /// </summary>
    public string[] OtherHosts { get; init; } = [];

    /// <summary>Where requests to this end go first.</summary>
    public SipUri? NextHop => routes.Length > 0 ? NameAddress.Read(routes[0])?.Uri as SipUri : Contact;

    public bool IsAt(IPAddress address) =>
        address.Equals(Hop.EndPoint.Address) || address.Equals(NextHop?.Address)
        || Array.Exists(OtherHosts, host => IPAddress.TryParse(host, out var other) && other.Equals(address));

    /// <summary>
    /// RFC 3261 §12.2: a re-INVITE or an UPDATE may change its sender's target. A pinned end moves to the request's source.
    /// </summary>
    public void Refresh(ServerTransaction transaction)
    {
        Contact = transaction.Request.Contact ?? Contact;
        if (Hop.IsPinned)
        {
            Hop = Hop with { EndPoint = transaction.Source };
        }
    }

    /// <summary>Addresses a request to this end, whatever its sender wrote.</summary>
    public bool TryAddress(SipRequest request)
    {
        if (Contact is null)
        {
            return false;
        }

        request.Uri = Contact;
        request.Headers.Remove("Route");
        request.Headers.AddRange(routes.Select(route => new Header("Route", route)));
        return true;
    }
}

/// <summary>A call that was answered through us.</summary>
internal sealed class ProxiedDialog(ulong tokenId, DialogEnd caller, DialogEnd callee)
{
    public ulong TokenId => tokenId;

    public DialogEnd Caller => caller;

    public DialogEnd Callee => callee;

    /// <summary>The caller has acknowledged a second 2xx, so the call may go on after one dialog ends.</summary>
    public bool IsForked { get; set; }
}
