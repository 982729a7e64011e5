using System.Net;
using Ng911.Platform.Configuration;

namespace Ng911.Platform.Hosting;

/// <summary>A named set of networks that a SIP service trusts.</summary>
public record Trunk(string Name, IReadOnlyList<IPNetwork> Networks)
{
    private static readonly Trunk Loopback = new("loopback", [IPNetwork.Parse("127.0.0.0/8"), IPNetwork.Parse("::1/128")]);

    /// <summary>Reads the <c>Trunks</c> setting. Without one, only loopback is trusted.</summary>
    public static IReadOnlyList<Trunk> ReadAll(Settings service) => ReadAll(service, (trunk, _) => trunk);

    /// <summary>The same, for a service whose trunks have further keys.</summary>
    public static IReadOnlyList<T> ReadAll<T>(Settings service, Func<Trunk, Settings?, T> extend) =>
        service.Sections("Trunks") is { } trunks
            ? [.. trunks.Select(keys => extend(Read(keys), keys))]
            : [extend(Loopback, null)];

    public bool Covers(IPAddress address) => Networks.Any(network => network.Contains(address));

    private static Trunk Read(Settings keys) =>
        new(keys.Required("Name", ValueForms.Text), keys.RequiredList("Networks", ValueForms.Network));
}
