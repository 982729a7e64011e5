using System.Net;
using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.SmsGateway.Texts;

/// <summary>
/// A number that is not for emergencies, and belongs to another service, such as search and rescue. What is texted to it goes to
/// that service, which may text anyone from it.
/// </summary>
/// <param name="Network">The one that carries its outgoing texts.</param>
/// <param name="Senders">
/// The networks that the service sends from. A trunk may include SIP clients too, who must not send as the service.
/// </param>
internal sealed record ServiceNumber(string Number, SipUri Route, string Network, IReadOnlyList<IPNetwork> Senders)
{
    /// <param name="networks">The names of the SMS networks that are set up, the usual one first.</param>
    public static IReadOnlyList<ServiceNumber> ReadAll(Settings service, RoutingOptions routing, IReadOnlyList<string> networks)
    {
        var number = new ValueForm<string>(
            "a whole telephone number that is no emergency number, such as \"+15855550100\"",
            text => routing.Numbering?.ToE164(text) is { } whole
                ? (!routing.EmergencyNumbers.Any(sos => routing.Numbering.ToE164(sos ?? "") == whole), whole)
                : default);
        var network = new ValueForm<string>(
            $"one of this gateway's networks: {string.Join(", ", networks)}",
            text => (networks.Contains(text.ToLowerInvariant()), text.ToLowerInvariant()));
        var sections = service.Sections("ServiceNumbers") ?? [];
        if (sections.Count > 0 && networks.Count == 0)
        {
            service.Fault("ServiceNumbers", "need an SMS network; add Smpp or Webhook.");
        }

        return
        [
            .. from keys in sections
               let route = keys.Required("Route", SipSettings.NextHop)
               select new ServiceNumber(
                   keys.Required("Number", number),
                   route,
                   keys.Optional("Network", network, networks is [var usual, ..] ? usual : ""),
                   route?.Address is { } address
                       ? keys.List("Senders", ValueForms.Network, new IPNetwork(address, 8 * address.GetAddressBytes().Length))
                       : keys.RequiredList("Senders", ValueForms.Network)),
        ];
    }

    /// <summary>
    /// The texter for someone who texts this service. The same person texting 9-1-1 is a separate texter, with their own queue
    /// and reply address.
    /// </summary>
    public Texter Correspondent(string address, string? network = null) => new()
    {
        Id = $"{address} at {Number}",
        Name = $"{address} at {Number}",
        Network = network ?? Network,
        Address = address,
        Dialled = Number,
    };
}
