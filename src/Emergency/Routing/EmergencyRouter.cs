using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>An emergency request at a proxy, with what has been learnt about it.</summary>
/// <param name="Request">The copy that will be forwarded.</param>
public sealed record EmergencyRequest(SipRequest Request, ServiceUrn Service, CallerIdentity Caller, ConveyedLocation Location)
{
    /// <summary>Where the element's own records put the caller. It is used if the call's references give nothing.</summary>
    public Location.Place? Listed { get; init; }
}

/// <summary>
/// What a gateway and an ESRP both do with an emergency request: identify, locate, map, apply policy, forward, log. Used on the
/// loop only.
/// </summary>
public sealed class EmergencyRouter(
    EventLoop loop, Proxy proxy, RoutingOptions options, ActivitySource traces, Meter metrics, ILogger logger) : IDisposable
{
    private readonly DialPlan _dialPlan = new(options.EmergencyNumbers, options.Numbering) { TestNumbers = options.TestNumbers };
    private readonly SoftState<CallIdentifiers> _calls = new(loop, TimeSpan.FromHours(4), capacity: 100_000);
    private readonly RoutingRecord _record = new(metrics, logger);

    public IRoutePolicy? Policy { get; init; }

    /// <summary>Without it, conversations are known to this process alone.</summary>
    public ISharedState? Shared { get; init; }

    /// <summary>
    /// Whether other instances are to know where each call went, so that its caller's location updates can follow it.
    /// </summary>
    public bool SharesCalls { get; init; }

    public LogEventSink? Events { get; init; }

    /// <summary>Whether a call that was answered through here has yet to hang up.</summary>
    public bool HasCalls => !_calls.IsEmpty;

    private RoutePlanner Planner => field ??= new(options, loop.Time, Policy);

    private Conversations Conversations => field ??= new(loop, options, Shared, SharesCalls);

    /// <summary>Runs the code of a first call once, so that no caller waits for the compiler.</summary>
    public async Task WarmUpAsync(CancellationToken cancellation)
    {
        await CallRehearsal.RunAsync();
        await Planner.WarmUpAsync(cancellation);
    }

    public bool IsEmergency(SipRequest request) => _dialPlan.ServiceOf(request) is not null;

    /// <summary>Null unless the request begins a call, or is a message, to an emergency service.</summary>
    public EmergencyRequest? Identify(SipRequest received)
    {
        var isRoutable = received is { Method: "INVITE", IsInDialog: false } or { Method: "MESSAGE" };
        if (!isRoutable || _dialPlan.ServiceOf(received) is not { } service)
        {
            return null;
        }

        var request = received.Clone();
        request.Uri = ServiceUrn.Read(request.Uri.ToString()) is null ? service.Uri : request.Uri;
        var caller = CallerIdentity.Of(request, options.Numbering);
        return new EmergencyRequest(request, service, caller, ConveyedLocation.Of(request));
    }

    /// <summary>
    /// Forwards a request inside one of our dialogs. False, with the request unanswered, if it belongs to none.
    /// </summary>
    public bool TryRelayInDialog(ServerTransaction transaction)
    {
        var request = transaction.Request;
        var isRelayed = request.IsInDialog && proxy.TryRelayInDialog(transaction);
        if (isRelayed && request.Method == "BYE" && _calls.Take(request.CallId) is { } identifiers)
        {
            new CallEvents(Events, identifiers, request.CallId).Ended("BYE");
        }

        return isRelayed;
    }

    /// <param name="sender">The caller's address, when later requests must go there rather than to its Contact.</param>
    public async Task RouteAsync(ServerTransaction transaction, EmergencyRequest emergency, SipEndPoint? sender = null)
    {
        if (proxy.HasSeen(transaction.Request))
        {
            // The element that sent it back can still divert it.
            transaction.Respond(482);
            return;
        }

        if (proxy.Begin(transaction, sender) is not { } relay)
        {
            return;
        }

        var (request, isCall) = (emergency.Request, emergency.Request.Method == "INVITE");
        using var span = CallTraces.Continue(traces, $"route {request.Method}", transaction.Request);
        var course = await Conversations.CourseOfAsync(emergency, () => PlanAsync(emergency));
        var events = new CallEvents(Events, course.Identifiers, request.CallId);
        if (course.IsContinued)
        {
            Continue(emergency, events);
        }

        var hunt = new Hunt(loop, course.Plan, course.Identifiers, (step, patience) =>
        {
            var copy = request.Clone();
            course.Identifiers.AddTo(copy);
            copy.Headers.Add(RoutingDecision.HeaderName, step.Decision.ToHeaderValue());
            CallTraces.PassOn(span, copy);
            var sending = relay.RouteViaAsync(copy, step.Decision.NextHop, patience);
            _record.Routed(copy, course.Identifiers, step.Decision, loop.Elapsed - transaction.ReceivedAt, span);
            events.Routed(step.Decision, step.Rule, options.ElementId);
            return sending;
        });
        var response = await hunt.RunAsync(() => relay.IsCancelled) ?? transaction.CreateResponse(600);
        if (response.IsSuccess)
        {
            Conversations.Settle(emergency, course.Identifiers, hunt.Decision!);
            (isCall ? _calls : null)?.Set(request.CallId, course.Identifiers);
            return;
        }

        relay.Fail(response);
        events.Ended(relay.IsCancelled ? "CANCEL" : $"{response.Status} {response.Reason}");
        if (!relay.IsCancelled)
        {
            _record.Failed(request, course.Identifiers, response, span);
        }
    }

    public void Dispose() => Planner.Dispose();

    private async Task<Course> PlanAsync(EmergencyRequest emergency)
    {
        var events = new CallEvents(Events, CallIdentifiers.Of(emergency.Request, options.ElementId), emergency.Request.CallId);
        events.Started(emergency.Service.Name, emergency.Caller.Primary?.Uri.ToString());
        return new Course(events.Identifiers, await Planner.PlanAsync(emergency, Events is null ? null : events.Asked));
    }

    // Nothing is fetched for a later message, which might then be overtaken by the next.
    private void Continue(EmergencyRequest message, CallEvents events)
    {
        events.Processed();
        if (message is { Location.Best: null, Listed: { } listed })
        {
            Planner.Attach(message, listed);
        }
    }
}
