using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// What a gateway and an ESRP both do with an emergency request: identify, locate, map, apply policy, forward, log. Used on the
/// loop only.
/// </summary>
public sealed class EmergencyRouter(
    EventLoop loop, Proxy proxy, RoutingOptions options, ActivitySource traces, Meter metrics, ILogger logger) : IDisposable
{
    private readonly DialPlan _dialPlan = new(options.EmergencyNumbers, options.Numbering) { TestNumbers = options.TestNumbers };
    private readonly PresumedEmergencies _presumed = new(options.EmergencyNumbers, proxy.IsOurs);
    private readonly SoftState<CallIdentifiers> _calls = new(loop, TimeSpan.FromHours(4), capacity: 100_000);
    private readonly RoutingTelemetry _telemetry = new(metrics, logger);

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

    private RoutingDecision FallbackDecision =>
        new(options.DefaultRoute, RouteBasis.Default, "a fault in the router stopped its routing");

    // Each step of planning has its own timeout. This one is a backstop, in case a step overruns.
    private TimeSpan PlanningTimeout => options.Locating.Timeout + (3 * options.LostTimeout) + TimeSpan.FromSeconds(2);

    /// <summary>Runs the code of a first call once, so that no caller waits for the JIT compiler.</summary>
    public async Task WarmUpAsync(CancellationToken cancellation)
    {
        await WarmUpCall.RunAsync();
        await Planner.WarmUpAsync(cancellation);
    }

    public bool IsEmergency(SipRequest request) => _dialPlan.ServiceOf(request) is not null;

    /// <summary>Null unless the request begins a call, or is a message, to an emergency service.</summary>
    public EmergencyRequest? Identify(SipRequest received) => Identify(received, Presumption.Never);

    /// <summary>
    /// Routes a trusted sender's request, if it is an emergency. If a bug of ours prevents reading it, it is treated as one.
    /// </summary>
    /// <param name="request">The transaction's request, without any headers that its sender is not trusted to set.</param>
    /// <param name="complete">Adds what the element itself knows.</param>
    /// <returns>False, with the request unanswered, if it is not an emergency.</returns>
    public async Task<bool> TryRouteAsync(
        ServerTransaction transaction,
        SipRequest request,
        Presumption presumption,
        Func<EmergencyRequest, EmergencyRequest>? complete = null,
        SipEndPoint? sender = null)
    {
        loop.AssertOnLoop();
        EmergencyRequest? emergency;
        try
        {
            emergency = Identify(request, presumption);
            if (emergency is not null && complete is not null)
            {
                emergency = complete(emergency);
            }
        }
        catch (Exception error)
        {
            _telemetry.Faulted(request, error);
            await RouteByDefaultAsync(Begin(transaction, sender), request);
            return true;
        }

        if (emergency is not null)
        {
            await RouteAsync(transaction, emergency, sender);
        }

        return emergency is not null;
    }

    /// <summary>
    /// Forwards a request inside one of our dialogs. False, with the request unanswered, if it belongs to none.
    /// </summary>
    public bool TryRelayInDialog(ServerTransaction transaction)
    {
        loop.AssertOnLoop();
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
        loop.AssertOnLoop();
        if (Begin(transaction, sender) is not { } relay)
        {
            return;
        }

        try
        {
            await HuntAsync(transaction, relay, emergency);
        }
        catch (Exception error)
        {
            _telemetry.Faulted(emergency.Request, error);
            await RouteByDefaultAsync(transaction.IsAnswered ? null : relay, emergency.Request);
        }
    }

    public void Dispose() => Planner.Dispose();

    private EmergencyRequest? Identify(SipRequest received, Presumption presumption)
    {
        if (received is not ({ Method: "INVITE", IsInDialog: false } or { Method: "MESSAGE" }))
        {
            return null;
        }

        var dialled = _dialPlan.ServiceOf(received);
        var presumed = dialled is null ? _presumed.Find(received, presumption) : null;
        if ((dialled ?? presumed?.Service) is not { } service)
        {
            return null;
        }

        var request = received.Clone();
        request.Uri = ServiceUrn.Read(request.Uri.ToString()) is null ? service.Uri : request.Uri;
        var caller = CallerIdentity.Of(request, options.Numbering);
        return new EmergencyRequest(request, service, caller, ConveyedLocation.Of(request)) { PresumedSince = presumed?.Grounds };
    }

    private Relay? Begin(ServerTransaction transaction, SipEndPoint? sender)
    {
        if (proxy.HasSeen(transaction.Request))
        {
            // The element that sent it back can still divert it.
            transaction.Respond(482);
            return null;
        }

        return proxy.Begin(transaction, sender);
    }

    // This reads none of the request's data, since reading it may be what failed.
    private async Task RouteByDefaultAsync(Relay? relay, SipRequest request)
    {
        if (relay is null)
        {
            return;
        }

        var copy = request.Clone();
        copy.Uri = ServiceUrn.Read(copy.Uri.ToString()) is null ? ServiceUrn.Sos.Uri : copy.Uri;
        copy.Headers.Add(RoutingDecision.HeaderName, FallbackDecision.ToHeaderValue());
        if (await relay.RouteViaAsync(copy, options.DefaultRoute) is { IsSuccess: false } failure)
        {
            relay.Fail(failure);
        }
    }

    private async Task HuntAsync(ServerTransaction transaction, Relay relay, EmergencyRequest emergency)
    {
        var request = emergency.Request;
        using var span = CallTraces.Continue(traces, $"route {request.Method}", transaction.Request);
        var route = await Conversations.RouteOfAsync(emergency, () => PlanAsync(emergency));
        var events = new CallEvents(Events, route.Identifiers, request.CallId);
        if (route.IsContinued)
        {
            Continue(emergency, events);
        }

        var hunt = new Hunt(loop, route.Plan, route.Identifiers, (step, patience) =>
        {
            var decision = emergency.PresumedSince is { } grounds
                ? step.Decision with { Reason = $"{step.Decision.Reason}; presumed an emergency, since {grounds}" }
                : step.Decision;
            var copy = request.Clone();
            route.Identifiers.AddTo(copy);
            copy.Headers.Add(RoutingDecision.HeaderName, decision.ToHeaderValue());
            CallTraces.PassOn(span, copy);
            var sending = relay.RouteViaAsync(copy, decision.NextHop, patience);
            try
            {
                _telemetry.Routed(copy, route.Identifiers, decision, loop.Elapsed - transaction.ReceivedAt, span);
                events.Routed(decision, step.Rule, options.ElementId);
            }
            catch (Exception error)
            {
                // The request is on its way, and must not be sent a second time.
                _telemetry.Faulted(request, error);
            }

            return sending;
        })
        {
            IsIncidental = route.IsContinued && !TextMessage.HasContent(request),
        };
        var response = await hunt.RunAsync(() => relay.IsCancelled) ?? transaction.CreateResponse(600, Hunt.BusyByRule);
        if (response.IsSuccess)
        {
            Conversations.Settle(emergency, route.Identifiers, hunt.Decision!);
            if (request.Method == "INVITE")
            {
                _calls.Set(request.CallId, route.Identifiers);
            }

            foreach (var notice in hunt.Notices)
            {
                proxy.Tell(notice);
            }

            return;
        }

        relay.Fail(response);
        events.Ended(relay.IsCancelled ? "CANCEL" : $"{response.Status} {response.Reason}");
        if (!relay.IsCancelled)
        {
            _telemetry.Failed(request, route.Identifiers, response, span);
        }
    }

    private async Task<ConversationRoute> PlanAsync(EmergencyRequest emergency)
    {
        var events = new CallEvents(Events, CallIdentifiers.Of(emergency.Request, options.ElementId), emergency.Request.CallId);
        events.Started(emergency.Service.Name, emergency.Caller.Primary?.Uri.ToString());
        try
        {
            var planning = Planner.PlanAsync(emergency, Events is null ? null : events.Asked);
            return new ConversationRoute(events.Identifiers, await planning.WaitAsync(PlanningTimeout, loop.Time));
        }
        catch (Exception error)
        {
            _telemetry.Faulted(emergency.Request, error);
            return new ConversationRoute(events.Identifiers, [new ForwardStep(FallbackDecision)]);
        }
    }

    // No location is fetched for a later message, because the next message could overtake it during the wait.
    private void Continue(EmergencyRequest message, CallEvents events)
    {
        events.Processed();
        if (message is { Location.Best: null, Listed: { } listed })
        {
            Planner.Attach(message, listed);
        }
    }
}
