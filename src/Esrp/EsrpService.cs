using Microsoft.Extensions.DependencyInjection;
using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Shared;
using Ng911.Sip;

namespace Ng911.Esrp;

/// <summary>The emergency services routing proxy: asks LoST which PSAP serves the caller, and forwards the call there.</summary>
public sealed class EsrpService(ServiceContext context, Settings settings) : Service(context), IRoutingElement
{
    private readonly IReadOnlyList<Trunk> _trunks = Trunk.ReadAll(settings);

    public IReadOnlyList<SipEndPoint> Sip { get; } = SipSettings.Listeners(settings);

    public RoutingOptions Routing { get; } = SipSettings.Proxying(context, settings);

    protected override void AddParts(IServiceCollection parts) =>
        parts.AddSingleton(_trunks).AddSipStack(Sip).AddEmergencyRouter(Routing).AddHostedService<RoutingProxy>();
}
