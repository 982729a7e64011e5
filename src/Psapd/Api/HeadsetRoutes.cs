using System.Net.WebSockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Distribution;
using Ng911.Sip;

namespace Ng911.Psapd.Api;

/// <summary>The browser as a call-taker's phone. The socket closes when its sign-in ends.</summary>
internal static class HeadsetRoutes
{
    /// <summary>The close status that tells a page not to reconnect.</summary>
    private const WebSocketCloseStatus TakenOver = (WebSocketCloseStatus)4000;

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);

    public static void Map(RouteGroupBuilder api) =>
        api.MapGet("/headset", HeadsetAsync).WithSummary("A WebSocket of 16-bit little-endian mono audio at 16 kHz, both ways");

    private static async Task<IResult> HeadsetAsync(
        HttpContext context, User user, EventLoop loop, Roster roster, SignIns signIns, IHostApplicationLifetime host)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            return Problems.Of(400, "This is a WebSocket.");
        }

        using var socket = await context.WebSockets.AcceptWebSocketAsync(
            new WebSocketAcceptContext { KeepAliveInterval = Heartbeat, KeepAliveTimeout = 2 * Heartbeat });
        using var over = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, host.ApplicationStopping);
        var phone = new BrowserPhone();
        await loop.InvokeAsync(() => roster.PlugIn(roster.Of(user.Account), phone));
        Task[] work =
        [
            ListenAsync(socket, phone, over.Token),
            SpeakAsync(socket, phone, over.Token),
            WatchAsync(user, signIns, over.Token),
        ];
        await Task.WhenAny(work);
        await loop.InvokeAsync(() => roster.Unplug(user.Name, phone));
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
