using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Who sent a request.</summary>
/// <param name="Addresses">
/// From P-Asserted-Identity (RFC 3325), its forerunner Remote-Party-ID, and then From; empty for an anonymous caller.
/// </param>
public sealed record CallerIdentity(IReadOnlyList<CallerAddress> Addresses, string? DisplayName)
{
    private static readonly string[] IdentityHeaders =
        ["P-Asserted-Identity", "Remote-Party-ID", "P-Preferred-Identity", "P-Charge-Info"];

    /// <summary>
    /// The address to call back. An asserted identity comes before From, and an asserted number before an asserted name.
    /// </summary>
    public CallerAddress? Primary => Addresses.Count > 0 ? Addresses[0] : null;

    public static CallerIdentity Of(SipRequest request, NumberingPlan numbering)
    {
        var headers = request.Headers;
        List<NameAddress> asserted =
            [.. headers.Addresses("P-Asserted-Identity"), .. headers.Addresses("Remote-Party-ID").Where(IsCalling)];
        var addresses = asserted.Select(name => CallerAddress.Of(name.Uri, numbering))
            .OrderBy(address => address?.Number is null)
            .Append(CallerAddress.Of(request.From.Uri, numbering))
            .OfType<CallerAddress>()
            .ToList();
        if (addresses.Count == 0)
        {
            // A billing number may be that of another site, so these count only for a caller who has no address at all.
            var others = headers.Addresses("P-Preferred-Identity").Concat(headers.Addresses("P-Charge-Info"));
            addresses.AddRange(others.Select(name => CallerAddress.Of(name.Uri, numbering)).OfType<CallerAddress>().Take(1));
        }

        return new CallerIdentity(
            addresses, asserted.Append(request.From).Select(name => name.DisplayName).FirstOrDefault(name => name is not null));
    }

    /// <summary>
    /// Removes from a phone's request the headers that only a trusted network may set: who is calling (RFC 3325 §5), how the call
    /// was routed, and its call and incident identifiers.
    /// </summary>
    public static void RemoveAssertions(SipRequest request)
    {
        var others = request.Headers.Values("Call-Info")
            .Where(value => !value.Contains("urn:emergency:uid:", StringComparison.OrdinalIgnoreCase))
            .ToList();
        var ours = request.Headers.Select(field => field.Name)
            .Where(name => name.StartsWith("Ng911-", StringComparison.OrdinalIgnoreCase));
        foreach (var name in ours.Concat(IdentityHeaders).Append("Call-Info").ToList())
        {
            request.Headers.Remove(name);
        }

        foreach (var value in others)
        {
            request.Headers.Add("Call-Info", value);
        }
    }

    /// <summary>
    /// A key that is unique to the caller. For an anonymous caller, only messages with the same Call-ID and From tag share a key.
    /// </summary>
    public string KeyIn(SipRequest request) => Primary switch
    {
        { Number: null, Uri: SipUri { Port: { } port and not 5060 } } => $"{Primary.Key}:{port}",
        { Extension: { } extension } => $"{Primary.Key};ext={extension}",
        { } => Primary.Key,
        null => $" {request.CallId} {request.From.Tag}",
    };

    private static bool IsCalling(NameAddress party) =>
        party.Parameters["party"] is not { } side || side.Equals("calling", StringComparison.OrdinalIgnoreCase);
}
