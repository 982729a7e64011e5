using Ng911.Rescue.Operations;
using Ng911.Rescue.People;

namespace Ng911.Rescue.Field;

/// <summary>Calling people out and standing them down, and the texts that they are owed meanwhile.</summary>
internal sealed class CallOuts(FieldLinks links, RescueOptions options)
{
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
    /// For those in a team, or with null for all, whose page is not open to show it. SMS may pass where data cannot.
    /// </summary>
    public IEnumerable<Entry> TextThoseOutOfTouch(Operation operation, string? team, string text) =>
        from participant in operation.Participants
        let id = participant.Person.Id
        where options.Sms is not null && participant.Attendance == Attendance.Accepted && !links.HasPageOpen(operation.Id, id)
        where team is null || operation.TeamWith(id)?.Id == team
        select TextTo(participant.Person, text);

    public TextQueued TextTo(Person person, string text) => new(person.Phone, $"{options.Name}: {text}") { PersonId = person.Id };
}
