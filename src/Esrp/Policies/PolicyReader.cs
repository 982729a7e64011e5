using System.Text.Json;
using Ng911.Emergency;
using Ng911.Platform;
using Ng911.Platform.Files;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

/// <summary>Reads policies in NENA's JSON: one, a list of them, or an object with such a list as <c>policies</c>.</summary>
internal sealed class PolicyReader
{
    private static readonly JsonDocumentOptions Syntax =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly List<string> _faults = [];
    private readonly ConditionReader _conditions = new();

    /// <summary>
    /// A set with any fault is rejected whole, because the remaining rules could send calls where nobody meant them to go.
    /// </summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static PolicySet Read(string document, string origin)
    {
        var reader = new PolicyReader();
        try
        {
            var policies = reader.ReadAll(JsonElement.Parse(document, Syntax));
            return reader._faults.Count == 0
                ? new PolicySet(policies, reader._conditions.Watched)
                : throw new InputException(string.Join('\n', reader._faults.Select(fault => $"{origin}: {fault}")));
        }
        catch (JsonException error)
        {
            throw new InputException(UserFile.Describe(origin, error), error);
        }
        catch (InvalidOperationException error)
        {
            throw new InputException($"{origin} has text that is not Unicode.", error);
        }
    }

    private static PolicyType? TypeIn(PolicyJson json) =>
        json.OneOf("policyType", Enum.GetNames<PolicyType>()) is { } name ? Enum.Parse<PolicyType>(name) : null;

    private static RuleAction? ReadAction(PolicyJson json) =>
        json.OneOf("actionType", "RouteAction", "BusyAction", "LogAction", "NotifyAction", "InvokePolicyAction") switch
        {
            "RouteAction" => new RouteAction(
                json.Uri("recipientUri", isRequired: true)!,
                json.Number("rnaTimer", isRequired: false, 0, 180) is > 0 and var seconds ? TimeSpan.FromSeconds(seconds) : null,
                json.Text("cause")),
            "BusyAction" => new BusyAction(),
            "LogAction" => new LogAction(json.Text("message", isRequired: true)!),
            "NotifyAction" => new NotifyAction(
                json.Text("eventCode", isRequired: true)!,
                json.Number("urgency", isRequired: true, 0, 100) ?? 0,
                json.Text("recipient"),
                json.Text("comment")),
            "InvokePolicyAction" when TypeIn(json) is { } type =>
                new InvokeAction(type, NameIn(json, type, isQueueRequired: false).Key),
            _ => null,
        };

    private static (string? Key, string? Queue, string? Id) NameIn(PolicyJson json, PolicyType type, bool isQueueRequired) =>
        type == PolicyType.OtherRoutePolicy ? (json.Text("policyId", isRequired: true) is var id ? (id, null, id) : default)
        : json.Uri("policyQueueName", isQueueRequired) is SipUri queue ? (Queues.KeyOf(queue), queue.ToString(), null)
        : default;

    private List<Policy> ReadAll(JsonElement root)
    {
        var list = root.ValueKind == JsonValueKind.Object && root.TryGetProperty("policies", out var inner) ? inner : root;
        JsonElement[] items = list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : [list];
        List<Policy> policies =
            [.. items.Select((item, index) => PolicyJson.Whole(item, $"policies[{index}]", _faults, ReadPolicy))
                .OfType<Policy>()];
        if (_faults.Count == 0)
        {
            _faults.AddRange(policies.CountBy(policy => (policy.Type, policy.Name)).Where(same => same.Value > 1)
                .Select(
                    same => $"{same.Value} policies are the {same.Key.Type} of "
                        + $"{(same.Key.Name is "" ? "every queue" : same.Key.Name)}; merge them."));
            _faults.AddRange(policies.SelectMany(policy => FaultsOfInvocations(policy, policies, [policy])).Distinct());
        }

        return policies;
    }

    private Policy? ReadPolicy(PolicyJson json)
    {
        var (type, owner) = (TypeIn(json), json.Text("policyOwner", isRequired: true) ?? "");
        var (key, queue, id) = type is null
            ? default
            : NameIn(json, type.Value, isQueueRequired: type == PolicyType.NormalNextHopRoutePolicy);
        json.Time("policyLastModificationTime", isRequired: false);
        var rules = json.List(
            "policyRules", isRequired: true, rule => ReadRule(rule, new RuleName("", $"{type}", owner, queue, id)));
        foreach (var same in rules.CountBy(rule => $"the id \"{rule.Name.Id}\"")
            .Concat(rules.CountBy(rule => $"priority {rule.Priority}"))
            .Where(same => same.Value > 1))
        {
            json.Fault("policyRules", $"has {same.Value} rules with {same.Key}; give each its own.");
        }

        var expires = json.Time("policyExpirationTime", isRequired: false) ?? DateTimeOffset.MaxValue;
        return type is null
            ? null
            : new Policy(type.Value, key ?? "", expires, [.. rules.OrderByDescending(rule => rule.Priority)]);
    }

    private Rule? ReadRule(PolicyJson json, RuleName policy)
    {
        var (id, priority) = (json.Text("id", isRequired: true), json.Number("priority", isRequired: true, 0, int.MaxValue));
        var (conditions, hasActions) = (json.List("conditions", isRequired: false, _conditions.Read), json.Has("actions"));
        var actions = json.List("actions", isRequired: true, ReadAction);
        if (actions.Count(action => action is not (LogAction or NotifyAction)) > 1
            || (hasActions && actions.Count == 0 && _faults.Count == 0))
        {
            json.Fault("actions", "must have at least one action, and at most one that routes, invokes a policy or gives busy.");
        }

        // What is to be logged or notified comes first, since a route that succeeds ends the plan.
        return id is null || priority is null
            ? null
            : new Rule(
                policy with { Id = id },
                priority.Value,
                conditions,
                [.. actions.OrderBy(action => action is not (LogAction or NotifyAction))]);
    }

    private static IEnumerable<string> FaultsOfInvocations(Policy policy, List<Policy> all, List<Policy> path) =>
        from rule in policy.Rules
        from action in rule.Actions.OfType<InvokeAction>()
        where action.Name is not null
        let invoked = all.Find(other => other.Type == action.Type && other.Name == action.Name)
        from fault in invoked is null ? [$"{rule.Name} invokes the {action.Type} {action.Name}, which is not in the set."]
            : path.Contains(invoked) || path.Count > PolicyEvaluator.DeepestInvocation
                ? [$"{rule.Name} invokes policies in a loop, or too deeply."]
            : FaultsOfInvocations(invoked, all, [.. path, invoked])
        select fault;
}
