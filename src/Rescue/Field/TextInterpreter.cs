using System.Text.RegularExpressions;
using Ng911.Location;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Field;

/// <summary>An SMS to the service's number.</summary>
/// <param name="Shape">A position that the gateway found in it.</param>
internal sealed record IncomingText(string Id, string Number, DateTimeOffset At, string Text, Shape? Shape);

/// <summary>
/// Works out what a text means. One word answers a call-out or a message; a longer text is also shown to the coordinator
/// in full.
/// </summary>
internal sealed partial class TextInterpreter(OperationStore store, SearcherCommands commands, TrailStore trails)
{
    /// <returns>False if the sender is in no operation, so that nobody will read it.</returns>
    public async Task<bool> TakeAsync(IncomingText text)
    {
        var spot = Spot.Of(text.Shape?.Center);
        var words = Word().Matches(spot is null ? text.Text : Coordinates().Replace(text.Text, ""))
            .Select(word => word.Value.ToUpperInvariant())
            .ToArray();
        if (await SenderOfAsync(text, mayAnswerCallOut: ReplyIn(words, Attendance.Called) is not null) is not { } searcher)
        {
            return false;
        }

        var kind = words.Intersect(["HELP", "SOS", "MAYDAY"]).Any() ? ReportKind.Help
            : words is ["FIND" or "FOUND", ..] ? ReportKind.Find
            : ReportKind.Note;

        // A position that comes with other words may be of something that the searcher sees, so it is not added to their trail.
        var isTracked = spot is not null && (words.Length == 0 || kind == ReportKind.Help)
            && await TryTrackAsync(searcher, spot, text);
        var isAnswer = await TryAnswerAsync(searcher, words, text);
        var isOnlyAnswer = isAnswer && spot is null && words is [_] or ["NOT", "POSSIBLE"];
        var isOnlyPosition = !isAnswer && isTracked && words.Length == 0;
        if (!isOnlyAnswer && !isOnlyPosition)
        {
            await commands.ReportAsync(searcher, new Reported(kind, text.Text, spot) { Id = text.Id, At = text.At });
        }

        return true;
    }

    private static Reply? ReplyIn(string[] words, Attendance attendance) => words switch
    {
        ["YES" or "Y" or "OK" or "OKAY" or "UNDERSTOOD" or "ACCEPT", ..] => Reply.Understood,
        ["LATER", ..] => Reply.Later,

        // From the field, "No sign of him" and "Cannot see the path" answer nothing.
        ["NO" or "N" or "CANNOT" or "DECLINE"] or ["NOT", "POSSIBLE", ..] => Reply.NotPossible,
        ["NO", ..] when attendance == Attendance.Called => Reply.NotPossible,
        _ => null,
    };

    private static TextQueued? LastTextTo(Searcher searcher, DateTimeOffset before) =>
        searcher.Operation.Entries.OfType<TextQueued>().LastOrDefault(sent => sent.PersonId == searcher.Id && sent.At <= before);

    // The sender may be in several operations. An answer goes to the one that texted them last, and any other text to the one
    // that they have accepted.
    private async Task<Searcher?> SenderOfAsync(IncomingText text, bool mayAnswerCallOut) =>
        (from operation in await store.AllAsync()
         where operation.IsListeningAt(text.At)
         from participant in operation.Participants
         where participant.Person.Phone == text.Number
         let searcher = new Searcher(operation, participant)
         orderby operation.IsOpen descending,
             !mayAnswerCallOut && participant.Attendance == Attendance.Accepted descending,
             LastTextTo(searcher, text.At)?.At descending
         select searcher).FirstOrDefault();

    private async Task<bool> TryTrackAsync(Searcher searcher, Spot spot, IncomingText text) => await trails.AddAsync(
        searcher.Operation,
        [new(searcher.Tracker, text.At, spot, PointSource.Sms, text.Shape!.UncertaintyMetres)]) is { Refused: 0 };

    // A reply counts for a message only if that was the last thing texted to them.
    private async Task<bool> TryAnswerAsync(Searcher searcher, string[] words, IncomingText text)
    {
        var (id, attendance, about) =
            ($"answer-{text.Id}", searcher.Participant.Attendance, LastTextTo(searcher, text.At)?.About);
        switch (attendance, ReplyIn(words, attendance))
        {
            case var _ when searcher.Operation.Has(id):
                return true;
            case (Attendance.Called or Attendance.Declined, (Reply.Understood or Reply.NotPossible) and var reply):
                await commands.AttendAsync(
                    searcher, reply == Reply.Understood ? Attendance.Accepted : Attendance.Declined, id, text.At);
                return true;
            case (Attendance.Accepted, { } reply) when searcher.Operation.Entries.Exists(
                entry => entry is Messaged && entry.Id == about):
                await commands.ReplyAsync(searcher, about!, reply, id, text.At);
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
