using System.Net;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Shared;
using Ng911.Sip;

namespace Ng911.BorderGateway;

/// <summary>A carrier's trunk.</summary>
/// <param name="Address">Where the carrier takes callbacks. Without one, they go to where the emergency call came from.</param>
internal sealed record CarrierTrunk(string Name, IReadOnlyList<IPNetwork> Networks, SipUri? Address) : Trunk(Name, Networks);

/// <summary>Whom the gateway trusts, and for what.</summary>
/// <param name="Psaps">The networks that callbacks may come from. If none is listed, those of the trunks.</param>
internal sealed record Neighbours(IReadOnlyList<CarrierTrunk> Trunks, IReadOnlyList<IPNetwork> Psaps)
{
    public static Neighbours Read(Settings settings) => new(
        Trunk.ReadAll(settings, (trunk, keys) =>
            new CarrierTrunk(trunk.Name, trunk.Networks, keys?.Optional("Address", SipSettings.NextHop))
            {
                Certificate = trunk.Certificate,
            }),
        settings.List("Psaps", ValueForms.Network));

    public CarrierTrunk? TrunkOf(IPAddress address) => Trunks.FirstOrDefault(trunk => trunk.Covers(address));

    public CarrierTrunk? TrunkOf(ServerTransaction transaction) => Trunks.FirstOrDefault(trunk => trunk.Sent(transaction));

    public bool MayCallBack(ServerTransaction transaction) =>
        Psaps.Count > 0 ? Psaps.Any(network => network.Contains(transaction.Source.Address)) : TrunkOf(transaction) is not null;
}
