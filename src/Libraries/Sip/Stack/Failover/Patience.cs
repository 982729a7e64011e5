namespace Ng911.Sip;

/// <summary>How long a next hop may take before its request is offered elsewhere.</summary>
/// <param name="HasAlternative">
/// Whether the sender has somewhere else to try. If not, the last target gets all the time there is.
/// </param>
public sealed record Patience(bool HasAlternative)
{
    /// <summary>How long an INVITE may ring unanswered; null for as long as the hop lives.</summary>
    public TimeSpan? Ringing { get; init; }

    /// <summary>Whether a hop that is known to be down is tried all the same.</summary>
    public bool IsLastResort { get; init; }

    // Only an INVITE is acknowledged at once. Any other request is silent until its final response, which may be a hop further
    // on.
    internal static TimeSpan SilenceFor(SipRequest request) => TimeSpan.FromSeconds(request.Method == "MESSAGE" ? 3 : 2);
}
