using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Values that an element's instances share. One that cannot be had in time reads as null.</summary>
public interface ISharedState
{
    Task<string?> FindAsync(string name);

    /// <summary>Sets a value unless there is one, and returns the one that stands.</summary>
    Task<string?> ClaimAsync(string name, string value, TimeSpan lifetime);

    void Set(string name, string value, TimeSpan lifetime);
}

/// <summary>Where one call, or all the messages of one conversation, are bound.</summary>
/// <param name="IsContinued">Whether it was set by an earlier request.</param>
internal sealed record Course(CallIdentifiers Identifiers, IReadOnlyList<RouteStep> Plan, bool IsContinued = false)
{
    public RoutingDecision Decision => Plan.OfType<ForwardStep>().First().Decision;

    public bool IsBusy => Plan.First(step => step is not NoticeStep) is BusyStep;
}

/// <summary>
/// The soft state that keeps a caller's messages on one course: in memory, and behind that in what the instances share. Used on
/// the loop only.
/// </summary>
internal sealed class Conversations(EventLoop loop, RoutingOptions options, ISharedState? shared, bool sharesCalls)
{
    // RFC 8876: an alert has no text either, but is a call of its own.
    private const string AlertPurpose = "EmergencyCallData.cap";

    private static readonly TimeSpan LatestLifetime = TimeSpan.FromMinutes(30);

    private readonly SoftState<Task<Course>> _conversations = new(loop, options.ConversationTimeout);
    private readonly SoftState<Task<Course>> _latest = new(loop, LatestLifetime, capacity: 20_000);

    /// <summary>
    /// A MESSAGE follows its caller's earlier ones, even while the first still waits for LoST. A call goes by its own location.
    /// </summary>
    public async Task<Course> CourseOfAsync(EmergencyRequest emergency, Func<Task<Course>> plan)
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

        // A location with no text (Advanced Mobile Location) belongs to whatever the caller did last, and begins nothing.
        if (IsLocationAlone(emergency))
        {
            return (_latest.Find(key) ?? _conversations.Find(key)) is { } earlier
                ? Continued(await UpdatedAsync($"latest {key}", earlier))
                : await RecallAsync($"latest {key}") ?? await RecallAsync($"conversation {key}") ?? await plan();
        }

        var known = _conversations.Find(key) is { IsCompletedSuccessfully: true, Result.IsBusy: true } or { IsFaulted: true }
            ? null
            : _conversations.Find(key);
        var course = known is null ? BeginAsync(key, plan) : UpdatedAsync($"conversation {key}", known);
        _conversations.Set(key, course);
        _latest.Set(key, course);
        return known is null ? await course : Continued(await course);
    }

    /// <summary>Notes where a request ended up, which after a diversion is not where it was bound.</summary>
    public void Settle(EmergencyRequest emergency, CallIdentifiers identifiers, RoutingDecision taken)
    {
        if (KeyOf(emergency) is not { } key || IsLocationAlone(emergency))
        {
            return;
        }

        var course = new Course(identifiers, [new ForwardStep(taken)]);
        _latest.Set(key, Task.FromResult(course));
        Share($"latest {key}", course);
        if (emergency.Request.Method == "MESSAGE")
        {
            _conversations.Set(key, Task.FromResult(course));
            shared?.Set($"conversation {key}", Write(course), options.ConversationTimeout);
        }
    }

    private static string? KeyOf(EmergencyRequest emergency) =>
        emergency.Service.IsTest ? null : emergency.Caller.KeyIn(emergency.Request);

    private static bool IsLocationAlone(EmergencyRequest emergency) => emergency.Request.Method == "MESSAGE"
        && (emergency.Location.Best ?? emergency.Listed) is not null && !TextMessage.HasContent(emergency.Request)
        && !emergency.Request.Headers.Values("Call-Info")
        .Any(info => info.Contains(AlertPurpose, StringComparison.OrdinalIgnoreCase));

    private static string Write(Course course) =>
        $"{course.Identifiers.CallId}\n{course.Identifiers.IncidentId}\n{course.Decision.ToHeaderValue()}";

    private Course? Read(string? stored) =>
        stored?.Split('\n') is [var call, var incident, var route] && RoutingDecision.Read(route) is { } decision
        ? Continued(new Course(new(call, incident), [new ForwardStep(decision)]))
        : null;

    private Course Continued(Course course) => course.IsBusy ? course with { IsContinued = true } : new(
        course.Identifiers,
        [
            new ForwardStep(
                course.Decision with { Basis = RouteBasis.Conversation, Reason = "the caller's earlier messages went there" }),
            new ForwardStep(new(options.DefaultRoute, RouteBasis.Default, "all else has failed")),
        ],
        IsContinued: true);

    private void Share(string name, Course course)
    {
        if (sharesCalls)
        {
            shared?.Set(name, Write(course), LatestLifetime);
        }
    }

    private async Task<Course?> RecallAsync(string name) => shared is null ? null : Read(await shared.FindAsync(name));

    // Another instance may have moved it since. A course that is still being planned here is newer than any that is stored.
    private async Task<Course> UpdatedAsync(string name, Task<Course> known) =>
        (sharesCalls && known.IsCompleted ? await RecallAsync(name) : null) ?? await known;

    // Two instances may each get a first message at once. The one that claims the conversation first decides for both.
    private async Task<Course> BeginAsync(string key, Func<Task<Course>> plan)
    {
        if (await RecallAsync($"conversation {key}") is { } stored)
        {
            return stored;
        }

        var course = await plan();
        var standing = shared is null || course.IsBusy
            ? null
            : await shared.ClaimAsync($"conversation {key}", Write(course), options.ConversationTimeout);
        return standing is null || standing == Write(course) ? course : Read(standing) ?? course;
    }
}
