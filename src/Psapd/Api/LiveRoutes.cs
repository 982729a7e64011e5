using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Distribution;

namespace Ng911.Psapd.Api;

/// <param name="Now">The PSAP's clock, by which waiting times should be counted.</param>
/// <param name="Board">Null when nothing has changed, and the event only shows that the stream is alive.</param>
internal sealed record LiveEvent(DateTimeOffset Now, BoardView? Board);

/// <summary>The board, once or as a stream of events. A stream ends when its sign-in does.</summary>
internal static class LiveRoutes
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestGap = TimeSpan.FromMilliseconds(100);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/board", async (Board board) => (await board.SeeAsync()).View).WithSummary("Everything that is going on");
        api.MapGet("/events", Events).WithSummary("The board after each change, as server-sent events, with a heartbeat between");
    }

    private static Microsoft.AspNetCore.Http.HttpResults.ServerSentEventsResult<LiveEvent> Events(
        User user, Board board, Roster roster, SignIns signIns, TimeProvider time, IHostApplicationLifetime host)
    {
        async IAsyncEnumerable<SseItem<LiveEvent>> FollowAsync([EnumeratorCancellation] CancellationToken closed = default)
        {
            BoardView? sent = null;
            while (!host.ApplicationStopping.IsCancellationRequested && await signIns.AccountOfAsync(user.Token) is not null)
            {
                roster.NoteConsole(user.Name);
                var (view, outdated) = await board.SeeAsync();
                yield return new(new LiveEvent(time.GetUtcNow(), ReferenceEquals(view, sent) ? null : view));
                sent = view;
                await Task.Delay(ShortestGap, time, closed);
                await outdated.WaitAsync(Heartbeat, time, closed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        return TypedResults.ServerSentEvents(FollowAsync());
    }
}
