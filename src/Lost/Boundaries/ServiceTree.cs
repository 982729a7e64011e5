namespace Ng911.Lost.Boundaries;

/// <summary>How service URNs are related: those of RFC 5031, and NENA's under <c>urn:emergency:service</c>.</summary>
internal static class ServiceTree
{
    public const string Sos = "urn:service:sos";

    private const string Nena = "urn:emergency:service:";
    private const string FormerNena = "urn:nena:service:";
    private const string NenaSos = Nena + "sos";

    // NENA's data model gives a PSAP's boundary the name sos.psap, and callers dial sos.
    private static readonly string[] PsapNames = [Sos, Sos + ".psap", NenaSos + ".psap", NenaSos];

    /// <summary>In lower case (RFC 5031 §3), and under NENA's present prefix.</summary>
    public static string Canonical(string service) =>
        service.ToLowerInvariant().Replace(FormerNena, Nena, StringComparison.Ordinal);

    /// <summary>The one name under which a service's boundaries are ranked and compared.</summary>
    public static string GroupOf(string canonical) => PsapNames.Contains(canonical) ? Sos : canonical;

    /// <summary>The service and those that may stand in for it, the best first. Any names of the PSAP layer come last.</summary>
    public static List<string> Lineage(string service) => Ancestry(service) is var own && PsapNames.Contains(own[^1])
        ? [.. own.Except(PsapNames), .. PsapNames]
        : own;

    /// <summary>The children of a service, or the top-level services, that are among the given ones or above them.</summary>
    public static IEnumerable<string> ChildrenOf(string? parent, IEnumerable<string> services) => services
        .SelectMany(service => Ancestry(service).Append(GroupOf(service)))
        .Where(service => ParentOf(service) == (parent is null ? null : Canonical(parent)))
        .Distinct()
        .Order(StringComparer.Ordinal);

    // RFC 5031 §3: dropping the last label gives a more general service, as from sos.fire to sos.
    private static List<string> Ancestry(string service)
    {
        List<string> names = [Canonical(service)];
        while (ParentOf(names[^1]) is { } parent)
        {
            names.Add(parent);
        }

        return names;
    }

    private static string? ParentOf(string service) =>
        service.LastIndexOf('.') is var dot && dot > service.LastIndexOf(':') ? service[..dot] : null;
}
