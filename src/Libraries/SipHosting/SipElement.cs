using System.Net;
using Ng911.Platform.Configuration;
using Ng911.Platform.Events;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.SipHosting;

/// <summary>A SIP service's network settings, and the names that it uses in its event log.</summary>
internal sealed record SipElement(IReadOnlyList<SipEndPoint> Listeners, SipStackOptions Stack, EventLogOptions Events)
{
    private static readonly ValueForm<IPEndPoint> DnsServer = ValueForms.Of(
        text => IPEndPoint.TryParse(text, out var server)
            ? new IPEndPoint(server.Address, server.Port == 0 ? 53 : server.Port)
            : null,
        "an IP address with or without a port, such as \"192.0.2.53\"");

    public IEnumerable<Finding> Check(IEnumerable<Trunk> trunks) =>
        Listeners.All(listener => !IPAddress.IsLoopback(listener.Address))
        && trunks.All(trunk => trunk.Certificate is null && trunk.Networks.All(each => IPAddress.IsLoopback(each.BaseAddress)))
            ? [new(
                $"It listens on {Listeners[0]} and trusts only loopback; list who sends it calls under Trunks.", IsWarning: true)]
            : [];

    /// <summary>A copy that trusts these networks, and treats every other address as a stranger.</summary>
    public SipElement Trusting(IEnumerable<Trunk> trunks, IEnumerable<IPNetwork>? others = null) =>
        this with { Stack = Stack with { Trusted = [.. trunks.SelectMany(trunk => trunk.Networks), .. others ?? []] } };

    public static SipElement Read(ServiceContext context, Settings settings)
    {
        var (listeners, elementId, usual) =
            (SipSettings.Listeners(settings), SipSettings.ElementId(context, settings), new SipStackOptions());
        if (!context.Tls.HasOwn && listeners.Any(listener => listener?.Transport == SipTransport.Tls))
        {
            settings.Fault("Sip", "has a tls address, which needs Tls.Certificate.");
        }

        var stack = new SipStackOptions
        {
            ServerTls = () => context.Tls.ForServer(asksForCertificate: true),
            ClientTls = context.Tls.ForClient,
            Advertised = settings.Optional("AdvertisedAddress", ValueForms.Address),
            Inside = settings.List("InsideNetworks", ValueForms.Network),
            DnsServers = settings.List("DnsServers", DnsServer),
            ProbeInterval = settings.Optional("ProbeInterval", ValueForms.Duration, TimeSpan.FromSeconds(5)),
            MostRequestsPerSecond = settings.Optional(
                "MaxRequestRate", ValueForms.Number(1, int.MaxValue), usual.MostRequestsPerSecond),
            MostConnections = settings.Optional("MaxConnections", ValueForms.Number(1, 1_000_000), usual.MostConnections),
            MostConnectionsPerAddress = settings.Optional(
                "MaxConnectionsPerAddress", ValueForms.Number(1, 1_000_000), usual.MostConnectionsPerAddress),
        };
        var retention = TimeSpan.FromDays(settings.Optional("EventLogDays", ValueForms.Number(0, 10_000), 30));
        return new SipElement(
            listeners, stack, new(elementId, settings.Optional("AgencyId", ValueForms.Text, elementId), retention));
    }
}
