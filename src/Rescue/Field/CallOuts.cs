using Ng911.Rescue.Operations;
using Ng911.Rescue.People;

namespace Ng911.Rescue.Field;

/// <summary>Calling people out and standing them down, and the texts that they are sent in between.</summary>
internal sealed class CallOuts(FieldLinks links, RescueOptions options)
{
    // An open page polls every few seconds, so after this long it counts as closed.
    private static readonly TimeSpan PageTimeout = TimeSpan.FromSeconds(20);

    // Older messages and assignments are not texted, so that someone who joins late does not get the backlog.
    private static readonly TimeSpan MaxOrderAge = TimeSpan.FromMinutes(10);

    /// <summary>Whoever has accepted already is left alone. Anyone else is asked, or asked again.</summary>
    public IEnumerable<Entry> Call(Operation operation, IEnumerable<Person> people, string words) =>
        from person in people
        where operation.FindParticipant(person.Id)?.Attendance != Attendance.Accepted
        let reason = string.IsNullOrWhiteSpace(words) ? $"{operation.Name}." : Check.Text(words, 500)
        let text = $"call-out. {reason} Reply YES or NO, or open {links.PageOf(operation.Id, person.Id)}"
        from entry in (Entry[])[new CalledOut(person) { PersonId = person.Id }, TextTo(person, text)]
        select entry;

    public IEnumerable<Entry> StandDown(Operation operation, IEnumerable<Participant> participants) =>
        from participant in participants
        where participant.Attendance is Attendance.Called or Attendance.Accepted
        let text = TextTo(participant.Person, $"stand down from {operation.Name}. You are no longer tracked. Thank you.")
        from entry in (Entry[])[new Attended(Attendance.StoodDown) { PersonId = participant.Person.Id }, text]
        select entry;

    /// <summary>
    /// Recent messages and assignments, for those whose page has not fetched them. SMS may work where mobile data does not.
    /// </summary>
    public IEnumerable<Entry> TextsForOfflineSearchers(Operation operation, DateTimeOffset now) =>
        from order in operation.Entries.OfType<Messaged>().Concat<Entry>(operation.Assignments.Values)
        where options.Sms is not null && now - order.At < MaxOrderAge
        from participant in operation.Participants
        let person = participant.Person
        where participant.Attendance == Attendance.Accepted
            && (order.TeamId is null || order.TeamId == operation.TeamWith(person.Id)?.Id)
        let seen = links.LastSeen(operation.Id, person.Id)
        let id = $"{order.Id}-{person.Id}"
        where seen <= order.At && now - seen > PageTimeout && !operation.Has(id)
        select TextTo(person, TextOf(order, operation)) with { Id = id, About = order.Id };

    private static string TextOf(Entry order, Operation operation) => order is Messaged message
        ? $"{message.Text}\nReply OK, LATER or CANNOT."
        : $"{operation.FindTeam(order.TeamId)?.Name}, search {operation.SectorOf(operation.FindTeam(order.TeamId))?.Name}.";

    private TextQueued TextTo(Person person, string text) =>
        new(person.Phone, $"{options.Name}: {text}") { PersonId = person.Id };
}
