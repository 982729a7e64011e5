using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

/// <summary>Evaluates policies for a given time and given states, without side effects.</summary>
/// <param name="states">By <see cref="Queues.KeyOf"/>. A queue or a service that is not here is in its usual state.</param>
internal sealed class DryRunPolicy(
    PolicySet set, DateTimeOffset time, TimeZoneInfo? zone, ILookup<string, string> states) : IRoutePolicy
{
    public Task<IReadOnlyList<RouteStep>> PlanAsync(
        EmergencyRequest call, RoutingDecision normal, Func<string, Task<SipUri?>> map) =>
        new PolicyEvaluator(set, new(call, normal.NextHop, time, zone, StateOf, map), normal, (_, _, _) => { }).PlanAsync();

    private string StateOf(StatePackage package, SipUri uri) =>
        package.States.Intersect(states[Queues.KeyOf(uri)], StringComparer.OrdinalIgnoreCase).FirstOrDefault()
            ?? package.States[0];
}
