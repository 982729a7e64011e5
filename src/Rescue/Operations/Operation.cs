using System.Collections.Immutable;
using Ng911.Rescue.People;

namespace Ng911.Rescue.Operations;

/// <summary>The immutable state of an operation. <see cref="With"/> applies an entry and returns the new state.</summary>
internal sealed record Operation(string Id)
{
    public ImmutableList<Entry> Entries { get; private init; } = [];

    public string Name { get; private init; } = "";

    public string Summary { get; private init; } = "";

    public Subject Subject { get; private init; } = new();

    public Closed? Closure { get; private init; }

    public ImmutableList<Participant> Participants { get; private init; } = [];

    public ImmutableList<Team> Teams { get; private init; } = [];

    public ImmutableList<Sector> Sectors { get; private init; } = [];

    public ImmutableList<Marker> Markers { get; private init; } = [];

    /// <summary>By team.</summary>
    public ImmutableDictionary<string, Assigned> Assignments { get; private init; } = [];

    /// <summary>Reports from the field and news from the PSAP that no coordinator has acknowledged.</summary>
    public ImmutableList<Entry> Unread { get; private init; } = [];

    public IEnumerable<Reported> Alarms => Unread.OfType<Reported>().Where(report => report.Kind == ReportKind.Help);

    public ImmutableList<TextQueued> PendingTexts { get; private init; } = [];

    public Opened Opening => (Opened)Entries[0];

    public bool IsOpen => Closure is null;

    private ImmutableHashSet<string> EntryIds { get; init; } = [];

    // By tracker: each team that it joined, and when. A null team means that it left one.
    private ImmutableDictionary<string, ImmutableList<(string? Team, DateTimeOffset From)>> TeamHistory { get; init; } = [];

    /// <summary>Reports are accepted for 12 hours after closing, because people get hurt on the way home.</summary>
    public bool IsListeningAt(DateTimeOffset time) => !(time - Closure?.At > TimeSpan.FromHours(12));

    public bool Has(string entryId) => EntryIds.Contains(entryId);

    public Participant? FindParticipant(string? id) => Participants.Find(participant => participant.Person.Id == id);

    public Team? FindTeam(string? id) => Teams.Find(team => team.Id == id);

    public Sector? FindSector(string? id) => Sectors.Find(sector => sector.Id == id);

    public Team? TeamWith(string person) => Teams.Find(team => team.Members.Contains(person));

    public Sector? SectorOf(Team? team) => FindSector(team is null ? null : Assignments.GetValueOrDefault(team.Id)?.Sector);

    /// <summary>
    /// A tracker's first team also counts for the time before, since teams often set out before they are entered.
    /// </summary>
    public string? TeamOf(string tracker, DateTimeOffset time) => TeamHistory.GetValueOrDefault(tracker) is { } history
        ? history[Math.Max(0, history.FindLastIndex(change => change.From <= time))].Team
        : null;

    /// <summary>The messages for a team, or with null for someone who is in none.</summary>
    public IEnumerable<Messaged> MessagesFor(string? team) =>
        Entries.OfType<Messaged>().Where(message => message.TeamId is null || message.TeamId == team);

    /// <summary>As it stood at a time, including what had happened by then but was heard of later.</summary>
    public Operation AsAt(DateTimeOffset time) =>
        Entries.Where(entry => entry is Opened || entry.At <= time)
            .Aggregate(new Operation(Id), (state, next) => state.With(next));

    public Operation With(Entry entry) => Apply(entry) with
    {
        Entries = Entries.Add(entry),
        EntryIds = EntryIds.Add(entry.Id),
        Unread = entry switch
        {
            Reported or { IsNews: true } => Unread.Add(entry),
            Acknowledged(var id) => Unread.RemoveAll(news => news.Id == id),
            Revised or CalledOut => Unread.RemoveAll(news => news is Opened),
            Closed => [.. Alarms],
            _ => Unread,
        },
    };

    private static ImmutableList<T> Put<T>(ImmutableList<T> list, T item, Func<T, string> id) =>
        list.FindIndex(old => id(old) == id(item)) is >= 0 and var index ? list.SetItem(index, item) : list.Add(item);

    private Operation Apply(Entry entry) => entry switch
    {
        Opened opened => this with { Name = opened.Name, Summary = opened.Summary, Subject = opened.Subject },
        Revised revised => this with { Name = revised.Name, Summary = revised.Summary, Subject = revised.Subject },
        Closed closed => this with { Closure = closed },
        Reopened => this with { Closure = null },
        CalledOut(var person) => WithCallOut(person, entry.At),
        Attended(var attendance) when FindParticipant(entry.PersonId) is { } known =>
            WithParticipant(known.WithAttendance(attendance, entry.At)),
        TeamSet(var team) => WithTeam(team, entry.At),
        SectorSet(var sector) => this with { Sectors = Put(Sectors, sector, each => each.Id) },
        MarkerSet(var marker) => this with { Markers = Put(Markers, marker, each => each.Id) },
        Removed(var id) => this with
        {
            Teams = Teams.RemoveAll(team => team.Id == id),
            Sectors = Sectors.RemoveAll(sector => sector.Id == id),
            Markers = Markers.RemoveAll(marker => marker.Id == id),
            Assignments = Unassigned(id),
        },
        Assigned { Sector: null } => this with { Assignments = Assignments.Remove(entry.TeamId!) },
        Assigned assigned => this with { Assignments = Assignments.SetItem(entry.TeamId!, assigned) },
        Searched searched => this with { Assignments = Unassigned(searched.Sector) },
        TextQueued text => this with { PendingTexts = PendingTexts.Add(text) },
        TextSettled settled => this with { PendingTexts = PendingTexts.RemoveAll(text => text.Id == settled.Text) },
        _ => this,
    };

    private Operation WithCallOut(Person person, DateTimeOffset time)
    {
        var participant = FindParticipant(person.Id) ?? new Participant(person, Attendance.Called, []);
        return WithParticipant(participant.WithAttendance(Attendance.Called, time) with { Person = person });
    }

    private Operation WithParticipant(Participant participant) =>
        this with { Participants = Put(Participants, participant, each => each.Person.Id) };

    private ImmutableDictionary<string, Assigned> Unassigned(string part) => Assignments.RemoveRange(
        Assignments.Where(pair => pair.Key == part || pair.Value.Sector == part).Select(pair => pair.Key));

    // A member, callsign or terminal that joins this team leaves any other.
    private Operation WithTeam(Team team, DateTimeOffset time)
    {
        var others = Teams.ConvertAll(other => other with
        {
            Members = [.. other.Members.Except(team.Members)],
            Callsigns = [.. other.Callsigns.Except(team.Callsigns)],
            Terminal = other.Terminal == team.Terminal ? null : other.Terminal,
        });
        var current = TrackerId.AllOf(team).ToList();
        var previous = FindTeam(team.Id) is { } old ? TrackerId.AllOf(old) : [];
        var history = TeamHistory;
        foreach (var tracker in current.Union(previous))
        {
            var teamId = current.Contains(tracker) ? team.Id : null;
            history = history.SetItem(tracker, history.GetValueOrDefault(tracker, []).Add((teamId, time)));
        }

        return this with { Teams = Put(others, team, each => each.Id), TeamHistory = history };
    }
}
