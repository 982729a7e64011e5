using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// Routes a synthetic call through a private router and two stacks on loopback, so that no real caller waits for the JIT
/// compiler. It leaves nothing in the service's logs, metrics or state.
/// </summary>
internal sealed class WarmUpCall : ITransactionUser
{
    private const string Name = "rehearsal.invalid";
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(2);

    // Nothing can listen on port zero, so the query fails at once and the call takes its default route.
    private static readonly Uri NoLostServer = new("http://127.0.0.1:0/");

    private static readonly Lazy<Task> OncePerProcess = new(() => Task.Run(TryRunAsync));

    private readonly Func<ServerTransaction, Task> _handle;

    private WarmUpCall(Func<ServerTransaction, Task> handle) => _handle = handle;

    public static Task RunAsync() => OncePerProcess.Value;

    public Task HandleAsync(ServerTransaction transaction) => _handle(transaction);

    public void HandleAck(SipRequest ack, SipEndPoint source)
    {
        // The stacks are gone before the call would be acknowledged.
    }

    /// <returns>Whether the call was answered. If not, the first real call is only slower.</returns>
    internal static async Task<bool> TryRunAsync()
    {
        try
        {
            using var ends = Listen(SipTransport.Udp);
            using var middle = Listen(SipTransport.Tcp, SipTransport.Udp);
            return (await CallAsync(ends, middle)).IsSuccess;
        }
        catch (Exception error) when (error is IOException or TimeoutException)
        {
            return false;
        }
    }

    /// <param name="ends">Both the caller and the PSAP.</param>
    private static async Task<SipResponse> CallAsync(SipStack ends, SipStack middle)
    {
        var options = new RoutingOptions(Name, ends.Listeners[0].ToUri().With("transport", "udp")) { Lost = [NoLostServer] };
        using var traces = new ActivitySource(Name);
        using var metrics = new Meter(Name);
        var proxy = new Proxy(middle, new byte[32]);
        using var router = new EmergencyRouter(middle.Loop, proxy, options, traces, metrics, NullLogger.Instance)
        {
            Events = (_, _, _, _, _) => { },
        };
        middle.Start(new WarmUpCall(invite => router.RouteAsync(invite, router.Identify(invite.Request)!)));
        ends.Start(new WarmUpCall(invite =>
        {
            invite.Respond(200);
            return Task.CompletedTask;
        }));

        var call = SipRequest.Create("INVITE", ServiceUrn.Sos.Uri, new NameAddress(AbsoluteUri.Parse("tel:202-555-0100")));
        call.Headers.Add("Route", $"<{middle.Listeners[0].ToUri().With("lr")}>");
        call.Attach(new BodyPart("text/plain", "rehearsal"u8.ToArray()));
        ConveyedLocation.Attach(call, new Place { Shape = new CircleShape(new(1, 1), 1) }, "pres:rehearsal", Name);
        var answer = await ends.Loop.InvokeAsync(() => new UserAgent(ends).RequestAsync(call));
        return await answer.WaitAsync(AnswerTimeout);
    }

    private static SipStack Listen(params SipTransport[] transports) => new(
        transports.Select(transport => new SipEndPoint(transport, new IPEndPoint(IPAddress.Loopback, 0))),
        TimeProvider.System,
        NullLogger.Instance);
}
