namespace Ng911.Lost.Boundaries;

/// <summary>How service URNs are related: those of RFC 5031, and NENA's under <c>urn:emergency:service</c>.</summary>
internal static class ServiceTree
{
    public const string Sos = "urn:service:sos";

    private const string Nena = "urn:emergency:service:";
    private const string FormerNena = "urn:nena:service:";
    private const string NenaSos = Nena + "sos";

    // NENA's data model gives a PSAP's boundary this name, and callers dial the other.
    private const string Psap = NenaSos + ".psap";

    /// <summary>In lower case (RFC 5031 §3), and under NENA's present prefix.</summary>
    public static string Canonical(string service) =>
        service.ToLowerInvariant().Replace(FormerNena, Nena, StringComparison.Ordinal);

    /// <summary>The service and those that may stand in for it, the best first.</summary>
    public static List<string> Lineage(string service)
    {
        // RFC 5031 §3: dropping the last label gives a more general service, as from sos.fire to sos.
        List<string> lineage = [Canonical(service)];
        while (ParentOf(lineage[^1]) is { } parent)
        {
            lineage.Add(parent);
        }

        return lineage[^1] is Sos or NenaSos ? [.. lineage.Union([Sos, Psap, NenaSos])] : lineage;
    }

    /// <summary>The children of a service, or the top-level services, that are among the given ones or above them.</summary>
    public static IEnumerable<string> ChildrenOf(string? parent, IEnumerable<string> services) => services
        .SelectMany(service => Lineage(service).TakeWhile(name => service.StartsWith(name, StringComparison.Ordinal))
            .Concat(service is Psap or NenaSos ? [Sos] : []))
        .Where(service => ParentOf(service) == (parent is null ? null : Canonical(parent)))
        .Distinct()
        .Order(StringComparer.Ordinal);

    private static string? ParentOf(string service) =>
        service.LastIndexOf('.') is var dot && dot > service.LastIndexOf(':') ? service[..dot] : null;
}
