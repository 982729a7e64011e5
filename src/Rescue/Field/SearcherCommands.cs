using Ng911.Rescue.Operations;
using Ng911.WebHosting;

namespace Ng911.Rescue.Field;

/// <summary>A searcher's commands, from their page or by text. A repeated command is recognized by its id and ignored.</summary>
internal sealed class SearcherCommands(OperationStore store)
{
    public Task AttendAsync(Searcher searcher, Attendance attendance, string id, DateTimeOffset at) =>
        AddAsync(searcher, id, at, (operation, now) => (now.Attendance, attendance) switch
        {
            // The coordinator accepted for them while their phone was offline. Their own, earlier time lets its points count.
            (Attendance.Accepted, Attendance.Accepted) when at != default && at < now.DutyPeriods[^1].From =>
                new Attended(attendance),
            _ when !operation.IsOpen || now.Attendance == attendance || attendance == Attendance.Called => null,
            (Attendance.StoodDown, _) => null,
            (Attendance.Accepted, Attendance.Declined) => new Attended(Attendance.StoodDown),
            _ => new Attended(attendance),
        });

    public Task ReplyAsync(Searcher searcher, string message, Reply reply, string id, DateTimeOffset at) =>
        AddAsync(searcher, id, at, (operation, _) =>
        {
            Check.That(operation.Entries.Exists(entry => entry is Messaged && entry.Id == message), "There is no such message.");
            return new Replied(message, reply);
        });

    /// <summary>
    /// A report is never refused for a bad position or photo, or because its sender has stood down: people get hurt on the way
    /// home.
    /// </summary>
    public Task ReportAsync(Searcher searcher, Reported report, byte[]? photo = null)
    {
        var (normalized, picture) = Normalize(report, photo);
        return AddAsync(searcher, report.Id, report.At, (_, _) => normalized, picture);
    }

    public static (Reported Report, byte[]? Picture) Normalize(Reported report, byte[]? photo)
    {
        const int MaxTextLength = 20_000;
        var picture = photo is null || PictureFormat.ExtensionOf(photo) is null ? null : photo;
        var text = report.Text[..Math.Min(report.Text.Length, MaxTextLength)].Trim();
        var normalized = report with
        {
            Text = photo is not null && picture is null ? $"{text} [Its file is no picture, and was not kept.]".Trim() : text,
            Spot = report.Spot?.IsFix() == true ? report.Spot : null,
            HasPhoto = picture is not null,
        };
        return (normalized, picture);
    }

    private Task<Operation> AddAsync(
        Searcher searcher, string id, DateTimeOffset at, Func<Operation, Participant, Entry?> make, byte[]? photo = null) =>
        store.AddAsync(
            searcher.Operation.Id,
            searcher.Participant.Person.Name,
            operation =>
            {
                // An entry's time is never earlier than the searcher's latest call-out.
                var calledAt = operation.Entries.FindLast(entry => entry is CalledOut && entry.PersonId == searcher.Id)!.At;
                if (make(operation, operation.FindParticipant(searcher.Id)!) is not { } entry)
                {
                    return [];
                }

                var stamped = entry with
                {
                    Id = Check.Id(id),
                    At = at == default || at > calledAt ? at : calledAt,
                    PersonId = searcher.Id,
                    TeamId = operation.TeamWith(searcher.Id)?.Id,
                };
                return [stamped];
            },
            photo);
}
