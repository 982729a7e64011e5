using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Ng911.Platform.Accounts;
using Ng911.Rescue.People;
using Ng911.WebHosting;

namespace Ng911.Rescue.Api;

/// <summary>Who is signed in, and how the console is set up.</summary>
internal sealed record SetupView(string Service, string Name, double[][]? MapExtent, string? MapCredit, Tiles? Tiles);

/// <param name="Board">Null when nothing has changed, and the event only shows that the stream is alive.</param>
internal sealed record LiveEvent(DateTimeOffset Now, BoardView? Board);

/// <summary>The service as a whole: its settings, its people, and the board.</summary>
internal static class BoardRoutes
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MinGap = TimeSpan.FromMilliseconds(400);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/me", (User user, RescueOptions options, MapLayers map) =>
                new SetupView(options.Name, user.Name, map.Extent, options.Map.Credit, options.Map.Tiles))
            .WithSummary("Who is signed in, and the console's settings");
        api.MapGet("/board", ([AsParameters] Board board) => board.ReadAsync())
            .WithSummary("All operations, and what no coordinator has seen yet");
        api.MapGet("/events", Events)
            .WithSummary("The board after each change, as server-sent events, with a heartbeat between");
        api.MapGet("/people", (PeopleStore people) => people.AllAsync()).WithSummary("Everyone who can be called out");
        api.MapPost("/people", (Person person, PeopleStore people) => people.SaveAsync(person))
            .WithSummary("Add someone, or replace the one with that id");
        api.MapDelete("/people/{id}", (string id, PeopleStore people) => people.RemoveAsync(id)).WithSummary("Remove someone");
    }

    private static Microsoft.AspNetCore.Http.HttpResults.ServerSentEventsResult<LiveEvent> Events(
        User user, [AsParameters] Board board, SignIns signIns, TimeProvider time, IHostApplicationLifetime host)
    {
        async IAsyncEnumerable<SseItem<LiveEvent>> FollowAsync([EnumeratorCancellation] CancellationToken closed = default)
        {
            BoardView? sent = null;
            while (!host.ApplicationStopping.IsCancellationRequested && await signIns.AccountOfAsync(user.Token) is not null)
            {
                var view = await board.ReadAsync();
                yield return new(new LiveEvent(
                    time.GetUtcNow(), (view.Version, view.FeedsDown) == (sent?.Version, sent?.FeedsDown) ? null : view));
                sent = view;
                await Task.Delay(MinGap, time, closed);
                await board.Changes.WaitAsync(view.Version, Heartbeat, closed);
            }
        }

        return TypedResults.ServerSentEvents(FollowAsync());
    }
}
