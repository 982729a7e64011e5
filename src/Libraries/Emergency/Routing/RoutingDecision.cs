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

    /// <summary>The default route, because there is no location or no mapping.</summary>
    Default,

    /// <summary>An alternate or the default route, because the chosen hop failed or sent the call away.</summary>
    Diverted,

    /// <summary>A rule, which chose a hop other than LoST's.</summary>
    Policy,

    /// <summary>A hop that sent the call away, asked again because nobody else took it.</summary>
    LastResort,
}

/// <summary>A next hop and why. The reason never holds the caller's number or position.</summary>
public sealed record RoutingDecision(SipUri NextHop, RouteBasis Basis, string Reason)
{
    /// <summary>The header in which each element tells the PSAP how it routed the call.</summary>
    public const string HeaderName = "Ng911-Route-Reason";

    /// <summary>Whether the call may have come to a PSAP that does not serve the caller's place.</summary>
    public bool IsUncertain =>
        Basis is RouteBasis.Expired or RouteBasis.Default or RouteBasis.Diverted or RouteBasis.Policy or RouteBasis.LastResort;

    /// <summary>The routing decisions made on a request's way here, the first hop's first.</summary>
    public static IReadOnlyList<RoutingDecision> Of(SipRequest request) =>
        [.. request.Headers.Values(HeaderName).Select(Read).OfType<RoutingDecision>()];

    /// <summary>Whether a request's sender has no other hop left to try.</summary>
    public static bool IsLastResort(SipRequest request) => Of(request) is [.., { Basis: RouteBasis.LastResort }];

    /// <summary>Null if the text is not what <see cref="ToHeaderValue"/> writes.</summary>
    public static RoutingDecision? Read(string headerValue) =>
        NameAddress.Read(headerValue) is { Uri: SipUri hop, Parameters: var parameters }
        && Enum.TryParse<RouteBasis>(parameters["basis"], ignoreCase: true, out var basis) && Enum.IsDefined(basis)
            ? new RoutingDecision(hop, basis, parameters["text"] ?? "")
            : null;

    internal string BasisName => Basis.ToString().ToLowerInvariant();

    public string ToHeaderValue() => $"<{NextHop}>;basis={BasisName};text={Syntax.Quote(Reason)}";
}
