using System.Net;
using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Rescue.Aprs;
using Ng911.Sip;
using Ng911.SipHosting;
using Ng911.WebHosting;

namespace Ng911.Rescue;

/// <param name="Number">Ours: one of the gateway's <c>ServiceNumbers</c>.</param>
internal sealed record SmsOptions(SipUri Gateway, string Number);

internal sealed record AprsIsOptions(EndPoint Server, string Callsign, string Filter);

internal sealed record SarontarOptions(IPEndPoint Listen, IReadOnlyList<IPNetwork> Networks, TimeZoneInfo Zone);

/// <summary>The service's settings. Each is described in docs/configuration.md.</summary>
internal sealed class RescueOptions
{
    private static readonly ValueForm<EndPoint> Server = ValueForms.Of<EndPoint>(
        text => IPEndPoint.TryParse(text, out var address) && address.Port > 0 ? address
            : Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out var url) && url.Port > 0 ? new DnsEndPoint(url.Host, url.Port)
            : null,
        "a host and a port, such as \"192.0.2.10:8001\"");

    private static readonly ValueForm<IPEndPoint> Listener = ValueForms.Of(
        text => Server.Read(text).Value as IPEndPoint, "an IP address and a port, such as \"192.0.2.10:5000\"");

    private static readonly ValueForm<TimeZoneInfo> Zone = ValueForms.Of(
        text => TimeZoneInfo.TryFindSystemTimeZoneById(text, out var zone) ? zone : null,
        "a time zone, such as \"Europe/Vienna\"");

    public RescueOptions(ServiceContext context, Settings settings)
    {
        Name = settings.Optional("Name", ValueForms.Text, context.Name);
        Element = SipElement.Read(context, settings);
        Trunks = Trunk.ReadAll(settings);
        Numbering = SipSettings.Numbering(settings) ?? NumberingPlan.UnitedStates;
        Locating = SipSettings.Locating(context, settings);
        PublicUrl = settings.Optional("PublicUrl", ValueForms.Url, context.LocalHttp);
        Token = settings.Optional("Token", ValueForms.Secret);
        StaleAfter = settings.Optional("StaleAfter", ValueForms.PositiveDuration, TimeSpan.FromMinutes(5));
        Esrps = settings.List("Esrp", SipSettings.NextHop);
        Map = MapOptions.Read(settings);
        Kiss = settings.List("Kiss", Server);
        Sms = settings.OptionalSection("Sms") is { } sms
            ? new(sms.Required("Gateway", SipSettings.NextHop), sms.Required("Number", SipSettings.TelephoneNumber(Numbering)))
            : null;
        AprsIs = settings.OptionalSection("AprsIs") is { } aprs ? ReadAprsIs(aprs) : null;
        Sarontar = settings.OptionalSection("Sarontar") is { } sarontar
            ? new(
                sarontar.Required("Listen", Listener),
                sarontar.RequiredList("Networks", ValueForms.Network),
                sarontar.Optional("TimeZone", Zone, TimeZoneInfo.Local))
            : null;
    }

    public string Name { get; }

    public SipElement Element { get; }

    public string ElementId => Element.Events.ElementId;

    public IReadOnlyList<Trunk> Trunks { get; }

    public NumberingPlan Numbering { get; }

    public LocationSources Locating { get; }

    public Uri PublicUrl { get; }

    /// <summary>For PSAPs that hand incidents over, and ground stations that send detections.</summary>
    public string? Token { get; }

    public TimeSpan StaleAfter { get; }

    public IReadOnlyList<SipUri> Esrps { get; }

    public MapOptions Map { get; }

    public SmsOptions? Sms { get; }

    public AprsIsOptions? AprsIs { get; }

    public IReadOnlyList<EndPoint> Kiss { get; }

    public SarontarOptions? Sarontar { get; }

    private static AprsIsOptions ReadAprsIs(Settings keys)
    {
        var options = new AprsIsOptions(
            keys.Required("Server", Server),
            keys.Required("Callsign", ValueForms.Text),
            keys.Required("Filter", ValueForms.Text));
        if (options is { Callsign: not null, Filter: not null }
            && AprsIsFeed.FaultOf(options.Callsign, options.Filter) is { } fault)
        {
            keys.Fault("Callsign", $"or Filter cannot be used: {fault}");
        }

        return options;
    }
}
