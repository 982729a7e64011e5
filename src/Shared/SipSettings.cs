using System.Text.RegularExpressions;
using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.Shared;

/// <summary>The configuration keys that every SIP service spells the same way.</summary>
internal static partial class SipSettings
{
    public static ValueForm<SipUri> NextHop { get; } = ValueForms.Of(
        text => SipUri.Read(text) is { Scheme: "sip" } uri
            && uri.Parameters["transport"]?.ToUpperInvariant() is null or "UDP" or "TCP" ? uri : null,
        "a sip URI over UDP or TCP, such as \"sip:psap@192.0.2.10:5060\"");

    public static IReadOnlyList<SipEndPoint> Listeners(Settings settings) => settings.RequiredList(
        "Sip", ValueForms.Of(SipEndPoint.Read, "where to listen, such as \"udp:127.0.0.1:5060\" or \"tcp:[::1]:5060\""));

    public static string ElementId(ServiceContext context, Settings settings) => settings.Optional(
        "ElementId",
        ValueForms.Matching(DomainName(), "a domain name, such as \"esrp.example.org\""),
        $"{context.Name.Replace('_', '-').ToLowerInvariant()}.ng911.invalid");

    public static NumberingPlan Numbering(Settings settings) => settings.Optional(
        "Region", ValueForms.Of(NumberingPlan.Read, "a two-letter country code, such as \"US\""), NumberingPlan.UnitedStates);

    public static LocationSources Locating(Settings settings) => new()
    {
        FetchFrom = settings.List("FetchFrom", ValueForms.Of(
            text => Uri.TryCreate("http://" + text, UriKind.Absolute, out _) && !text.AsSpan().ContainsAny("/@?#") ? text : null,
            "a host with or without a port, such as \"data.example.org\" or \"192.0.2.10:8080\"")),
        Lis = settings.List("Lis", ValueForms.Url),
    };

    /// <summary>For a gateway or an ESRP, which may fetch a location before it routes.</summary>
    public static RoutingOptions Proxying(ServiceContext context, Settings settings) => Routing(context, settings) with
    {
        Locating = Locating(settings) with
        {
            Timeout = settings.Optional("LocationTimeout", ValueForms.PositiveDuration, new LocationSources().Timeout),
        },
    };

    public static RoutingOptions Routing(ServiceContext context, Settings settings) =>
        new(ElementId(context, settings), settings.Required("DefaultRoute", NextHop))
        {
            Lost = settings.List("Lost", ValueForms.Url),
            LostTimeout = settings.Optional("LostTimeout", ValueForms.PositiveDuration, RoutingOptions.UsualLostTimeout),
            ConversationTimeout = settings.Optional(
                "ConversationTimeout", ValueForms.Duration, RoutingOptions.UsualConversationTimeout),
            Numbering = Numbering(settings),
            EmergencyNumbers = settings.List("EmergencyNumbers", ValueForms.Text, [.. DialPlan.UsualNumbers]),
        };

    [GeneratedRegex(@"^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+$")]
    private static partial Regex DomainName();
}
