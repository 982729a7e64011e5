using Ng911.Rescue.Operations;
using Ng911.Rescue.People;
using Ng911.Rescue.Planning;

namespace Ng911.Rescue.Api;

/// <summary>An operation at one time: now, or the one that a replay asks for.</summary>
/// <param name="Points">How many trail points there are in all.</param>
internal sealed record OperationView(
    string Id,
    string Name,
    string Summary,
    Subject Subject,
    DateTimeOffset OpenedAt,
    DateTimeOffset? ClosedAt,
    string? Outcome,
    DateTimeOffset At,
    IReadOnlyList<ParticipantView> Participants,
    IReadOnlyList<TeamView> Teams,
    IReadOnlyList<TrackerState> Trackers,
    IReadOnlyList<SectorOdds> Sectors,
    IReadOnlyList<Marker> Markers,
    PlanView Plan,
    IReadOnlyList<MessageView> Messages,
    IReadOnlyList<LogLine> Log,
    int Points);

/// <param name="Link">Their own page, for when the text does not reach them.</param>
/// <param name="TextFault">Why the latest text to them failed.</param>
internal sealed record ParticipantView(Person Person, Attendance Attendance, string Link, bool IsTextOwed, string? TextFault);

internal sealed record TeamView(Team Team, string? Sector, Progress Progress);

internal sealed record PlanView(IReadOnlyList<Ring> Rings, double? Elsewhere, double? Success, string? Suggested);

/// <param name="Team">Null for a message to all.</param>
/// <param name="Replies">The latest of each who has replied.</param>
internal sealed record MessageView(
    string Id, DateTimeOffset At, string By, string? Team, string Text, IReadOnlyList<ReplyView> Replies);

internal sealed record ReplyView(string By, string? Team, Reply Reply, DateTimeOffset At);

/// <summary>What one searcher's page shows. Someone who is not out sees only the operation's name.</summary>
/// <param name="Now">The service's clock, by which the page should stamp its positions.</param>
/// <param name="OwnHelp">Their latest call for help.</param>
internal sealed record FieldView(
    DateTimeOffset Now, string Service, string Operation, string Name, Attendance Attendance, string? SmsNumber,
    HelpState? OwnHelp, Briefing? Briefing);

/// <param name="OsmAndUrl">For a tracking app, with <paramref name="Device"/> as its identifier.</param>
internal sealed record Briefing(
    string Summary,
    Spot? LastKnown,
    string? Team,
    Sector? Sector,
    Progress Progress,
    IReadOnlyList<Marker> Markers,
    IReadOnlyList<FieldMessage> Messages,
    string OsmAndUrl,
    string Device);

internal sealed record FieldMessage(string Id, DateTimeOffset At, string Text, Reply? Reply);

internal sealed record HelpState(DateTimeOffset At, bool IsTakenUp);
