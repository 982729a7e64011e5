using System.Text.Json;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

/// <summary>Carries out the log and notify actions of rules. Used on the loop only.</summary>
internal sealed partial class RuleNotices(UserAgent agent, EventLoop loop, LogEventSink events, ILogger<RuleNotices> logger)
{
    private const string Package = "emergency-ESRPnotify";
    private const string MediaType = "application/EmergencyCallData.ESRPnotify+json";
    private const int MaxSubscribers = 1000;
    private const int MaxWaiting = 50;

    private readonly List<(Subscription Subscription, string Subscriber, List<object> Waiting)> _subscribers = [];

    public static bool IsSubscription(SipRequest request) =>
        request.Method == "SUBSCRIBE"
            && request.Headers["Event"]?.StartsWith(Package, StringComparison.OrdinalIgnoreCase) == true;

    public void Subscribe(ServerTransaction subscribe)
    {
        loop.AssertOnLoop();
        _subscribers.RemoveAll(each => each.Subscription.IsEnded);
        if (_subscribers.Count >= MaxSubscribers)
        {
            subscribe.Respond(503);
            return;
        }

        // Only one NOTIFY is outstanding at a time, so the next one carries every event since.
        List<object> waiting = [];
        var subscription = agent.Accept(subscribe, () =>
        {
            var body = JsonSerializer.SerializeToUtf8Bytes(new { events = waiting });
            waiting.Clear();
            return new BodyPart(MediaType, body);
        });
        _subscribers.Add((subscription, subscribe.Request.From.Uri.ToString(), waiting));
    }

    public void Perform(Rule rule, RuleAction action, CallIdentifiers call)
    {
        loop.AssertOnLoop();
        var (name, notify) = (rule.Name, action as NotifyAction);
        var message = (action as LogAction)?.Message ?? $"{notify!.EventCode} {notify.Comment}".Trim();
        LogMessage(logger, name, call.CallId, message);
        events(
            "RouteRuleMsgLogEvent", call, null, null,
            ("ruleId", name.Id), ("priority", rule.Priority), ("message", message), ("policyOwner", name.PolicyOwner),
            ("policyType", name.PolicyType), ("policyQueueName", name.QueueName), ("policyId", name.PolicyId));
        foreach (var (subscription, subscriber, waiting) in notify is null ? [] : _subscribers)
        {
            var isMeant = (notify!.Recipient ?? subscriber).Equals(subscriber, StringComparison.OrdinalIgnoreCase);
            if (isMeant && waiting.Count < MaxWaiting)
            {
                waiting.Add(new
                {
                    eventCode = notify.EventCode,
                    urgency = notify.Urgency,
                    comment = notify.Comment,
                    ruleId = name.Id,
                    callId = call.CallId,
                });
                subscription.Notify();
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "By {Rule}, of {CallId}: {Message}")]
    private static partial void LogMessage(ILogger logger, RuleName rule, string callId, string message);
}
