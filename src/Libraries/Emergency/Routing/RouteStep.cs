using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// One step of a plan for a call. A step is reached only if every <see cref="ForwardStep"/> before it has failed.
/// </summary>
public abstract record RouteStep;

public sealed record ForwardStep(RoutingDecision Decision) : RouteStep
{
    /// <summary>How long the call may ring there.</summary>
    public TimeSpan? Ringing { get; init; }

    public RuleName? Rule { get; init; }
}

/// <summary>The caller gets a busy signal.</summary>
public sealed record BusyStep(RuleName Rule) : RouteStep;

/// <summary>Something is logged or notified, and the plan goes on.</summary>
public sealed record NoticeStep(string Description, Action<CallIdentifiers> Perform) : RouteStep;

/// <summary>Names a rule of a policy, as NENA's log events do.</summary>
public sealed record RuleName(string Id, string PolicyType, string PolicyOwner, string? QueueName, string? PolicyId)
{
    public override string ToString() => $"rule {Id} of {PolicyOwner}";
}

/// <summary>Makes the final decision on where a call goes.</summary>
public interface IRoutePolicy
{
    /// <param name="normal">Where the call would go with no policy.</param>
    /// <param name="map">Asks LoST where another service goes from the call's location; null if nowhere.</param>
    Task<IReadOnlyList<RouteStep>> PlanAsync(EmergencyRequest call, RoutingDecision normal, Func<string, Task<SipUri?>> map);
}
