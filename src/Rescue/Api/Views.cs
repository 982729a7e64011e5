using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Planning;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Api;

/// <summary>Makes what the pages show of an operation.</summary>
internal sealed class Views(TrailStore trails, FieldLinks links, RescueOptions options, TimeProvider time)
{
    /// <summary>The current time, or a closed operation's closing time, so that the subject's reach stops growing.</summary>
    public DateTimeOffset PresentOf(Operation operation) => operation.Closure?.At ?? time.GetUtcNow();

    public async Task<OperationView> OfAsync(Operation whole, DateTimeOffset? replayAt = null)
    {
        var (operation, at) = replayAt is { } then ? (whole.AsAt(then), then) : (whole, PresentOf(whole));
        var trail = await trails.OfAsync(operation.Id);
        var plan = new SearchPlan(operation, trail, at);
        var tracking = TrackingOf(operation, trail, replayAt);
        return new OperationView(
            operation.Id,
            operation.Name,
            operation.Summary,
            operation.Subject,
            operation.Opening.At,
            operation.Closure?.At,
            operation.Closure?.Outcome,
            at,
            [.. operation.Participants.Select(participant => Of(operation, participant))],
            [.. operation.Teams.Select(team => new TeamView(team, operation.SectorOf(team)?.Id, tracking.ProgressOf(team)))],
            tracking.Trackers,
            plan.Sectors,
            operation.Markers,
            new PlanView(plan.Rings, plan.Elsewhere, plan.Success, plan.Suggested?.Id),
            [.. operation.Entries.OfType<Messaged>().Select(message => Of(operation, message))],
            OperationLog.Of(operation),
            trail.Arrivals.Count);
    }

    public async Task<FieldView> OfAsync(Searcher searcher)
    {
        var (operation, participant) = searcher;
        var briefing = participant.Attendance == Attendance.Accepted
            ? BriefingOf(searcher, await trails.OfAsync(operation.Id))
            : null;
        var help = operation.Entries.OfType<Reported>()
            .LastOrDefault(report => report.Kind == ReportKind.Help && report.PersonId == searcher.Id);
        return new FieldView(
            time.GetUtcNow(),
            options.Name,
            operation.Name,
            participant.Person.Name,
            participant.Attendance,
            options.Sms?.Number,
            help is null ? null : new HelpState(help.At, !operation.Alarms.Contains(help)),
            briefing);
    }

    private static MessageView Of(Operation operation, Messaged message) => new(
        message.Id,
        message.At,
        message.By,
        message.TeamId,
        message.Text,
        [
            .. RepliesTo(operation, message).GroupBy(reply => reply.PersonId ?? reply.By)
                .Select(replies => replies.Last())
                .Select(reply => new ReplyView(reply.By, reply.TeamId, reply.Reply, reply.At)),
        ]);

    private static IEnumerable<Replied> RepliesTo(Operation operation, Messaged message) =>
        operation.Entries.OfType<Replied>().Where(reply => reply.Message == message.Id).OrderBy(reply => reply.At);

    private TeamTracking TrackingOf(Operation operation, TrailSet trail, DateTimeOffset? at) =>
        new(operation, trail, at ?? PresentOf(operation), options.StaleAfter);

    private ParticipantView Of(Operation operation, Participant participant)
    {
        var id = participant.Person.Id;
        var isPending = operation.PendingTexts.Exists(text => text.PersonId == id);
        var last = operation.Entries.OfType<TextSettled>().LastOrDefault(text => text.PersonId == id);
        var fault = isPending ? null : last?.Fault;
        return new(participant.Person, participant.Attendance, links.PageOf(operation.Id, id), isPending, fault);
    }

    private Briefing BriefingOf(Searcher searcher, TrailSet trail)
    {
        var (operation, team) = (searcher.Operation, searcher.Team);
        return new Briefing(
            operation.Summary,
            operation.Subject.LastKnown,
            team?.Name,
            operation.SectorOf(team),
            team is null ? Progress.Unassigned : TrackingOf(operation, trail, null).ProgressOf(team),
            operation.Markers.FindAll(marker => marker.Team is null || marker.Team == team?.Id),
            [
                .. operation.MessagesFor(team?.Id).Select(message => new FieldMessage(
                    message.Id,
                    message.At,
                    message.Text,
                    RepliesTo(operation, message).LastOrDefault(reply => reply.PersonId == searcher.Id)?.Reply)),
            ],
            links.UrlOf("osmand"),
            links.TokenOf(operation.Id, searcher.Id));
    }
}
