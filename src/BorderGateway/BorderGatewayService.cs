using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ng911.BorderGateway.Held;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform.Accounts;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Sip;
using Ng911.SipHosting;
using Ng911.Subscribers;

namespace Ng911.BorderGateway;

/// <summary>
/// The edge of the emergency network: takes calls from carriers and phones, locates them, and sends them to an ESRP.
/// </summary>
public sealed class BorderGatewayService(ServiceContext context, Settings settings) : Service(context), IRoutingElement
{
    private readonly string? _subscribers = settings.Optional("Subscribers", settings.FilePath);
    private readonly Phones.Digests _digests = Phones.Digests.Read(settings);
    private readonly Neighbours _neighbours = Neighbours.Read(settings);
    private readonly HeldOptions _held = HeldOptions.Read(settings.Section("Held"));
    private readonly SipElement _element = SipElement.Read(context, settings);

    public IReadOnlyList<SipEndPoint> Sip => _element.Listeners;

    public RoutingOptions Routing { get; } = SipSettings.Proxying(context, settings);

    public override IReadOnlyList<string> Roles => ["phone"];

    /// <summary>Where the subscriber file places a number or a SIP address; null if it does not.</summary>
    public Place? Locate(string subscriber) => _subscribers is null
        ? null
        : SubscriberFile.Read(_subscribers, Routing.Numbering, _ => { })
            .GetValueOrDefault(SubscriberFile.KeyOf(subscriber, Routing.Numbering));

    public override IEnumerable<Finding> Check()
    {
        var subscribers = _subscribers is null ? [] : SubscriberFile.Check(_subscribers, Routing.Numbering);
        return [.. subscribers, .. _element.Check(_neighbours.Trunks), .. _neighbours.Check()];
    }

    protected override void AddParts(IServiceCollection parts) => parts
        .AddSingleton(_neighbours)
        .AddSingleton(_digests)
        .AddSingleton(provider =>
            ActivatorUtilities.CreateInstance<SubscriberDatabase>(provider, new SubscriberDatabase.Source(_subscribers)))
        .AddSingleton(_held)
        .AddSingleton(provider =>
            ActivatorUtilities.CreateInstance<LocationUris>(provider, provider.GetRequiredService<SigningKey>().Bytes))
        .AddSingleton<LocationServer>()
        .AddSingleton<Phones>()
        .AddSingleton<Callbacks>()
        .AddSipElement(
            _element.Trusting(_neighbours.Trunks, _neighbours.Psaps),
            isBusy: provider => provider.GetRequiredService<EmergencyRouter>().HasCalls)
        .AddEmergencyRouter(Routing)
        .AddSingleton<SignIns>()
        .AddSingleton<AccountWatch>()
        .AddHostedService<Gateway>()
        .AddHostedService(provider => provider.GetRequiredService<AccountWatch>());

    protected override void MapRoutes(WebApplication routes) =>
        routes.Services.GetRequiredService<LocationServer>().MapTo(routes);
}
