using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Ng911.Platform.Accounts;
using Ng911.Rescue.Beacons;
using Ng911.Rescue.Operations;
using Ng911.Rescue.People;
using Ng911.Rescue.Trackers;
using Ng911.Shared.Web;

namespace Ng911.Rescue.Api;

/// <summary>Who is signed in, and how the console is set up.</summary>
internal sealed record SetupView(string Service, string Name, double[][]? MapExtent, string? MapCredit, Tiles? Tiles);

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

/// <param name="Board">Null when nothing has changed, and the event only shows that the stream is alive.</param>
internal sealed record LiveEvent(DateTimeOffset Now, BoardView? Board);

/// <summary>The service as a whole: its settings, its people, and the board.</summary>
internal static class BoardRoutes
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestGap = TimeSpan.FromMilliseconds(400);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/me", (User user, RescueOptions options, MapLayers map) =>
                new SetupView(options.Name, user.Name, map.Extent, options.Map.Credit, options.Map.Tiles))
            .WithSummary("Who is signed in, and the console's settings");
        api.MapGet("/board", ([AsParameters] Board board) => board.SeeAsync())
            .WithSummary("All operations, and what no coordinator has seen yet");
        api.MapGet("/events", Events).WithSummary("The board after each change, as server-sent events, with a heartbeat between");
        api.MapGet("/people", (PeopleBook people) => people.AllAsync()).WithSummary("Everyone who can be called out");
        api.MapPost("/people", (Person person, PeopleBook people) => people.SaveAsync(person))
            .WithSummary("Add someone, or replace the one with that id");
        api.MapDelete("/people/{id}", (string id, PeopleBook people) => people.RemoveAsync(id)).WithSummary("Remove someone");
    }

    private static Microsoft.AspNetCore.Http.HttpResults.ServerSentEventsResult<LiveEvent> Events(
        User user, [AsParameters] Board board, SignIns signIns, TimeProvider time, IHostApplicationLifetime host)
    {
        async IAsyncEnumerable<SseItem<LiveEvent>> FollowAsync([EnumeratorCancellation] CancellationToken closed = default)
        {
            BoardView? sent = null;
            while (!host.ApplicationStopping.IsCancellationRequested && await signIns.AccountOfAsync(user.Token) is not null)
            {
                var view = await board.SeeAsync();
                yield return new(new LiveEvent(
                    time.GetUtcNow(), (view.Version, view.FeedsDown) == (sent?.Version, sent?.FeedsDown) ? null : view));
                sent = view;
                await Task.Delay(ShortestGap, time, closed);
                await board.Changes.WaitAsync(view.Version, Heartbeat, closed);
            }
        }

        return TypedResults.ServerSentEvents(FollowAsync());
    }

    private sealed record Board(OperationBook Book, AlertBook Alerts, AlertCalls Calls, AprsTrackers Aprs, Changes Changes)
    {
        public async Task<BoardView> SeeAsync()
        {
            var (version, operations) = (Changes.Version, await Book.AllAsync());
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
}
