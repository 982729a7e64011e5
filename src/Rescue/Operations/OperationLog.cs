using static System.FormattableString;

namespace Ng911.Rescue.Operations;

/// <summary>A line of the log and of the report.</summary>
/// <param name="Type">The heading under which the report lists it.</param>
/// <param name="Team">Its name at the time.</param>
internal sealed record LogLine(
    string Id, DateTimeOffset At, DateTimeOffset ReceivedAt, string Type, string? Team, string By, string Text, Spot? Spot,
    bool HasPhoto);

/// <summary>Describes an operation's entries as lines of text.</summary>
internal static class OperationLog
{
    /// <summary>In order of when things happened.</summary>
    public static IReadOnlyList<LogLine> Of(Operation operation)
    {
        List<LogLine> lines = [];
        var before = new Operation(operation.Id);
        foreach (var entry in operation.Entries)
        {
            var after = before.With(entry);
            if (Describe(entry, before, after) is var (type, text))
            {
                var team = (after.FindTeam(entry.TeamId) ?? after.TeamWith(entry.PersonId ?? ""))?.Name;
                var report = entry as Reported;
                lines.Add(new(
                    entry.Id, entry.At, entry.ReceivedAt, type, team, entry.By, text, report?.Spot, report?.HasPhoto ?? false));
            }

            before = after;
        }

        return [.. lines.OrderBy(line => line.At)];
    }

    public static string TextOf(Reply reply) => reply == Reply.NotPossible ? "Not possible" : $"{reply}";

    private static (string Type, string Text)? Describe(Entry entry, Operation before, Operation after)
    {
        var person = after.FindParticipant(entry.PersonId)?.Person.Name;
        string? SectorName(string? id) => before.FindSector(id)?.Name;
        T? Earlier<T>(string id)
            where T : Entry => before.Entries.FindLast(earlier => earlier.Id == id) as T;
        return entry switch
        {
            Opened opened => ("Operation", $"Opened: {opened.Name}. {LastKnownOf(opened.Subject)}"),
            Revised revised => ("Operation", $"Details changed. {LastKnownOf(revised.Subject)}"),
            Noted noted => ("Note", noted.Text),
            Closed closed => ("Operation", $"Closed. {closed.Outcome}".Trim()),
            Reopened => ("Operation", "Reopened"),
            CalledOut called => ("Call-out", $"{called.Person.Name} is called out"),
            Attended { Attendance: Attendance.Accepted } => ("Call-out", $"{person} accepts"),
            Attended { Attendance: Attendance.Declined } => ("Call-out", $"{person} declines"),
            Attended => ("Call-out", $"{person} stands down"),
            TeamSet(var team) => ("Team", $"{team.Name}: {MembersOf(after, team)}"),
            SectorSet(var sector) => ("Sector", $"{sector.Name} is {(SectorName(sector.Id) is null ? "drawn" : "changed")}"),
            MarkerSet({ Kind: MarkerKind.Clue } clue) =>
                ("Point", Invariant($"Clue at {clue.At}, {clue.Reliability * 100:0}% reliable: {clue.Name}")),
            MarkerSet(var marker) => ("Point", $"{marker.Name} is at {marker.At}"),
            Removed(var id) when before.FindTeam(id) is { } team => ("Team", $"{team.Name} is removed"),
            Removed(var id) when SectorName(id) is { } name => ("Sector", $"{name} is removed"),
            Removed(var id) => ("Point", $"{before.Markers.Find(marker => marker.Id == id)?.Name} is removed"),
            Assigned { Sector: null } => ("Sector", "Taken off its sector"),
            Assigned(var sector, var suggested) => ("Sector", $"Sent to {SectorName(sector)}"
                + (suggested is null || suggested == sector ? "" : $", not the suggested {SectorName(suggested)}")),
            Searched(var sector, var detection) => ("Sector", $"{SectorName(sector)} is searched, and nobody found"
                + (detection is null ? "" : Invariant($"; detection put at {detection * 100:0}%"))),
            Messaged message => ("Message", message.TeamId is null ? $"To all: {message.Text}" : message.Text),
            Replied(var message, var reply, var remark) =>
                ("Reply", $"{TextOf(reply)}: “{Earlier<Messaged>(message)?.Text}” {remark}".Trim()),
            Reported report => ($"{report.Kind}", report.Text.Length > 0 ? report.Text : "No words were given"),
            Acknowledged(var id) when Earlier<Reported>(id) is { Kind: ReportKind.Help } help =>
                ("Help", $"The call for help from {help.By} is taken up"),
            TextSettled { Fault: { } fault } => ("Call-out", $"A text to {person} was not delivered: {fault}"),
            _ => null,
        };
    }

    private static string LastKnownOf(Subject subject)
    {
        if (subject.LastKnown is not { } spot)
        {
            return "There is no last known position.";
        }

        var basis = subject.Basis is "" ? "" : $" ({subject.Basis})";
        return Invariant($"Last known at {spot} ±{subject.UncertaintyMetres:0} m{basis}.");
    }

    private static string MembersOf(Operation operation, Team team)
    {
        string?[] parts =
        [
            .. team.Members.Select(member => operation.FindParticipant(member)?.Person.Name),
            .. team.Callsigns.Select(callsign => $"tracker {callsign}"),
            team.Terminal is null ? null : $"terminal {team.Terminal}",
        ];
        return string.Join(", ", parts.OfType<string>().DefaultIfEmpty("nobody yet"));
    }
}
