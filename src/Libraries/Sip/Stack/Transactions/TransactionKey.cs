namespace Ng911.Sip;

/// <summary>
/// Matches a request to its server transaction. It combines both rules of RFC 3261 §17.2.3, with and without a branch, so a new
/// call from equipment that omits or reuses its branch is never mistaken for a retransmission.
/// </summary>
internal readonly record struct TransactionKey(
    string Branch, string SentByHost, int? SentByPort, string CallId, string? FromTag, uint Sequence, string Method)
{
    /// <summary>The key as one string, for hashing.</summary>
    public string Text => $"{Branch}\n{SentByHost}\n{SentByPort}\n{CallId}\n{FromTag}\n{Sequence}\n{Method}";

    /// <summary>An ACK has the key of its INVITE.</summary>
    public static TransactionKey Of(SipRequest request)
    {
        var via = request.TopVia!;
        var method = request.Method == "ACK" ? "INVITE" : request.Method;
        return new(via.Branch, via.Host, via.Port, request.CallId, request.From.Tag, request.CSeq.Number, method);
    }
}
