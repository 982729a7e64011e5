using System.Net.ServerSentEvents;
using System.Net.WebSockets;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Legs;

namespace Ng911.Psapd.Api;

/// <param name="Now">The PSAP's clock, by which waiting times should be counted.</param>
/// <param name="Board">Null when nothing has changed, and the event only shows that the stream is alive.</param>
internal sealed record LiveEvent(DateTimeOffset Now, BoardView? Board);

/// <summary>The connections that stay open: the event stream and the headset. Each ends when its sign-in does.</summary>
internal static class LiveRoutes
{
    /// <summary>The close status that tells a page not to reconnect.</summary>
    private const WebSocketCloseStatus TakenOver = (WebSocketCloseStatus)4000;

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestGap = TimeSpan.FromMilliseconds(100);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/board", async (Board board) => (await board.SeeAsync()).View).WithSummary("Everything that is going on");
        api.MapGet("/events", Events).WithSummary("The board after each change, as server-sent events, with a heartbeat between");
        api.MapGet("/headset", HeadsetAsync).WithSummary("A WebSocket of 16-bit little-endian mono audio at 16 kHz, both ways");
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

    private static async Task<IResult> HeadsetAsync(
        HttpContext context, User user, Exchange exchange, SignIns signIns, IHostApplicationLifetime host)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            return Problems.Of(400, "This is a WebSocket.");
        }

        using var socket = await context.WebSockets.AcceptWebSocketAsync(
            new WebSocketAcceptContext { KeepAliveInterval = Heartbeat, KeepAliveTimeout = 2 * Heartbeat });
        using var over = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, host.ApplicationStopping);
        var phone = new BrowserPhone();
        await exchange.Loop.InvokeAsync(() => exchange.Roster.PlugIn(exchange.Roster.Of(user.Account), phone));
        Task[] work =
        [
            ListenAsync(socket, phone, over.Token),
            SpeakAsync(socket, phone, over.Token),
            WatchAsync(user, signIns, over.Token),
        ];
        await Task.WhenAny(work);
        await exchange.Loop.InvokeAsync(() => exchange.Roster.Unplug(user.Name, phone));
        await over.CancelAsync();
        await Task.WhenAll(work).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return Results.Empty;
    }

    private static async Task ListenAsync(WebSocket socket, BrowserPhone phone, CancellationToken over)
    {
        var buffer = new byte[8192];
        var held = 0;
        while (await socket.ReceiveAsync(buffer.AsMemory(held), over)
            is { MessageType: WebSocketMessageType.Binary, Count: var count })
        {
            // A read may end in the middle of a sample.
            var whole = (held + count) & ~1;
            phone.FromBrowser(buffer.AsSpan(0, whole));
            held = held + count - whole;
            buffer[0] = buffer[Math.Min(whole, buffer.Length - 1)];
        }
    }

    private static async Task SpeakAsync(WebSocket socket, BrowserPhone phone, CancellationToken over)
    {
        await foreach (var frame in phone.ToBrowser.ReadAllAsync(over))
        {
            await socket.SendAsync(frame, WebSocketMessageType.Binary, endOfMessage: true, over);
        }

        await socket.CloseOutputAsync(TakenOver, "Another page has the headset", over);
        await Task.Delay(Heartbeat, over);
    }

    private static async Task WatchAsync(User user, SignIns signIns, CancellationToken over)
    {
        while (await signIns.AccountOfAsync(user.Token) is not null)
        {
            await Task.Delay(Heartbeat, over);
        }
    }
}
