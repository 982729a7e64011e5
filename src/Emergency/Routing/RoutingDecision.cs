using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>What a next hop was chosen by.</summary>
public enum RouteBasis
{
    /// <summary>LoST's answer.</summary>
    Mapped,

    /// <summary>An earlier answer that has not expired.</summary>
    Cached,

    /// <summary>An expired answer, because LoST cannot be reached.</summary>
    Expired,

    /// <summary>Where this caller's earlier messages went.</summary>
    Conversation,

    /// <summary>The only next hop that this element has.</summary>
    Fixed,

    /// <summary>The default route, for want of a location or a mapping.</summary>
    Default,

    /// <summary>The default route, because the chosen hop failed.</summary>
    Diverted,
}

/// <summary>A next hop and why. The reason never holds the caller's number or position.</summary>
public sealed record RoutingDecision(SipUri NextHop, RouteBasis Basis, string Reason)
{
    /// <summary>The header in which each element tells the PSAP how it routed the call.</summary>
    public const string HeaderName = "Ng911-Route-Reason";

    /// <summary>Whether the call may have come to a PSAP that does not serve the caller's place.</summary>
    public bool IsUncertain => Basis is RouteBasis.Expired or RouteBasis.Default or RouteBasis.Diverted;

    /// <summary>The decisions that a request met on its way, the first hop's first.</summary>
    public static IReadOnlyList<RoutingDecision> Of(SipRequest request) =>
    [
        .. request.Headers.Addresses(HeaderName).Select(value =>
            value.Uri is SipUri hop && Enum.TryParse<RouteBasis>(value.Parameters["basis"], ignoreCase: true, out var basis)
                ? new RoutingDecision(hop, basis, value.Parameters["text"] ?? "")
                : null).OfType<RoutingDecision>(),
    ];

    internal string BasisName => Basis.ToString().ToLowerInvariant();

    internal string ToHeaderValue() => $"<{NextHop}>;basis={BasisName};text={Syntax.Quote(Reason)}";
}
