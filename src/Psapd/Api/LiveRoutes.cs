using System.Collections.Concurrent;
using System.Net.ServerSentEvents;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Distribution;
using Ng911.Sip;

namespace Ng911.Psapd.Api;

/// <param name="Now">The PSAP's clock, by which waiting times should be counted.</param>
/// <param name="Board">Null when nothing has changed, and the event only shows that the stream is alive.</param>
/// <param name="Confirm">Set every few seconds: a path under /api, to which a console posts to show that it runs.</param>
internal sealed record LiveEvent(DateTimeOffset Now, BoardView? Board, string? Confirm);

/// <summary>The board, once or as a stream of events. A stream ends when its sign-in does.</summary>
/// <remarks>
/// A browser goes on reading a stream for a page that has frozen. So once a client has confirmed an event, only its requests
/// show that it is there. For a client that never confirms, the open stream does.
/// </remarks>
internal static class LiveRoutes
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestGap = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan ConfirmEvery = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan UnacknowledgedLimit = TimeSpan.FromSeconds(10);

    public static void Map(RouteGroupBuilder api)
    {
        // For each open stream, whether its client confirms.
        ConcurrentDictionary<string, bool> streams = [];
        api.AddEndpointFilter(NotePresence);
        api.MapGet("/board", async (Board board) => (await board.SeeAsync()).View).WithSummary("Everything that is going on");
        api.MapGet("/events", (HttpContext http, User user) => Events(http, user, streams))
            .WithSummary("The board after each change, as server-sent events, with a heartbeat between");
        api.MapPost("/events/{stream}", (string stream) =>
            {
                streams.TryUpdate(stream, true, false);
                return Results.NoContent();
            })
            .WithMetadata(new Automatic())
            .WithSummary("Shows that the reader of a stream of events is running");
    }

    // Any request shows that a client runs, and one that changes something shows that a person is at it.
    private static ValueTask<object?> NotePresence(EndpointFilterInvocationContext request, EndpointFilterDelegate next)
    {
        var http = request.HttpContext;
        if (http.Features.Get<User>() is { Name: var name })
        {
            var roster = http.RequestServices.GetRequiredService<Roster>();
            roster.NoteConsole(name);
            if (!HttpMethods.IsGet(http.Request.Method) && http.GetEndpoint()?.Metadata.GetMetadata<Automatic>() is null)
            {
                roster.NoteAction(name);
            }
        }

        return next(request);
    }

    private static Microsoft.AspNetCore.Http.HttpResults.ServerSentEventsResult<LiveEvent> Events(
        HttpContext http, User user, ConcurrentDictionary<string, bool> streams)
    {
        var parts = http.RequestServices;
        var (board, roster) = (parts.GetRequiredService<Board>(), parts.GetRequiredService<Roster>());
        var (signIns, time) = (parts.GetRequiredService<SignIns>(), parts.GetRequiredService<TimeProvider>());
        var stopping = parts.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;

        async IAsyncEnumerable<SseItem<LiveEvent>> FollowAsync([EnumeratorCancellation] CancellationToken closed = default)
        {
            var id = Tokens.New();
            (BoardView? sent, long? askedAt) = (null, null);
            streams[id] = false;
            try
            {
                while (!stopping.IsCancellationRequested && await signIns.AccountOfAsync(user.Token) is not null)
                {
                    if (!streams[id])
                    {
                        roster.NoteConsole(user.Name);
                    }

                    var (view, outdated) = await board.SeeAsync();
                    var asks = askedAt is null || time.GetElapsedTime(askedAt.Value) >= ConfirmEvery;
                    var news = ReferenceEquals(view, sent) ? null : view;
                    yield return new(new LiveEvent(time.GetUtcNow(), news, asks ? $"/events/{id}" : null));
                    sent = view;
                    askedAt = asks ? time.GetTimestamp() : askedAt;
                    await Task.Delay(ShortestGap, time, closed);
                    await outdated.WaitAsync(Heartbeat, time, closed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                }
            }
            finally
            {
                streams.TryRemove(id, out _);
            }
        }

        LimitRetransmission(http.Features.Get<IConnectionSocketFeature>()?.Socket);
        return TypedResults.ServerSentEvents(FollowAsync());
    }

    // Linux retransmits to a computer that has lost power for a quarter of an hour, and our writes succeed meanwhile.
    private static void LimitRetransmission(Socket? socket)
    {
        const int TcpUserTimeout = 18;
        if (OperatingSystem.IsLinux() && socket?.ProtocolType == ProtocolType.Tcp)
        {
            var milliseconds = BitConverter.GetBytes((int)UnacknowledgedLimit.TotalMilliseconds);
            socket.SetRawSocketOption((int)SocketOptionLevel.Tcp, TcpUserTimeout, milliseconds);
        }
    }

    /// <summary>Marks a route that a console calls by itself.</summary>
    private sealed class Automatic;
}
