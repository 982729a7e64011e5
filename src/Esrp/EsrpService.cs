using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Emergency;
using Ng911.Esrp.Policies;
using Ng911.Platform.Accounts;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Esrp;

/// <summary>
/// The emergency services routing proxy: asks LoST which PSAP serves the caller, applies policy, and forwards the call.
/// </summary>
public sealed class EsrpService(ServiceContext context, Settings settings) : Service(context), IRoutingElement
{
    private readonly IReadOnlyList<Trunk> _trunks = Trunk.ReadAll(settings);
    private readonly SipElement _element = SipElement.Read(context, settings);

    public IReadOnlyList<SipEndPoint> Sip => _element.Listeners;

    public RoutingOptions Routing { get; } = SipSettings.Proxying(context, settings);

    public override IReadOnlyList<string> Roles => ["administrator"];

    internal EsrpOptions Options { get; } = EsrpOptions.Read(settings);

    public override ServiceStage Stage => ServiceStage.Routing;

    public override IEnumerable<Finding> Check() => _element.Check(_trunks);

    protected override void AddParts(IServiceCollection parts) => parts
        .AddSingleton(_trunks)
        .AddSingleton(Options)
        .AddSipElement(_element.Trusting(_trunks), isBusy: provider => provider.GetRequiredService<EmergencyRouter>().HasCalls)
        .AddEmergencyRouter(Routing)
        .AddSingleton<UserAgent>()
        .AddSingleton<PolicyStore>().AddSingleton<DownstreamStates>().AddSingleton<RuleNotices>().AddSingleton<LivePolicy>()
        .AddSingleton<SignInThrottle>().AddSingleton<PolicyRoutes>()
        .AddSingleton<IRoutePolicy>(provider => provider.GetRequiredService<LivePolicy>())
        .AddHostedService(provider => provider.GetRequiredService<LivePolicy>())
        .AddHostedService<RoutingProxy>();

    protected override void MapRoutes(WebApplication routes) => routes.Services.GetRequiredService<PolicyRoutes>().MapTo(routes);
}
