using System.Net;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.BorderGateway;

/// <summary>A carrier's trunk.</summary>
/// <param name="Address">Where the carrier takes callbacks. Without one, they go to where the emergency call came from.</param>
internal sealed record CarrierTrunk(string Name, IReadOnlyList<IPNetwork> Networks, SipUri? Address) : Trunk(Name, Networks)
{
    /// <summary>Whatever it sends is an emergency call.</summary>
    public bool IsDedicated { get; init; }
}

/// <summary>Whom the gateway trusts, and for what.</summary>
/// <param name="Psaps">The networks that callbacks may come from. If none is listed, they must come from this machine.</param>
internal sealed record Neighbours(IReadOnlyList<CarrierTrunk> Trunks, IReadOnlyList<IPNetwork> Psaps)
{
    public static Neighbours Read(Settings settings) => new(
        Trunk.ReadAll(settings, (trunk, keys) =>
            new CarrierTrunk(trunk.Name, trunk.Networks, keys?.Optional("Address", SipSettings.NextHop))
            {
                Certificate = trunk.Certificate,
                IsDedicated = keys?.Optional("Dedicated", ValueForms.Boolean, false) == true,
            }),
        settings.List("Psaps", ValueForms.Network));

    public CarrierTrunk? TrunkOf(IPAddress address) => Trunks.FirstOrDefault(trunk => trunk.Covers(address));

    public CarrierTrunk? TrunkOf(ServerTransaction transaction) => Trunks.FirstOrDefault(trunk => trunk.Sent(transaction));

    public bool MayCallBack(ServerTransaction transaction)
    {
        var source = transaction.Source.Address;
        return Psaps.Count > 0
            ? Psaps.Any(network => network.Contains(source))
            : TrunkOf(transaction) is not null && LocalAddresses.Toward(source).Equals(source);
    }

    public IEnumerable<Finding> Check() =>
        Psaps.Count == 0 && Trunks.Any(trunk => trunk.Certificate is not null || !trunk.Networks.All(IsLoopback))
            ? [new(
                "Psaps is not set, so only a PSAP on this machine can call back; list your PSAPs' networks there.",
                IsWarning: true)]
            : [];

    private static bool IsLoopback(IPNetwork network) => IPAddress.IsLoopback(network.BaseAddress);
}
