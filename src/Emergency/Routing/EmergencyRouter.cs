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
/// What a gateway and an ESRP both do with an emergency request: map it, forward it, and log why. Used on the loop only.
/// </summary>
public sealed class EmergencyRouter(
    EventLoop loop, Proxy proxy, RoutingOptions options, ActivitySource traces, Meter metrics, ILogger logger) : IDisposable
{
    private readonly RouteChooser _chooser = new(options, loop.Time);
    private readonly Locator _locator = new(options.Locating, loop.Time);
    private readonly DialPlan _dialPlan = new(options.EmergencyNumbers, options.Numbering);
    private readonly SoftState<Course> _conversations = new(loop, options.ConversationTimeout);
    private readonly SoftState<Course> _latest = new(loop, TimeSpan.FromMinutes(30), capacity: 20_000);
    private readonly RoutingRecord _record = new(metrics, logger);

    /// <summary>Runs the code of a first call once, so that no caller waits for the compiler.</summary>
    public Task WarmUpAsync(CancellationToken cancellation)
    {
        var rehearsal = SipRequest.Create("INVITE", ServiceUrn.Sos.Uri, new NameAddress(AbsoluteUri.Parse("tel:202-555-0100")));
        var place = new Location.Place { Shape = new Location.CircleShape(new(1, 1), 1) };
        ConveyedLocation.Attach(rehearsal, place, "pres:rehearsal", options.ElementId);
        CallIdentifiers.Of(rehearsal, options.ElementId).AddTo(rehearsal);
        rehearsal.Attach(new BodyPart("text/plain", rehearsal.ToBytes()));
        Identify((SipRequest)SipParser.Parse(WithVia(rehearsal).ToBytes()).Message!);
        return _chooser.WarmUpAsync(cancellation);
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

        using var span = CallTraces.Continue(traces, $"route {transaction.Request.Method}", transaction.Request);
        var course = CourseOf(emergency, out var isContinued);
        var decision = await course.Decision;
        if (isContinued)
        {
            // Nothing is fetched for a later message, which might then be overtaken by the next.
            Attach(emergency, emergency.Location.Best is null ? emergency.Listed : null);
            decision = decision with { Basis = RouteBasis.Conversation, Reason = "the caller's earlier messages went there" };
        }

        var response = await ForwardAsync(decision);
        if (ShouldDivert(response) && !relay.IsCancelled && !decision.NextHop.Equals(options.DefaultRoute))
        {
            var cause = response.IsLocal ? response.Reason : $"it answered {response.Status}";
            decision = new RoutingDecision(options.DefaultRoute, RouteBasis.Diverted, $"{decision.NextHop} failed: {cause}");
            response = await ForwardAsync(decision);
            course.Decision = response.IsSuccess ? Task.FromResult(decision) : course.Decision;
        }

        if (!response.IsSuccess)
        {
            relay.Fail(response);
            if (!relay.IsCancelled)
            {
                _record.Failed(emergency.Request, course.Identifiers, response, span);
            }
        }

        Task<SipResponse> ForwardAsync(RoutingDecision chosen)
        {
            var request = emergency.Request.Clone();
            course.Identifiers.AddTo(request);
            request.Headers.Add(RoutingDecision.HeaderName, chosen.ToHeaderValue());
            CallTraces.PassOn(span, request);
            _record.Routed(request, course.Identifiers, chosen, loop.Elapsed - transaction.ReceivedAt, span);
            return relay.RouteViaAsync(request, chosen.NextHop);
        }
    }

    public void Dispose()
    {
        _chooser.Dispose();
        _locator.Dispose();
    }

    // Dead, silent, misaddressed, unstaffed, looping, full or failing. Any other refusal is the PSAP's considered answer.
    private static bool ShouldDivert(SipResponse response) =>
        response.Status is 403 or 404 or 408 or 410 or 480 or 482 or 486 or 487 or (>= 500 and < 600);

    private static SipRequest WithVia(SipRequest request)
    {
        request.Headers.Push("Via", "SIP/2.0/UDP rehearsal.invalid");
        return request;
    }

    private async Task<RoutingDecision> ChooseAsync(EmergencyRequest emergency)
    {
        var (_, service, caller, location) = emergency;
        if (location.Best is null)
        {
            // It goes on by value, so that the PSAP has it even if it may not ask, or the server has gone.
            var found = await _locator.LocateAsync(
                location.References, emergency.Listed, caller.Primary?.Uri, Location.HeldPurpose.Routing);
            location = location with { Places = found.Places, Fault = location.Fault ?? found.Fault };
            Attach(emergency, found.Combined);
        }

        return await _chooser.ChooseAsync(location, service);
    }

    private void Attach(EmergencyRequest emergency, Location.Place? place)
    {
        if (place is not null)
        {
            var entity = emergency.Caller.Primary?.Uri.ToString() ?? "pres:anonymous@anonymous.invalid";
            ConveyedLocation.Attach(emergency.Request, place, entity, options.ElementId);
        }
    }

    // A MESSAGE follows its caller's earlier ones, even while the first still waits for LoST. A call goes by its own location.
    private Course CourseOf(EmergencyRequest emergency, out bool isContinued)
    {
        var (request, service, caller, location) = emergency;
        var isMessage = request.Method == "MESSAGE";
        var key = service.IsTest ? null : caller.KeyIn(request);

        // A location with no text (Advanced Mobile Location) belongs to whatever the caller did last, and begins nothing.
        var isLocationAlone = isMessage && (location.Best ?? emergency.Listed) is not null && TextMessage.TextOf(request) is null;
        var course = key is null || !isMessage ? null : (isLocationAlone ? _latest.Find(key) : null) ?? _conversations.Find(key);
        isContinued = course is not null;
        course ??= new Course(CallIdentifiers.Of(request, options.ElementId), ChooseAsync(emergency));
        if (key is not null && !isLocationAlone)
        {
            _latest.Set(key, course);
            (isMessage ? _conversations : null)?.Set(key, course);
        }

        return course;
    }

    /// <summary>Where one call, or all the messages of one conversation, are bound.</summary>
    private sealed class Course(CallIdentifiers identifiers, Task<RoutingDecision> decision)
    {
        public CallIdentifiers Identifiers { get; } = identifiers;

        public Task<RoutingDecision> Decision { get; set; } = decision;
    }
}
