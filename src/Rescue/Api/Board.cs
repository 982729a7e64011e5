using Ng911.Rescue.Beacons;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trackers;

namespace Ng911.Rescue.Api;

/// <summary>What a coordinator must see on every page.</summary>
/// <param name="Version">Differs after any change at all.</param>
/// <param name="UrgentAlerts">How many beacon alerts advise action, or a check of a 406 MHz beacon.</param>
/// <param name="UnsentAlerts">How many of those have failed to reach a PSAP.</param>
internal sealed record BoardView(
    long Version, IReadOnlyList<OperationHeading> Operations, IReadOnlyList<UnreadView> Unread, int UrgentAlerts,
    int UnsentAlerts, int FeedsDown);

internal sealed record OperationHeading(
    string Id, string Name, string From, DateTimeOffset OpenedAt, DateTimeOffset? ClosedAt, int Out);

/// <param name="Type">help, find, photo, note or handover.</param>
internal sealed record UnreadView(
    string Operation, string Id, string Type, DateTimeOffset At, string By, string? Team, string Text, Spot? Spot)
{
    public static UnreadView Of(Operation operation, Entry news)
    {
        var (type, text, spot) = news switch
        {
            Reported report => ($"{report.Kind}".ToLowerInvariant(), report.Text, report.Spot),
            Noted note => ("note", note.Text, null),
            _ => ("handover", operation.Name, operation.Subject.LastKnown),
        };
        return new(operation.Id, news.Id, type, news.At, news.By, operation.FindTeam(news.TeamId)?.Name, text, spot);
    }
}

/// <summary>Puts the board together.</summary>
internal sealed record Board(OperationStore Store, AlertStore Alerts, AlertCalls Calls, AprsTrackers Aprs, ChangeSignal Changes)
{
    public async Task<BoardView> ReadAsync()
    {
        var (version, operations) = (Changes.Version, await Store.AllAsync());
        var urgent = (await Alerts.AllAsync())
            .Where(known =>
                known.Alert is { IsStale: false } and ({ Advice: Advice.Act } or { Advice: Advice.Check, HexId: not null }))
            .ToList();
        return new BoardView(
            version,
            [
                .. operations.Select(operation => new OperationHeading(
                    operation.Id,
                    operation.Name,
                    operation.Opening.By,
                    operation.Opening.At,
                    operation.Closure?.At,
                    operation.Participants.Count(participant => participant.Attendance == Attendance.Accepted))),
            ],
            [.. operations.SelectMany(operation => operation.Unread, UnreadView.Of)],
            urgent.Count,
            urgent.Count(known => known.SentAt is null && Calls.FaultOf(known.Alert.Id) is not null),
            Aprs.FeedsDown);
    }
}
