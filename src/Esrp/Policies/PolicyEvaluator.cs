using Ng911.Emergency;

namespace Ng911.Esrp.Policies;

/// <summary>
/// Builds one call's plan from a set of policies. Every matching rule adds its steps, highest priority first, so each rule is the
/// fallback for the one before it.
/// </summary>
/// <param name="perform">Carries out a log or notify action, when the call gets as far as that step.</param>
internal sealed class PolicyEvaluator(
    PolicySet set, RuleContext call, RoutingDecision normal, Action<Rule, RuleAction, CallIdentifiers> perform)
{
    public const int DeepestInvocation = 8;

    private readonly List<RouteStep> _steps = [];
    private readonly HashSet<Policy> _visited = new(ReferenceEqualityComparer.Instance);

    public async Task<IReadOnlyList<RouteStep>> PlanAsync()
    {
        await InvokeAsync(new InvokeAction(PolicyType.OriginationRoutePolicy, null));
        await InvokeAsync(new InvokeAction(PolicyType.NormalNextHopRoutePolicy, Queues.KeyOf(normal.NextHop)));
        return _steps;
    }

    private async Task InvokeAsync(InvokeAction invocation)
    {
        var hop = call.NormalNextHop;
        var policy = invocation switch
        {
            { Name: { } name } => set.Find(invocation.Type, name, call.Now),
            { Type: PolicyType.NormalNextHopRoutePolicy } => set.Find(invocation.Type, Queues.KeyOf(hop), call.Now),
            _ => (call.Queue is { } queue ? set.Find(invocation.Type, Queues.KeyOf(queue), call.Now) : null)
                ?? set.Find(invocation.Type, "", call.Now),
        };
        foreach (var rule in policy is not null && _visited.Add(policy) ? policy.Rules : [])
        {
            // Undoes any LoST lookup by the previous rule.
            call.NormalNextHop = hop;
            if (await HoldsAsync(rule))
            {
                await ActAsync(rule);
            }
        }

        // If the hop has no policy, or none of its rules takes the call, the call goes to the hop itself.
        if (invocation is { Type: PolicyType.NormalNextHopRoutePolicy, Name: null })
        {
            _steps.Add(new ForwardStep(
                hop.Equals(normal.NextHop)
                    ? normal
                    : new(hop, RouteBasis.Mapped, "LoST maps the service that a rule asked for")));
        }
    }

    private async ValueTask<bool> HoldsAsync(Rule rule)
    {
        foreach (var condition in rule.Conditions)
        {
            if (!await condition(call))
            {
                return false;
            }
        }

        return true;
    }

    private async Task ActAsync(Rule rule)
    {
        foreach (var action in rule.Actions)
        {
            if (action is InvokeAction invocation)
            {
                await InvokeAsync(invocation);
                continue;
            }

            _steps.Add(action switch
            {
                RouteAction route => new ForwardStep(DecisionOf(route, rule.Name)) { Ringing = route.Ringing, Rule = rule.Name },
                LogAction log =>
                    new NoticeStep($"{rule.Name} logs \"{log.Message}\"", identifiers => perform(rule, action, identifiers)),
                NotifyAction notify =>
                    new NoticeStep($"{rule.Name} notifies {notify.EventCode}", identifiers => perform(rule, action, identifiers)),
                _ => new BusyStep(rule.Name),
            });
        }
    }

    // A rule that agrees with LoST keeps LoST's basis, so the route is not shown to the call-taker as uncertain.
    private RoutingDecision DecisionOf(RouteAction route, RuleName rule) =>
        Queues.KeyOf(route.Recipient) == Queues.KeyOf(normal.NextHop)
        ? new(route.Recipient, normal.Basis, $"{normal.Reason}, and {rule} agrees")
        : new(
            route.Recipient,
            RouteBasis.Policy,
            route.Cause is null ? $"{rule} sends it here" : $"{rule} sends it here: {route.Cause}");
}
