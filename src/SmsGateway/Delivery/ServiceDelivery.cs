using Ng911.Emergency;
using Ng911.SipHosting;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Delivery;

/// <summary>Sends a text to the service whose number it was for, until the service accepts it or rejects its content.</summary>
internal sealed class ServiceDelivery(MessageBuilder messages, SipSender sip, Notices notices, TimeProvider time)
{
    private const string DelayNotice = "Your text has not been delivered yet. In an emergency, call or text 911.";

    public Task DeliverAsync(QueuedText text, ServiceNumber service, CancellationToken cancellation)
    {
        var attempts = new Attempts(route => sip.SendAsync(messages.ForService(text, route.NextHop)), time)
        {
            IsFinalFailure = response => response.Status is 400 or 415 or 488 or 603,
        };
        var delivery = attempts.RunAsync(new RoutingDecision(service.Route, RouteBasis.Fixed, ""), service.Route, cancellation);
        return notices.WarnIfLateAsync(text, delivery, cancellation, DelayNotice);
    }
}
