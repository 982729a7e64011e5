using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>NENA i3's call and incident identifiers, which travel in Call-Info and tie every element's log together.</summary>
public sealed record CallIdentifiers(string CallId, string IncidentId)
{
    private const string CallPurpose = "emergency-CallId";
    private const string IncidentPurpose = "emergency-IncidentId";

    /// <summary>The request's own identifiers, with new ones for any that it lacks.</summary>
    /// <param name="elementId">The domain name of the element that makes them.</param>
    public static CallIdentifiers Of(SipRequest request, string elementId) =>
        new(
            Find(request, CallPurpose) ?? New("callid", elementId),
            Find(request, IncidentPurpose) ?? New("incidentid", elementId));

    public static string? IncidentOf(SipRequest request) => Find(request, IncidentPurpose);

    public static CallIdentifiers New(string elementId) => new(New("callid", elementId), New("incidentid", elementId));

    /// <summary>Adds each identifier, and the priority of an emergency call (RFC 7135), where the request has none.</summary>
    public void AddTo(SipRequest request)
    {
        foreach (var (purpose, identifier) in new[] { (CallPurpose, CallId), (IncidentPurpose, IncidentId) })
        {
            if (Find(request, purpose) is null)
            {
                request.Headers.Add("Call-Info", $"<{identifier}>;purpose={purpose}");
            }
        }

        var priorities = request.Headers.Values("Resource-Priority");
        if (!priorities.Any(value => value.StartsWith("esnet.", StringComparison.OrdinalIgnoreCase)))
        {
            request.Headers.Add("Resource-Priority", "esnet.1");
        }
    }

    // An identifier starts with the time, so that a log's index appends it rather than inserting it in a random page.
    private static string New(string kind, string elementId) =>
        $"urn:emergency:uid:{kind}:{DateTimeOffset.UtcNow.ToUnixTimeSeconds():x8}{Tokens.New()}:{elementId}";

    private static string? Find(SipRequest request, string purpose) => request.Headers.Addresses("Call-Info")
        .FirstOrDefault(info => purpose.Equals(info.Parameters["purpose"], StringComparison.OrdinalIgnoreCase))?.Uri.ToString();
}
