using Ng911.Emergency;

namespace Ng911.Esrp.Policies;

/// <summary>
/// Works out one call's plan from a set of policies. Every rule that holds adds its steps, the highest priority first, so each is
/// the alternate of the one before.
/// </summary>
/// <param name="perform">Carries out a log or notify action, when the call gets as far as that step.</param>
internal sealed class PolicyWalk(
    PolicySet set, Circumstances call, RoutingDecision normal, Action<Rule, RuleAction, CallIdentifiers> perform)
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
            // What one rule asked LoST is no business of the next.
            call.NormalNextHop = hop;
            if (await HoldsAsync(rule))
            {
                await ActAsync(rule);
            }
        }

        // A hop whose policy has nothing to say, or that has none, takes the call itself.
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

    // A rule that sends a call where it was going anyway gives the call-taker no cause for doubt.
    private RoutingDecision DecisionOf(RouteAction route, RuleName rule) =>
        Queues.KeyOf(route.Recipient) == Queues.KeyOf(normal.NextHop)
        ? new(route.Recipient, normal.Basis, $"{normal.Reason}, and {rule} agrees")
        : new(
            route.Recipient,
            RouteBasis.Policy,
            route.Cause is null ? $"{rule} sends it here" : $"{rule} sends it here: {route.Cause}");
}
