using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Values that an element's instances share. A value that cannot be read in time reads as null.</summary>
public interface ISharedState
{
    Task<string?> FindAsync(string name);

    /// <summary>Sets a value unless there already is one, and returns the value now in effect.</summary>
    Task<string?> ClaimAsync(string name, string value, TimeSpan lifetime);

    void Set(string name, string value, TimeSpan lifetime);
}

/// <summary>The route of one call, or of all the messages of one conversation.</summary>
/// <param name="IsContinued">Whether it was set by an earlier request.</param>
internal sealed record ConversationRoute(CallIdentifiers Identifiers, IReadOnlyList<RouteStep> Plan, bool IsContinued = false)
{
    public RoutingDecision Decision => Plan.OfType<ForwardStep>().First().Decision;

    public bool IsBusy => Plan.First(step => step is not NoticeStep) is BusyStep;
}

/// <summary>
/// Keeps all of a caller's messages on one route. The state is held in memory, and backed by the state that the instances share.
/// Used on the loop only.
/// </summary>
internal sealed class Conversations(EventLoop loop, RoutingOptions options, ISharedState? shared, bool sharesCalls)
{
    // RFC 8876: an alert has no text either, but is a call of its own.
    private const string AlertPurpose = "EmergencyCallData.cap";

    private static readonly TimeSpan LatestLifetime = TimeSpan.FromMinutes(30);

    private readonly SoftState<Task<ConversationRoute>> _conversations = new(loop, options.ConversationTimeout);
    private readonly SoftState<Task<ConversationRoute>> _latest = new(loop, LatestLifetime, capacity: 20_000);

    /// <summary>
    /// A MESSAGE follows its caller's earlier ones, even while the first is still waiting for LoST. A call is always routed by
    /// its own location.
    /// </summary>
    public async Task<ConversationRoute> RouteOfAsync(EmergencyRequest emergency, Func<Task<ConversationRoute>> plan)
    {
        if (KeyOf(emergency) is not { } key)
        {
            return await plan();
        }

        if (emergency.Request.Method != "MESSAGE")
        {
            var planning = plan();
            _latest.Set(key, planning);
            Share($"latest {key}", await planning);
            return await planning;
        }

        // A location with no text (Advanced Mobile Location) follows the caller's latest call or text, and starts no
        // conversation.
        if (IsLocationAlone(emergency))
        {
            return (_latest.Find(key) ?? _conversations.Find(key)) is { } earlier
                ? Continued(await UpdatedAsync($"latest {key}", earlier))
                : await RecallAsync($"latest {key}") ?? await RecallAsync($"conversation {key}") ?? await plan();
        }

        var known = _conversations.Find(key) is { IsCompletedSuccessfully: true, Result.IsBusy: true } or { IsFaulted: true }
            ? null
            : _conversations.Find(key);
        var route = known is null ? BeginAsync(key, plan) : UpdatedAsync($"conversation {key}", known);
        _conversations.Set(key, route);
        _latest.Set(key, route);
        return known is null ? await route : Continued(await route);
    }

    /// <summary>Records the hop that took a request, which after a diversion is not the planned one.</summary>
    public void Settle(EmergencyRequest emergency, CallIdentifiers identifiers, RoutingDecision taken)
    {
        if (KeyOf(emergency) is not { } key || IsLocationAlone(emergency))
        {
            return;
        }

        var route = new ConversationRoute(identifiers, [new ForwardStep(taken)]);
        _latest.Set(key, Task.FromResult(route));
        Share($"latest {key}", route);
        if (emergency.Request.Method == "MESSAGE")
        {
            _conversations.Set(key, Task.FromResult(route));
            shared?.Set($"conversation {key}", Write(route), options.ConversationTimeout);
        }
    }

    private static string? KeyOf(EmergencyRequest emergency) =>
        emergency.Service.IsTest ? null : emergency.Caller.KeyIn(emergency.Request);

    private static bool IsLocationAlone(EmergencyRequest emergency) => emergency.Request.Method == "MESSAGE"
        && (emergency.Location.Best ?? emergency.Listed) is not null && !TextMessage.HasContent(emergency.Request)
        && !emergency.Request.Headers.Values("Call-Info")
        .Any(info => info.Contains(AlertPurpose, StringComparison.OrdinalIgnoreCase));

    private static string Write(ConversationRoute route) =>
        $"{route.Identifiers.CallId}\n{route.Identifiers.IncidentId}\n{route.Decision.ToHeaderValue()}";

    private ConversationRoute? Read(string? stored) =>
        stored?.Split('\n') is [var call, var incident, var header] && RoutingDecision.Read(header) is { } decision
        ? Continued(new ConversationRoute(new(call, incident), [new ForwardStep(decision)]))
        : null;

    private ConversationRoute Continued(ConversationRoute route) => route.IsBusy ? route with { IsContinued = true } : new(
        route.Identifiers,
        [
            new ForwardStep(
                route.Decision with { Basis = RouteBasis.Conversation, Reason = "the caller's earlier messages went there" }),
            new ForwardStep(new(options.DefaultRoute, RouteBasis.Default, "all else has failed")),
        ],
        IsContinued: true);

    private void Share(string name, ConversationRoute route)
    {
        if (sharesCalls)
        {
            shared?.Set(name, Write(route), LatestLifetime);
        }
    }

    private async Task<ConversationRoute?> RecallAsync(string name) => shared is null ? null : Read(await shared.FindAsync(name));

    // Another instance may have changed the route since. A route that is still being planned here is newer than any stored one.
    private async Task<ConversationRoute> UpdatedAsync(string name, Task<ConversationRoute> known) =>
        (sharesCalls && known.IsCompleted ? await RecallAsync(name) : null) ?? await known;

    // Two instances may each get a first message at once. The one that claims the conversation first decides for both.
    private async Task<ConversationRoute> BeginAsync(string key, Func<Task<ConversationRoute>> plan)
    {
        if (await RecallAsync($"conversation {key}") is { } stored)
        {
            return stored;
        }

        var route = await plan();
        var winner = shared is null || route.IsBusy
            ? null
            : await shared.ClaimAsync($"conversation {key}", Write(route), options.ConversationTimeout);
        return winner is null || winner == Write(route) ? route : Read(winner) ?? route;
    }
}
