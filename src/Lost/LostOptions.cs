using System.Net;
using Ng911.Location.Mappings;
using Ng911.Platform.Configuration;

namespace Ng911.Lost;

internal enum ResolverKind
{
    Memory,
    Postgis,
}

/// <summary>A LoST server's settings. Each is described in docs/lost.md.</summary>
internal sealed record LostOptions
{
    private static readonly ValueForm<string> ServerName =
        ValueForms.Matching(SourceName.Pattern(), "a domain name with a dot in it, such as \"lost.example.org\"");

    public string Source { get; init; } = "lost.invalid";

    public IReadOnlyList<string> Boundaries { get; init; } = [];

    public TimeSpan CacheLifetime { get; init; } = TimeSpan.FromMinutes(10);

    public ResolverKind Resolver { get; init; } = ResolverKind.Memory;

    /// <summary>Zero sends boundaries as they are.</summary>
    public int BoundaryPoints { get; init; } = 100;

    public string? DefaultUri { get; init; }

    /// <summary>None admits everyone.</summary>
    public IReadOnlyList<IPNetwork> Clients { get; init; } = [];

    /// <summary>The other servers that may be asked, by name.</summary>
    public IReadOnlyDictionary<string, Uri> Servers { get; init; } = new Dictionary<string, Uri>();

    public string? Parent { get; init; }

    public TimeSpan RecursionTimeout { get; init; } = TimeSpan.FromMilliseconds(800);

    public static LostOptions Read(Settings settings, bool hasDatabase)
    {
        var usual = new LostOptions();
        var uri = ValueForms.Of(text => LostResponseReader.IsUri(text) ? text : null, "a URI, such as \"sip:psap@example.org\"");
        Dictionary<string, Uri> servers = new(StringComparer.OrdinalIgnoreCase);
        foreach (var server in settings.Sections("Servers") ?? [])
        {
            servers[server.Required("Name", ServerName) ?? ""] = server.Required("Url", ValueForms.Url);
        }

        var options = new LostOptions
        {
            // Servers that ask each other detect loops by name, so the name is then required.
            Source = servers.Count > 0
                ? settings.Required("Source", ServerName)
                : settings.Optional("Source", ServerName, usual.Source),
            Boundaries = settings.List("Boundaries", settings.FilePath with { Description = "the path of a GIS file" }),
            CacheLifetime = settings.Optional("CacheLifetime", ValueForms.Duration, usual.CacheLifetime),
            Resolver = settings.Optional(
                "Resolver", ValueForms.OneOf<ResolverKind>(), hasDatabase ? ResolverKind.Postgis : ResolverKind.Memory),
            BoundaryPoints = settings.Optional("BoundaryPoints", ValueForms.Number(0, 100_000), usual.BoundaryPoints),
            DefaultUri = settings.Optional("DefaultUri", uri),
            Clients = settings.List("Clients", ValueForms.Network),
            Servers = servers,
            Parent = settings.Optional("Parent", ServerName),
            RecursionTimeout = settings.Optional("RecursionTimeout", ValueForms.PositiveDuration, usual.RecursionTimeout),
        };
        if (options.Resolver == ResolverKind.Postgis && !hasDatabase)
        {
            settings.Fault("Resolver", "is postgis, but there is no Database; set that, or use memory.");
        }

        return options;
    }
}
