using System.Net;
using Ng911.Platform.Configuration;

namespace Ng911.BorderGateway.Held;

/// <summary>The gateway's <c>Held</c> setting.</summary>
/// <param name="Clients">Who may ask for a subscriber's location by number.</param>
/// <param name="PublicUrl">
/// How others reach the gateway's HTTP. With it, a call that the gateway locates gets a location URI too.
/// </param>
internal sealed record HeldOptions(IReadOnlyList<IPNetwork> Clients, Uri? PublicUrl, TimeSpan UriLifetime)
{
    public static HeldOptions Read(Settings held) => new(
        held.List("Clients", ValueForms.Network, IPNetwork.Parse("127.0.0.0/8"), IPNetwork.Parse("::1/128")),
        held.Optional("PublicUrl", ValueForms.Url),
        held.Optional("UriLifetime", ValueForms.PositiveDuration, TimeSpan.FromHours(2)));
}
