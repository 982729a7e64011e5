namespace Ng911.Sip;

public sealed class SipRequest : SipMessage
{
    internal SipRequest(string method, AbsoluteUri uri, HeaderList headers, ReadOnlyMemory<byte> body = default)
        : base(headers, body) => (Method, Uri) = (method, uri);

    public string Method { get; }

    public AbsoluteUri Uri { get; set; }

    public bool IsInDialog => To.Tag is not null;

    internal bool IsSips => Headers.Addresses("Route").Take(1).Concat(Headers.Addresses("Record-Route").Take(1))
        .Select(address => address.Uri).Append(Uri).Any(uri => uri.Scheme == "sips");

    private protected override string StartLine => $"{Method} {Uri} SIP/2.0";

    /// <summary>A request outside any dialog, with a new Call-ID and From tag. The stack adds the Via when it sends.</summary>
    public static SipRequest Create(string method, AbsoluteUri uri, NameAddress from, NameAddress? to = null) => Create(
        method, uri, $"{from.WithTag(Tokens.New())}", $"{to ?? new NameAddress(uri)}", new Header("Call-ID", Tokens.New()), 1);

    public SipRequest Clone()
    {
        var copy = new SipRequest(Method, Uri, Headers.Copy(), Body);
        copy.ShareParsedHeaders(this);
        return copy;
    }

    /// <summary>RFC 3261 §8.2.6. Without <paramref name="tag"/>, any response but 100 gets a new one.</summary>
    public SipResponse CreateResponse(int status, string? reason = null, string? tag = null)
    {
        var headers = new HeaderList();
        headers.AddFrom(Headers, static field => field.Name is "Via" or "From" or "To" or "Call-ID" or "CSeq");
        if (status > 100 && ReadableTo is { Tag: null } to)
        {
            // Some senders write an empty tag, which would hide one added after it.
            tag ??= Tokens.New();
            headers.Set("To", to.Parameters.Has("tag") ? to.WithTag(tag).ToString() : $"{Headers["To"]};tag={tag}");
        }

        return new SipResponse(status, reason ?? ReasonPhrases.Of(status), headers);
    }

    // RFC 3261 §20.8: Call-IDs are compared byte by byte, so the original header is reused rather than encoded again.
    internal static SipRequest Create(string method, AbsoluteUri uri, string from, string to, Header callId, uint sequence)
    {
        var headers = new HeaderList
        {
            { "Max-Forwards", "70" },
            { "From", from },
            { "To", to },
            callId.WithLongName(),
            { "CSeq", $"{sequence} {method}" },
        };
        return new SipRequest(method, uri, headers);
    }

    /// <summary>The CANCEL (RFC 3261 §9.1) or the ACK of a failure (§17.1.1.3), which belong to this INVITE's hop.</summary>
    internal SipRequest CreateSibling(string method, string to)
    {
        var sibling = Create(method, Uri, Headers["From"]!, to, Headers.Find("Call-ID")!, CSeq.Number);
        sibling.Headers.Push("Via", Headers.FirstValue("Via")!);
        sibling.Headers.AddRange(Headers.Named("Route"));
        return sibling;
    }
}
