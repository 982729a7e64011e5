namespace Ng911.Sip;

/// <summary>
/// Matches a request to its server transaction. It joins the rules of RFC 3261 §17.2.3 for senders with and without a branch, so
/// equipment that omits its branch, or repeats one, never has a new call taken for a retransmission.
/// </summary>
internal readonly record struct TransactionKey(
    string Branch, string SentByHost, int? SentByPort, string CallId, string? FromTag, uint Sequence, string Method)
{
    /// <summary>The same in one object, for keeping.</summary>
    public string Text => $"{Branch}\n{SentByHost}\n{SentByPort}\n{CallId}\n{FromTag}\n{Sequence}\n{Method}";

    /// <summary>An ACK has the key of its INVITE.</summary>
    public static TransactionKey Of(SipRequest request)
    {
        var via = request.TopVia!;
        var method = request.Method == "ACK" ? "INVITE" : request.Method;
        return new(via.Branch, via.Host, via.Port, request.CallId, request.From.Tag, request.CSeq.Number, method);
    }
}
