namespace Ng911.Sip;

/// <summary>How long a next hop may take before its request is offered elsewhere.</summary>
/// <param name="HasAlternative">
/// Whether the sender has another hop to try. If not, the last target gets the transaction's full timeout.
/// </param>
public sealed record Patience(bool HasAlternative)
{
    /// <summary>How long an INVITE may ring unanswered; null for as long as the hop lives.</summary>
    public TimeSpan? Ringing { get; init; }

    /// <summary>Whether to try a hop even if it is known to be down.</summary>
    public bool IsLastResort { get; init; }

    // An INVITE gets 100 Trying at once. A MESSAGE gets only a final response, which may have to come from a further hop.
    internal static TimeSpan ResponseTimeoutFor(SipRequest request) => TimeSpan.FromSeconds(request.Method == "MESSAGE" ? 3 : 2);
}
