using System.Net;
using Ng911.Platform.Configuration;

namespace Ng911.Platform.Hosting;

/// <summary>A named set of networks that a SIP service trusts.</summary>
public record Trunk(string Name, IReadOnlyList<IPNetwork> Networks)
{
    private static readonly Trunk Loopback = new("loopback", [IPNetwork.Parse("127.0.0.0/8"), IPNetwork.Parse("::1/128")]);

    /// <summary>The name that the peer's TLS certificate must give. With it, the networks may be left out.</summary>
    public string? Certificate { get; init; }

    /// <summary>Reads the <c>Trunks</c> setting. Without one, only loopback is trusted.</summary>
    public static IReadOnlyList<Trunk> ReadAll(Settings service) => ReadAll(service, (trunk, _) => trunk);

    /// <summary>The same, for a service whose trunks have further keys.</summary>
    public static IReadOnlyList<T> ReadAll<T>(Settings service, Func<Trunk, Settings?, T> extend) =>
        service.Sections("Trunks") is { } trunks
            ? [.. trunks.Select(keys => extend(Read(keys), keys))]
            : [extend(Loopback, null)];

    public bool Covers(IPAddress address) => Networks.Any(network => network.Contains(address));

    /// <param name="certifiedNames">The names in the peer's certificate, if one of our authorities issued it.</param>
    public bool Admits(IPAddress address, IEnumerable<string> certifiedNames) => Certificate is null
        ? Covers(address)
        : (Networks.Count == 0 || Covers(address)) && certifiedNames.Contains(Certificate, StringComparer.OrdinalIgnoreCase);

    private static Trunk Read(Settings keys)
    {
        var (name, certificate) = (keys.Required("Name", ValueForms.Text), keys.Optional("Certificate", ValueForms.Text));
        var networks = certificate is null
            ? keys.RequiredList("Networks", ValueForms.Network)
            : keys.List("Networks", ValueForms.Network);
        return new Trunk(name, networks) { Certificate = certificate };
    }
}
