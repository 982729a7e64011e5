using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform.Hosting;
using Ng911.Sip;
using Ng911.SipHosting;
using Ng911.SmsGateway.Locating;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Texts;
using Ng911.Subscribers;

namespace Ng911.SmsGateway.Delivery;

/// <summary>Delivers one text to a PSAP: join it to its conversation, locate, map, and send until it is accepted.</summary>
internal sealed partial class EmergencyDelivery(
    Conversations conversations,
    SubscriberDatabase subscribers,
    TextedAddress addresses,
    RouteChooser chooser,
    MessageBuilder messages,
    SipSender sip,
    Notices notices,
    RoutingOptions routing,
    Telemetry telemetry,
    TextMetrics metrics,
    LogEventSink log,
    TimeProvider time,
    ILogger<EmergencyDelivery> logger)
{
    public async Task DeliverAsync(QueuedText text, CancellationToken cancellation)
    {
        using var span = telemetry.Traces.StartActivity("deliver text");

        // A test is no part of a real conversation, and must not decide where one goes.
        var earlier = text.Service.IsTest ? null : await conversations.FindAsync(text.Texter);
        var conversation = Conversation.Including(text, earlier, routing);

        // A position outranks an address.
        if (text.Body is { } words && conversation.Place is null or { Method: TextedPlace.Method, Civic: not null })
        {
            var texted = await addresses.FindAsync(words, cancellation) is { } found
                ? found with { Timestamp = text.AcceptedAt }
                : null;
            conversation = conversation with { Place = TextedAddress.Revised(conversation.Place, texted, words) };
        }

        var events = new CallEvents(log, conversation.Identifiers, null);
        if (earlier is null)
        {
            events.Started(text.Service.Name, messages.AddressOf(text.Texter).ToString(), at: text.AcceptedAt);
        }

        var place = conversation.Place ?? ListedPlaceOf(text.Texter);
        var route = conversation.Route is { } kept ? Continued(kept) : await ChooseAsync(place, text.Service, events);
        var shouldAsk = place is null && text.Body is not null && conversation.AskedAt is null;
        conversation = conversation with { Route = route, AskedAt = shouldAsk ? time.GetUtcNow() : conversation.AskedAt };
        await SaveAsync(text, conversation);
        if (shouldAsk)
        {
            notices.AskForLocation(text.Texter, cancellation);
        }

        var attempts = new Attempts(SendAsync, time)
        {
            // If a PSAP rejects a MESSAGE without text, it is not retried, so that it does not block the texter's next text.
            IsFinalFailure = response => text.Body is null && response.Status is 400 or 415 or 488 or 603 or 606,
        };
        var delivery = attempts.RunAsync(route, routing.DefaultRoute, cancellation);
        var taken = await notices.WarnIfLateAsync(text, delivery, cancellation);
        if (taken != route)
        {
            await SaveAsync(text, conversation with { Route = taken });
        }

        metrics.Delivered(taken.Basis);
        var level = taken.IsUncertain ? LogLevel.Warning : LogLevel.Information;
        LogDelivered(logger, level, text.Id, conversation.Identifiers.CallId, taken.NextHop, taken.Basis, taken.Reason);

        async Task<SipResponse> SendAsync(RoutingDecision chosen)
        {
            var request = messages.For(text, conversation.Identifiers, place, chosen);
            CallTraces.PassOn(span, request);
            events.Routed(chosen, null, routing.ElementId);
            var response = await sip.SendAsync(request);
            if (!response.IsSuccess)
            {
                LogNotTaken(logger, text.Id, chosen.NextHop, response.Status, response.Reason);
            }

            return response;
        }
    }

    // An uncertain route stays marked as uncertain, since the call-taker may not have seen the earlier text.
    private static RoutingDecision Continued(RoutingDecision route) => route.IsUncertain
        ? route
        : route with { Basis = RouteBasis.Conversation, Reason = "the texter's earlier messages went there" };

    private Task<RoutingDecision> ChooseAsync(Place? place, ServiceUrn service, CallEvents events) =>
        chooser.ChooseAsync(new ConveyedLocation(place is null ? [] : [place], [], null), service, events.Asked);

    private Task SaveAsync(QueuedText text, Conversation conversation) =>
        text.Service.IsTest ? Task.CompletedTask : conversations.SaveAsync(text.Texter, conversation);

    private Place? ListedPlaceOf(Texter texter) =>
        CallerAddress.Of(messages.AddressOf(texter), routing.Numbering) is { } address
            ? subscribers.Find(new CallerIdentity([address], null))?.Place
            : null;

    [LoggerMessage("Text {Id} ({CallId}) went to {NextHop} [{Basis}]: {Reason}")]
    private static partial void LogDelivered(
        ILogger logger, LogLevel level, string id, string callId, SipUri nextHop, RouteBasis basis, string reason);

    [LoggerMessage(LogLevel.Warning, "Text {Id} was not taken by {NextHop}: {Status} {Reason}")]
    private static partial void LogNotTaken(ILogger logger, string id, SipUri nextHop, int status, string reason);
}
