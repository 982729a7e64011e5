namespace Ng911.Sip;

/// <summary>Where a registered user's phone is.</summary>
/// <param name="Source">Where its REGISTER came from.</param>
public sealed record Binding(string User, SipUri Contact, SipEndPoint Source, DateTimeOffset Expires)
{
    /// <summary>
    /// The address to send to instead of the Contact's, or null if the Contact's is right. A phone is always reached on its own
    /// connection or at the address that it registered from, so a Contact that is private (NAT) or forged does no harm.
    /// </summary>
    public SipEndPoint? Peer => Source.Transport == SipTransport.Udp && Source.Address.Equals(Contact.Address) ? null : Source;

    internal string CallId { get; init; } = "";

    internal uint Sequence { get; init; }

    /// <summary>Null if the stored text cannot be parsed.</summary>
    public static Binding? Read(string user, string contact, string source, DateTimeOffset expires) =>
        SipUri.Read(contact) is { } uri && SipEndPoint.Read(source) is { } from ? new Binding(user, uri, from, expires) : null;

    // URI comparison (RFC 3261 §19.1.4), limited to the parts that distinguish one phone's contacts.
    internal bool IsAt(SipUri other) =>
        (Contact.User, Contact.Port ?? SipEndPoint.DefaultPort) == (other.User, other.Port ?? SipEndPoint.DefaultPort)
        && Contact.Host.Equals(other.Host, StringComparison.OrdinalIgnoreCase)
        && (Contact.Parameters["transport"] ?? "udp")
            .Equals(other.Parameters["transport"] ?? "udp", StringComparison.OrdinalIgnoreCase);
}
