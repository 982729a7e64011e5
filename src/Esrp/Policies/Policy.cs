using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

internal enum PolicyType
{
    OriginationRoutePolicy,
    NormalNextHopRoutePolicy,
    OtherRoutePolicy,
}

/// <summary>A routing policy of NENA i3.</summary>
/// <param name="Name">
/// Its queue's <see cref="Queues.KeyOf"/>, or its <c>policyId</c>; empty for the origination policy of every queue.
/// </param>
/// <param name="Rules">The highest priority first.</param>
internal sealed record Policy(PolicyType Type, string Name, DateTimeOffset Expires, IReadOnlyList<Rule> Rules);

internal sealed record Rule(RuleName Name, int Priority, IReadOnlyList<Condition> Conditions, IReadOnlyList<RuleAction> Actions);

/// <summary>Whether something holds of a call. Only a LoST query has to wait.</summary>
internal delegate ValueTask<bool> Condition(RuleContext call);

internal abstract record RuleAction;

internal sealed record RouteAction(SipUri Recipient, TimeSpan? Ringing, string? Cause) : RuleAction;

internal sealed record BusyAction : RuleAction;

internal sealed record LogAction(string Message) : RuleAction;

internal sealed record NotifyAction(string EventCode, int Urgency, string? Recipient, string? Comment) : RuleAction;

/// <param name="Name">Null for the policy of whichever hop is the normal next one.</param>
internal sealed record InvokeAction(PolicyType Type, string? Name) : RuleAction;

/// <summary>All the policies in force, and the states that they depend on.</summary>
internal sealed record PolicySet(IReadOnlyList<Policy> Policies, IReadOnlySet<(StatePackage Package, SipUri Uri)> Watched)
{
    public static PolicySet Empty { get; } = new([], new HashSet<(StatePackage, SipUri)>());

    public Policy? Find(PolicyType type, string name, DateTimeOffset now) =>
        Policies.FirstOrDefault(policy => policy.Type == type && policy.Name == name && now < policy.Expires);
}

internal static class Queues
{
    /// <summary>What names a queue, whatever transport and options its URI has.</summary>
    public static string KeyOf(SipUri uri) => $"{uri.User}@{uri.Host.ToLowerInvariant()}:{uri.Port ?? 5060}";
}
