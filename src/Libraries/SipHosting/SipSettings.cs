using System.Globalization;
using System.Text.RegularExpressions;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.SipHosting;

/// <summary>The configuration keys that every SIP service spells the same way.</summary>
internal static partial class SipSettings
{
    public static ValueForm<SipUri> NextHop { get; } = ValueForms.Of(
        text => SipUri.Read(text) is { } uri && uri.Parameters["transport"]?.ToUpperInvariant() is null or "UDP" or "TCP" or "TLS"
            ? uri
            : null,
        "a sip or sips URI over UDP, TCP or TLS, such as \"sip:psap@192.0.2.10:5060\"");

    public static IReadOnlyList<SipEndPoint> Listeners(Settings settings) => settings.RequiredList(
        "Sip", ValueForms.Of(SipEndPoint.Read, "where to listen, such as \"udp:127.0.0.1:5060\" or \"tcp:[::1]:5060\""));

    public static string ElementId(ServiceContext context, Settings settings) => settings.Optional(
        "ElementId",
        ValueForms.Matching(DomainName(), "a domain name, such as \"esrp.example.org\""),
        $"{context.Name.Replace('_', '-').ToLowerInvariant()}.ng911.invalid");

    public static NumberingPlan Numbering(Settings settings) => settings.Optional(
        "Region", ValueForms.Of(NumberingPlan.Read, "a two-letter country code, such as \"US\""), NumberingPlan.UnitedStates);

    /// <summary>A telephone number, converted to E.164.</summary>
    public static ValueForm<string> TelephoneNumber(NumberingPlan? numbering) => ValueForms.Of(
        (numbering ?? NumberingPlan.UnitedStates).ToE164, "a whole telephone number, such as \"+15855550100\"");

    public static LocationSources Locating(ServiceContext context, Settings settings) => new()
    {
        Tls = context.Tls.ForClient(),
        FetchFrom = settings.List("FetchFrom", ValueForms.Of(
            text => Uri.TryCreate("http://" + text, UriKind.Absolute, out _) && !text.AsSpan().ContainsAny("/@?#") ? text : null,
            "a host with or without a port, such as \"data.example.org\" or \"192.0.2.10:8080\"")),
        Lis = settings.List("Lis", ValueForms.Url),
    };

    /// <summary>For a gateway or an ESRP, which may fetch a location before it routes.</summary>
    public static RoutingOptions Proxying(ServiceContext context, Settings settings) => Routing(context, settings) with
    {
        TestNumbers = settings.List("TestNumbers", ValueForms.Text),
        DefaultLocation = settings.Optional("DefaultLocation", ValueForms.Of(
            ReadDefaultLocation,
            "a latitude, a longitude and, if you like, a radius in metres, such as \"43.1566, -77.6088, 5000\"")),
        Locating = Locating(context, settings) with
        {
            Timeout = settings.Optional("LocationTimeout", ValueForms.PositiveDuration, new LocationSources().Timeout),
        },
    };

    public static RoutingOptions Routing(ServiceContext context, Settings settings) =>
        new(ElementId(context, settings), settings.Required("DefaultRoute", NextHop))
        {
            Lost = settings.List("Lost", ValueForms.Url),
            Tls = context.Tls.ForClient(),
            LostTimeout = settings.Optional("LostTimeout", ValueForms.PositiveDuration, RoutingOptions.UsualLostTimeout),
            ConversationTimeout = settings.Optional(
                "ConversationTimeout", ValueForms.Duration, RoutingOptions.UsualConversationTimeout),
            Numbering = Numbering(settings),
            EmergencyNumbers = settings.List("EmergencyNumbers", ValueForms.Text, [.. DialPlan.UsualNumbers]),
        };

    private static Place? ReadDefaultLocation(string text)
    {
        var numbers = text.Split(',')
            .Select(each => double.TryParse(each, CultureInfo.InvariantCulture, out var number) ? number : double.NaN);
        Shape? shape = numbers.ToArray() switch
        {
            [var latitude, var longitude] => new PointShape(new(latitude, longitude)),
            [var latitude, var longitude, var radius] => new CircleShape(new(latitude, longitude), radius),
            _ => null,
        };
        return shape is { IsValid: true, Center: not { Latitude: 0, Longitude: 0 } }
            ? new Place { Shape = shape, Method = Place.DefaultMethod }
            : null;
    }

    [GeneratedRegex(@"^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+$")]
    private static partial Regex DomainName();
}
