using System.Globalization;
using System.Net;
using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd;

internal enum CallerHangup
{
    Accept,
    Refuse,
}

/// <summary>A PSAP's settings. Each is described in docs/configuration.md.</summary>
internal sealed class PsapOptions(ServiceContext context, Settings settings)
{
    private static readonly ValueForm<(int, int)> PortRange = new("a range of ports, such as \"20000-29999\"", ReadPorts);

    private readonly IReadOnlyList<IPAddress> _mediaAddresses = settings.List("MediaAddress", ValueForms.Address);

    public string Name { get; } = settings.Optional("Name", ValueForms.Text, context.Name);

    public SipElement Element { get; } = SipElement.Read(context, settings);

    public IReadOnlyList<SipEndPoint> Sip => Element.Listeners;

    public IReadOnlyList<Trunk> Trunks { get; } = Trunk.ReadAll(settings);

    public string ElementId => Element.Events.ElementId;

    public NumberingPlan Numbering { get; } = SipSettings.Numbering(settings);

    public string? Number { get; } = settings.Optional("Number", SipSettings.TelephoneNumber(SipSettings.Numbering(settings)));

    public Phones.Digests Digests { get; } = Phones.Digests.Read(settings);

    public string Language { get; } = settings.Optional("Language", ValueForms.Text, "en");

    public TimeSpan WrapUp { get; } = settings.Optional("WrapUp", ValueForms.Duration, TimeSpan.FromSeconds(10));

    public TimeSpan RingTimeout { get; } =
        settings.Optional("RingTimeout", ValueForms.PositiveDuration, TimeSpan.FromSeconds(12));

    public int MaxQueue { get; } = settings.Optional("MaxQueue", ValueForms.Number(0, 100_000), 100);

    public int MaxTexts { get; } = settings.Optional("MaxTexts", ValueForms.Number(1, 10_000), 3);

    public TimeSpan TextTimeout { get; } =
        settings.Optional("TextTimeout", ValueForms.PositiveDuration, TimeSpan.FromMinutes(1));

    /// <summary>Zero takes any free port.</summary>
    public int MsrpPort { get; } = settings.Optional("MsrpPort", ValueForms.Number(0, ushort.MaxValue), 0);

    public CallerHangup CallerHangup { get; } =
        settings.Optional("CallerHangup", ValueForms.OneOf<CallerHangup>(), CallerHangup.Accept);

    public int NearbyMetres { get; } = settings.Optional("NearbyMetres", ValueForms.Number(0, 100_000), 300);

    public TimeSpan NearbyWithin { get; } = settings.Optional("NearbyWithin", ValueForms.Duration, TimeSpan.FromMinutes(30));

    public TimeSpan AnswerTimeout { get; } =
        settings.Optional("IvrTimeout", ValueForms.PositiveDuration, TimeSpan.FromSeconds(8));

    public string? Prompts { get; } = settings.Optional("Prompts", settings.FilePath);

    public string IncidentTypes { get; } = settings.Optional(
        "IncidentTypes",
        settings.FilePath,
        Path.Combine(context.Shared.DataDirectory ?? "", $"{context.Name}-incident-types.json"));

    public IReadOnlyList<Uri> Lost { get; } = settings.List("Lost", ValueForms.Url);

    public SipUri? Gateway { get; } = settings.Optional("Gateway", SipSettings.NextHop);

    public SipUri? Outbound { get; } = settings.Optional("Outbound", SipSettings.NextHop);

    public LocationSources Locating { get; } = SipSettings.Locating(context, settings);

    public Uri? PublicUrl { get; } = settings.Optional("PublicUrl", ValueForms.Url);

    public TimeSpan LinkLifetime { get; } = settings.Optional("LinkLifetime", ValueForms.PositiveDuration, TimeSpan.FromHours(1));

    /// <summary>At most one for each IP version.</summary>
    public IReadOnlyList<IPAddress> MediaAddresses => field ??=
        [.. (_mediaAddresses.Count > 0 ? _mediaAddresses : Sip.Select(listener => listener.Address))
            .DistinctBy(each => each.AddressFamily)];

    public IPAddress MsrpAddress => MediaAddresses[0];

    public (int First, int Last) MediaPorts { get; } = settings.Optional("MediaPorts", PortRange, (0, 0));

    public TimeSpan MediaTimeout { get; } =
        settings.Optional("MediaTimeout", ValueForms.PositiveDuration, TimeSpan.FromSeconds(30));

    public SrtpPolicy Srtp { get; } = settings.Optional("Srtp", ValueForms.OneOf<SrtpPolicy>(), SrtpPolicy.Accept);

    public string Recordings { get; } = settings.Optional(
        "Recordings", settings.FilePath, Path.Combine(context.Shared.DataDirectory ?? "", $"{context.Name}-recordings"));

    /// <summary>Zero keeps calls for ever.</summary>
    public int RetentionDays { get; } = settings.Optional("RetentionDays", ValueForms.Number(0, 36_500), 0);

    /// <summary>Null if no media can be carried in that IP version. The address <c>::</c> serves both.</summary>
    public IPAddress? MediaAddressFor(IPAddress peer) =>
        MediaAddresses.FirstOrDefault(address => address.AddressFamily == peer.AddressFamily)
        ?? MediaAddresses.FirstOrDefault(IPAddress.IPv6Any.Equals);

    /// <summary>The address to put in SDP for a peer, who may be known only by name.</summary>
    public IPAddress MediaAddressToward(IPAddress? peer)
    {
        var bound = peer is null ? null : MediaAddressFor(peer);
        var local = bound is null ? LocalAddresses.SeenBy(MediaAddresses[0], null) : LocalAddresses.SeenBy(bound, peer);
        return Element.Stack.AsSeenBy(peer, local);
    }

    /// <summary>Whether a request is to an emergency number or service.</summary>
    public bool IsEmergency(SipRequest request) => DialPlan.ServiceOf(request) is not null;

    /// <summary>Whatever a trusted source sends to the PSAP is an emergency, however it is addressed.</summary>
    public ServiceUrn ServiceOf(SipRequest request) => DialPlan.ServiceOf(request) ?? ServiceUrn.Sos;

    private DialPlan DialPlan => field ??= new(DialPlan.UsualNumbers, Numbering);

    private static (bool, (int, int)) ReadPorts(string text) =>
        text.Split('-', StringSplitOptions.TrimEntries) is [var low, var high]
        && ushort.TryParse(low, CultureInfo.InvariantCulture, out var first)
        && ushort.TryParse(high, CultureInfo.InvariantCulture, out var last)
            ? (first > 0 && last - first >= 3, (first, last))
            : default;
}
