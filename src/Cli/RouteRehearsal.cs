using Ng911.Emergency;
using Ng911.Location;
using Ng911.Lost;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.Cli;

internal sealed record RouteHop(string Service, string NextHop, string Basis, string Reason);

/// <summary>
/// Follows a location through a configuration's gateways and ESRPs with their own routing code. A LoST server of the same file is
/// started privately on a free port, so the answer shows the files and the stored layers as they are now.
/// </summary>
internal sealed class RouteRehearsal(string path, Deployment deployment) : IAsyncDisposable
{
    // A cold process on a busy machine may need more than the second that a live call allows.
    private static readonly TimeSpan LostLimit = TimeSpan.FromSeconds(10);

    private readonly ServiceGroup _private = new();
    private readonly Dictionary<Uri, Uri> _standIns = [];

    public async Task<List<RouteHop>> FollowAsync(
        IRoutingElement first, Place? place, ServiceUrn service, CancellationToken cancellation)
    {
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

            var routing = element.Routing with { Lost = servers, LostTimeout = LostLimit };
            using var chooser = new RouteChooser(routing, TimeProvider.System);
            var decision = await chooser.ChooseAsync(new ConveyedLocation(place is null ? [] : [place], [], null), service);
            var basis = decision.Basis.ToString().ToLowerInvariant();
            hops.Add(new RouteHop(((Service)element).Context.Name, decision.NextHop.ToString(), basis, decision.Reason));
            element = deployment.Services.OfType<IRoutingElement>()
                .FirstOrDefault(next => next.Sip.Any(listener => Leads(decision.NextHop, listener)));
        }

        return hops;
    }

    public ValueTask DisposeAsync() => _private.DisposeAsync();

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
        var standIn = (LostService)ServiceKinds.Load(path, environment).Named(own.Context.Name);
        standIn.IsRehearsal = true;
        await _private.StartAsync([standIn], cancellation);
        return new Uri(standIn.Context.Http, server.PathAndQuery);
    }
}
