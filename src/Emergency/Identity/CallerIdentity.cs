using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Who sent a request.</summary>
/// <param name="Addresses">From P-Asserted-Identity (RFC 3325) and then From; empty for an anonymous caller.</param>
public sealed record CallerIdentity(IReadOnlyList<CallerAddress> Addresses, string? DisplayName)
{
    /// <summary>
    /// The address to call back: the network's word before the caller's own, and of the network's two, the number.
    /// </summary>
    public CallerAddress? Primary => Addresses.Count > 0 ? Addresses[0] : null;

    public static CallerIdentity Of(SipRequest request, NumberingPlan numbering)
    {
        var asserted = request.Headers.Addresses("P-Asserted-Identity").ToList();
        var addresses = asserted.Select(name => CallerAddress.Of(name.Uri, numbering))
            .OrderBy(address => address?.Number is null)
            .Append(CallerAddress.Of(request.From.Uri, numbering));
        return new CallerIdentity(
            [.. addresses.OfType<CallerAddress>()],
            asserted.Append(request.From).Select(name => name.DisplayName).FirstOrDefault(name => name is not null));
    }

    /// <summary>
    /// A key that no other caller has. Where the address could be anyone's, only messages that share a Call-ID and a From tag
    /// count as one caller's.
    /// </summary>
    public string KeyIn(SipRequest request) => Primary switch
    {
        { Number: null, Uri: SipUri { Port: { } port and not 5060 } } => $"{Primary.Key}:{port}",
        { Extension: { } extension } => $"{Primary.Key};ext={extension}",
        { } => Primary.Key,
        null => $" {request.CallId} {request.From.Tag}",
    };
}
