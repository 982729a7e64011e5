using System.Text.RegularExpressions;
using Ng911.Location;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Field;

/// <summary>An SMS to the service's number.</summary>
/// <param name="Shape">A position that the gateway found in it.</param>
internal sealed record IncomingText(string Id, string Number, DateTimeOffset At, string Text, Shape? Shape);

/// <summary>
/// Works out what a text means. One word answers a call-out or a message; anything more is also put before the coordinator, word
/// for word.
/// </summary>
internal sealed partial class TextedWords(OperationBook book, FieldDesk desk, TrailStore trails)
{
    // How long after an operation has closed its people are still heard.
    private static readonly TimeSpan WayHome = TimeSpan.FromHours(12);

    /// <returns>False if the sender is in no operation, so that nobody will read it.</returns>
    public async Task<bool> TakeAsync(IncomingText text)
    {
        if (await SenderOfAsync(text) is not { } searcher)
        {
            return false;
        }

        var spot = Spot.Of(text.Shape?.Center);
        if (spot is not null)
        {
            var point = new TrailPoint(searcher.Tracker, text.At, spot, PointSource.Sms, text.Shape!.UncertaintyMetres);
            await trails.AddAsync(searcher.Operation, [point]);
        }

        var words = Word().Matches(spot is null ? text.Text : Coordinates().Replace(text.Text, ""))
            .Select(word => word.Value.ToUpperInvariant())
            .ToArray();
        var isAnswer = words.Length > 0 && await TryAnswerAsync(searcher, words, text);
        var isNoMore = isAnswer ? words is [_] or ["NOT", "POSSIBLE"] : words.Length == 0 && spot is not null;
        if (!isNoMore)
        {
            var kind = words.Intersect(["HELP", "SOS", "MAYDAY"]).Any() ? ReportKind.Help
                : words is ["FIND" or "FOUND", ..] ? ReportKind.Find
                : ReportKind.Note;
            await desk.ReportAsync(searcher, new Reported(kind, text.Text, spot) { Id = text.Id, At = text.At });
        }

        return true;
    }

    // Of several operations, the text is about the one that last wrote to them.
    private async Task<Searcher?> SenderOfAsync(IncomingText text) =>
        (from operation in await book.AllAsync()
         where !(text.At - operation.Closure?.At > WayHome)
         from participant in operation.Participants
         where participant.Person.Phone == text.Number
         let written = operation.Entries.FindLast(entry => entry is TextQueued && entry.PersonId == participant.Person.Id)?.At
         orderby operation.IsOpen descending, written descending
         select new Searcher(operation, participant)).FirstOrDefault();

    private async Task<bool> TryAnswerAsync(Searcher searcher, string[] words, IncomingText text)
    {
        var id = $"answer-{text.Id}";
        Reply? reply = words switch
        {
            ["YES" or "Y" or "OK" or "OKAY" or "UNDERSTOOD" or "ACCEPT", ..] => Reply.Understood,
            ["LATER", ..] => Reply.Later,

            // "No sign of him" and "Cannot see the path" answer nothing.
            ["NO" or "N" or "CANNOT" or "DECLINE"] or ["NOT", "POSSIBLE", ..] => Reply.NotPossible,
            ["NO", ..] when searcher.Participant.Attendance == Attendance.Called => Reply.NotPossible,
            _ => null,
        };
        switch (searcher.Participant.Attendance, reply)
        {
            case (_, not null) when searcher.Operation.Has(id):
                return true;
            case (Attendance.Called or Attendance.Declined, Reply.Understood or Reply.NotPossible):
                await desk.AttendAsync(
                    searcher, reply == Reply.Understood ? Attendance.Accepted : Attendance.Declined, id, text.At);
                return true;
            case (Attendance.Accepted, { } given) when searcher.Operation.MessagesFor(searcher.Team?.Id)
                .LastOrDefault() is { } last:
                await desk.ReplyAsync(searcher, last.Id, given, id, text.At);
                return true;
            default:
                return false;
        }
    }

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\b(?:geo:|https?://)\S+|[+-]?[0-9]+\.[0-9]{3,}°?(?: ?[NSEW]\b)?", RegexOptions.IgnoreCase)]
    private static partial Regex Coordinates();
}
