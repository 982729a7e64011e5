using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

/// <summary>Policies as they would act at a given time and with given states, with no effect on anything.</summary>
/// <param name="states">By <see cref="Queues.KeyOf"/>. A queue or a service that is not here is in its usual state.</param>
internal sealed class RehearsedPolicy(
    PolicySet set, DateTimeOffset time, TimeZoneInfo? zone, ILookup<string, string> states) : IRoutePolicy
{
    public Task<IReadOnlyList<RouteStep>> PlanAsync(
        EmergencyRequest call, RoutingDecision normal, Func<string, Task<SipUri?>> map) =>
        new PolicyWalk(set, new(call, normal.NextHop, time, zone, StateOf, map), normal, (_, _, _) => { }).PlanAsync();

    private string StateOf(StatePackage package, SipUri uri) =>
        package.States.Intersect(states[Queues.KeyOf(uri)], StringComparer.OrdinalIgnoreCase).FirstOrDefault()
            ?? package.States[0];
}
