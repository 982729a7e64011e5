using Ng911.Emergency;
using Ng911.Esrp;
using Ng911.Esrp.Policies;
using Ng911.Location;
using Ng911.Lost;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.Cli;

/// <param name="Otherwise">What would be tried next if that hop failed, in order.</param>
/// <param name="Notices">What the rules would log or notify on the way.</param>
internal sealed record RouteHop(
    string Service, string NextHop, string Basis, string Reason, string? Rule,
    IReadOnlyList<string> Otherwise, IReadOnlyList<string> Notices);

/// <summary>The inputs to a dry run that a rule may test, apart from the place and the service.</summary>
/// <param name="States">By <see cref="Queues.KeyOf"/>.</param>
/// <param name="Policies">Policies to use instead of those in force.</param>
internal sealed record RouteScenario(
    AbsoluteUri Caller, DateTimeOffset Time, ILookup<string, string> States, PolicySet? Policies);

/// <summary>
/// Follows a location through a configuration's gateways and ESRPs with their own routing code. A LoST server of the same file is
/// started privately on a free port, so the answer shows the files and the stored layers as they are now.
/// </summary>
internal sealed class RouteDryRun(string path, Deployment deployment) : IAsyncDisposable
{
    // A cold process on a busy machine may need more than the second that a live call allows.
    private static readonly TimeSpan DryRunLostTimeout = TimeSpan.FromSeconds(10);

    private readonly ServiceGroup _private = new();
    private readonly Dictionary<Uri, Uri> _standIns = [];

    public async Task<List<RouteHop>> FollowAsync(
        IRoutingElement first, Place? place, ServiceUrn service, RouteScenario scenario, CancellationToken cancellation)
    {
        var request = SipRequest.Create("INVITE", service.Uri, new NameAddress(scenario.Caller));
        if (place is not null)
        {
            ConveyedLocation.Attach(request, place, scenario.Caller.ToString(), first.Routing.ElementId);
        }

        List<RouteHop> hops = [];
        HashSet<IRoutingElement> passed = [];
        for (var element = first; element is not null && passed.Add(element);)
        {
            List<Uri> servers = [];
            foreach (var server in element.Routing.Lost)
            {
                _standIns[server] = _standIns.GetValueOrDefault(server) ?? await StandInForAsync(server, cancellation);
                servers.Add(_standIns[server]);
            }

            var routing = element.Routing with { Lost = servers, LostTimeout = DryRunLostTimeout, Locating = new() };
            using var planner = new RoutePlanner(routing, TimeProvider.System, await PolicyOfAsync(element, scenario));
            var plan = await planner.PlanAsync(
                new(request, service, CallerIdentity.Of(request, routing.Numbering), ConveyedLocation.Of(request)));
            hops.Add(Describe(((Service)element).Context.Name, plan));
            var hop = SipUri.Read(hops[^1].NextHop);
            request.Headers.Set("Route", $"<{hop}>");
            element = deployment.Services.OfType<IRoutingElement>()
                .FirstOrDefault(next => hop is not null && next.Sip.Any(listener => Leads(hop, listener)));
        }

        return hops;
    }

    public ValueTask DisposeAsync() => _private.DisposeAsync();

    private static async Task<IRoutePolicy?> PolicyOfAsync(IRoutingElement element, RouteScenario scenario)
    {
        if (element is not EsrpService esrp)
        {
            return null;
        }

        using var store = new Store(esrp);
        var policies = scenario.Policies ?? PolicyReader.Read(
            (await new PolicyStore(store, TimeProvider.System).LatestAsync()).Document, "The stored policies");
        return new DryRunPolicy(policies, scenario.Time, esrp.Options.TimeZone, scenario.States);
    }

    private static RouteHop Describe(string service, IReadOnlyList<RouteStep> plan)
    {
        var reached = plan.Take(plan.TakeWhile(step => step is not BusyStep).Count() + 1).ToList();
        List<string> targets =
        [
            .. reached.Where(step => step is not NoticeStep)
            .Select(step => $"{(step as ForwardStep)?.Decision.NextHop.ToString() ?? "busy"}")
            .Distinct(),
        ];
        List<string> notices = [.. reached.TakeWhile(step => step is NoticeStep).Select(step => ((NoticeStep)step).Description)];
        var (basis, reason, rule) = reached[notices.Count] switch
        {
            ForwardStep forward => (forward.Decision.Basis, forward.Decision.Reason, forward.Rule),
            var busy => (RouteBasis.Policy, $"{((BusyStep)busy).Rule} gives a busy signal", ((BusyStep)busy).Rule),
        };
        return new RouteHop(service, targets[0], $"{basis}".ToLowerInvariant(), reason, rule?.Id, targets[1..], notices);
    }

    private static bool Leads(SipUri uri, SipEndPoint listener) =>
        (uri.Port ?? 5060) == listener.EndPoint.Port && LocalAddresses.SeenBy(listener.Address, uri.Address).Equals(uri.Address);

    private async Task<Uri> StandInForAsync(Uri server, CancellationToken cancellation)
    {
        var own = deployment.Services.OfType<LostService>()
            .FirstOrDefault(lost => lost.Context.LocalHttp.Authority == server.Authority);
        if (own is null)
        {
            return server;
        }

        var environment = Environment.GetEnvironmentVariables();
        environment["NG911__LogLevel"] = "none";
        environment[$"NG911__Services__{own.Context.Name}__Http"] = $"http://127.0.0.1:{FreePorts.Next()}";
        environment[$"NG911__Services__{own.Context.Name}__MutualTls"] = "false";
        var standIn = (LostService)ServiceKinds.Load(path, environment).Named(own.Context.Name);
        standIn.IsDryRun = true;
        await _private.StartAsync([standIn], cancellation);
        return new Uri(standIn.Context.Http, server.PathAndQuery);
    }
}
